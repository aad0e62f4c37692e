#include "mdriver/capture/import.hpp"

#include "mdriver/support/archive.hpp"
#include "mdriver/support/decode.hpp"
#include "mdriver/support/errors.hpp"

#include <charconv>
#include <map>

namespace mdriver {
namespace {

class Importer {
public:
    Importer(const fs::path& path, std::string format, const CaptureOptions& options)
        : path_(path), format_(std::move(format)), log_(path, options) {}

    /// A log that was cut off ends in a line with no line break, which is dropped if it makes no sense.
    void read_line(std::string_view line, bool is_whole) try {
        ++line_;
        const Strings fields = words(line);
        if (fields.empty())
            return;
        if (format_.empty())
            detect(line, fields);
        if (format_ == "mtrace")
            read_mtrace(fields);
        else if (format_ == "valgrind")
            read_valgrind(line);
        else if (format_ == "heaptrack")
            read_heaptrack(fields);
        else if (format_ == "script")
            read_script(words(lowercase(line.substr(0, line.find('#')))));
    } catch (const InputError&) {
        if (is_whole || format_ == "script")
            throw;
        ++dropped_;
    }

    Capture finish() {
        Capture capture = log_.finish();
        capture.unmatched += dropped_;
        if (capture.trace.requests.empty())
            refuse(format_.empty() ? "this is no log of mtrace, valgrind or heaptrack, and no script"
                                   : "the log holds no allocation");
        return capture;
    }

    [[noreturn]] void refuse(std::string_view cause) const {
        throw InputError(path_, std::max<std::size_t>(line_, 1), cause);
    }

private:
    /// A valgrind call whose result is still to come.
    struct Call {
        std::uint64_t old_address = 0;
        std::uint64_t size = 0;
    };

    void detect(std::string_view line, const Strings& fields) {
        const std::string first = lowercase(fields[0]);
        if (is_one_of(first, {"=", "@"}) || (is_one_of(first, {"+", "-"}) && contains(line, "0x")))
            format_ = "mtrace";
        else if ((first.starts_with("==") || first.starts_with("--")) && first.size() > 4 &&
                 std::isdigit(first[2]) != 0)
            format_ = "valgrind";
        else if (first == "v" && fields.size() == 3)
            format_ = "heaptrack";
        else if (is_one_of(first, {"a", "r", "f"}) && fields.size() > 1 && parse_count(fields[1]))
            format_ = "script";
    }

    [[nodiscard]] std::uint64_t number(std::string_view text, int base) const {
        if (text == "(nil)")
            return 0;
        const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
        const char* end = text.data() + text.size();
        std::uint64_t value = 0;
        if (const auto result =
                std::from_chars(text.data() + (is_hex ? 2 : 0), end, value, is_hex ? 16 : base);
            result.ec != std::errc() || result.ptr != end)
            refuse(formatted("{} is not a number", quote(text)));
        return value;
    }

    [[nodiscard]] std::uint64_t size(std::string_view text, int base) const {
        if (number(text, base) > max_live_payload)
            refuse(formatted("the size {} is above the limit of {}", text, format_size(max_live_payload)));
        return number(text, base);
    }

    /// "[@ CALLER] + ADDRESS SIZE", "- ADDRESS", or "< ADDRESS" and then "> ADDRESS SIZE".
    /// A caller may hold blanks, so the fields are counted from the end.
    void read_mtrace(const Strings& fields) {
        const auto from_end = [&](std::size_t back) {
            return back <= fields.size() ? fields[fields.size() - back] : "";
        };
        if (fields[0] == "=" || from_end(3) == "!" || (from_end(3) == "+" && from_end(2) == "(nil)"))
            return;
        if (from_end(3) == "+")
            log_.allocate({number(from_end(2), 16)}, size(from_end(1), 16));
        else if (from_end(3) == ">")
            log_.resize({std::exchange(resized_, 0)}, {number(from_end(2), 16)}, size(from_end(1), 16));
        else if (from_end(2) == "-")
            log_.release({number(from_end(1), 16)});
        else if (from_end(2) == "<")
            resized_ = number(from_end(1), 16);
        else
            refuse("this is no line of an mtrace log");
    }

    /// "--PID-- NAME(ARGUMENTS) = RESULT". One call may lead to another on the same line, a result may come
    /// on a later line, and the program's own output lies between.
    void read_valgrind(std::string_view line) {
        const std::size_t end = line.find("-- ");
        const std::size_t start = end == not_found || end == 0 ? not_found : line.rfind("--", end - 1);
        if (start == not_found || start + 2 > end)
            return;
        const std::string_view prefix = line.substr(start + 2, end - start - 2);
        const auto pid = parse_count(prefix.substr(prefix.rfind(' ') + 1)); // It may follow a time stamp.
        if (!pid)
            return;
        std::string_view rest = trim(line.substr(end + 2));
        for (std::size_t open = 0; (open = rest.find('(')) < rest.find(' ');) {
            const std::size_t close = rest.find(')', open);
            if (close == not_found)
                refuse("a call has no closing bracket");
            read_call(*pid, rest.substr(0, open), split(rest.substr(open + 1, close - open - 1), ','));
            rest = trim(rest.substr(close + 1));
            if (rest.starts_with("realloc() ")) // The start of a warning about a size of 0.
                return;
        }
        if (!rest.starts_with("= "))
            return;
        const auto pending = calls_.extract(*pid);
        if (!pending)
            return;
        const Call& call = pending.mapped();
        if (const std::uint64_t address = number(words(rest)[1], 16); address != 0)
            log_.resize({call.old_address, *pid}, {address, *pid}, call.size);
        else if (call.old_address != 0 && call.size == 0)
            log_.release({call.old_address, *pid});
    }

    void read_call(std::uint64_t pid, std::string_view name, const Strings& arguments) {
        const auto argument = [&](std::size_t at) {
            const Strings parts = words(at < arguments.size() ? arguments[at] : "");
            return number(parts.empty() ? "" : parts.back(), 10);
        };
        calls_.erase(pid);
        const bool is_new = name.starts_with("_Zn") || name.ends_with("new");
        if (name.starts_with("_Zd") || contains(name, "free") || contains(name, "delete"))
            log_.release({argument(0), pid});
        else if (name == "realloc")
            calls_[pid] = {argument(0), argument(1)};
        else if (name == "reallocarray")
            calls_[pid] = {argument(0), argument(1) * argument(2)};
        else if (name == "calloc")
            calls_[pid] = {0, argument(0) * argument(1)};
        else if (is_new || name.ends_with("alloc") || contains(name, "align"))
            calls_[pid] = {0, argument(is_new ? 0 : arguments.size() - 1)};
    }

    /// "+ SIZE BACKTRACE ADDRESS" and "- ADDRESS", in hexadecimal. Other lines are about the program.
    void read_heaptrack(const Strings& fields) {
        if (fields[0] == "+" && fields.size() == 4)
            log_.allocate({number(fields[3], 16)}, size(fields[1], 16));
        else if (fields[0] == "-" && fields.size() == 2)
            log_.release({number(fields[1], 16)});
        else if (fields[0] == "a" || fields[0] == "s")
            refuse("this log has no addresses; record it with heaptrack --raw");
        else if (fields[0] == "+" || fields[0] == "-" || fields[0].size() > 1)
            refuse("this is no line of heaptrack's raw output");
    }

    void read_script(const Strings& fields) {
        if (fields.empty())
            return;
        if (!is_one_of(fields[0], {"a", "r", "f"}) || fields.size() != (fields[0] == "f" ? 2 : 3))
            refuse("a script's line is 'a ID SIZE', 'r ID SIZE' or 'f ID'");
        const HeapLog::Place block{16 * (number(fields[1], 10) + 1)};
        if (fields[0] == "a")
            log_.allocate(block, size(fields[2], 10));
        else if (fields[0] == "f" || size(fields[2], 10) == 0)
            log_.release(block);
        else
            log_.resize(block, block, size(fields[2], 10));
    }

    std::string path_;
    std::string format_;
    HeapLog log_;
    std::size_t line_ = 0;
    std::uint64_t dropped_ = 0;
    std::uint64_t resized_ = 0;
    std::map<std::uint64_t, Call> calls_;
};

} // namespace

Capture import_log(const fs::path& path, const std::string& format, const CaptureOptions& options) {
    Importer importer(path, format, options);
    TextDecoder decoder;
    std::string text;
    read_decompressed(path, [&](std::string_view piece) {
        decoder.decode(piece, text);
        std::size_t start = 0;
        for (std::size_t end = 0; (end = text.find('\n', start)) != not_found; start = end + 1)
            importer.read_line(std::string_view(text).substr(start, end - start), true);
        text.erase(0, start);
        if (text.size() > MiB)
            importer.refuse("the next line is longer than the limit of 1 MiB");
    });
    if (!text.empty())
        importer.read_line(text, false);
    return importer.finish();
}

} // namespace mdriver
