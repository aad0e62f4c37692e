#include "mdriver/trace/reader.hpp"

#include "mdriver/support/decode.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/trace/builder.hpp"

#include <algorithm>

namespace mdriver {
namespace {

constexpr bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

/// Splits a line into fields, up to any comment.
class Fields {
public:
    explicit Fields(std::string_view line) : rest_(line) {}

    /// Empty at the end of the line.
    std::string_view next() {
        while (const std::size_t blank = blank_at(0))
            rest_.remove_prefix(blank);
        std::size_t length = 0;
        while (length < rest_.size() && rest_[length] != '#' && blank_at(length) == 0)
            ++length;
        const std::string_view field = rest_.substr(0, length);
        rest_.remove_prefix(length);
        return field;
    }

private:
    /// Pasted text brings no-break and zero-width spaces, and joined files bring byte-order marks.
    [[nodiscard]] std::size_t blank_at(std::size_t at) const {
        if (at == rest_.size() || rest_[at] > ' ')
            return 0;
        if (rest_[at] == ' ' || rest_[at] == '\t' || rest_[at] == '\f' || rest_[at] == '\x1A')
            return 1;
        for (const std::string_view blank : {"\xC2\xA0", "\xE2\x80\x8B", "\xE3\x80\x80", "\xEF\xBB\xBF"})
            if (rest_.substr(at).starts_with(blank))
                return blank.size();
        return 0;
    }

    std::string_view rest_;
};

class Parser {
public:
    /// With `errors`, a bad line is added to them and passed over.
    Parser(const std::string& path, HeaderStyle style, std::uint64_t file_size, Strings* errors = nullptr)
        // An id's line takes at least four bytes, so the table of ids stays smaller than the file.
        : path_(path), style_(style), builder_(path, std::max<std::uint64_t>(file_size / 4, 1 << 20)),
          errors_(errors) {
        refuse_if_larger(file_size);
        builder_.takes_any_id = lowercase(path).ends_with(".script");
    }

    void feed(std::string_view bytes) {
        refuse_if_larger(bytes_read_ += bytes.size());
        decoder_.decode(bytes, pending_);
        std::string_view rest = pending_;
        for (std::size_t end = rest.find('\n'); end != not_found; end = rest.find('\n')) {
            parse_line(rest.substr(0, end));
            rest.remove_prefix(end + 1);
        }
        pending_.erase(0, pending_.size() - rest.size());
        if (pending_.size() > max_trace_line)
            parse_line(pending_);
    }

    Trace finish() {
        if (!pending_.empty())
            parse_line(pending_);
        if (builder_.size() == 0)
            throw InputError(path_, std::max(line_, 1U), "the trace holds no requests");
        Trace trace = builder_.finish();
        // A first number that is no weight is a suggested heap size: the trace is from the first edition.
        const bool weight_first =
            style_ == HeaderStyle::weight_and_flag || style_ == HeaderStyle::weight_and_peak;
        if (weight_first && header_.size() == 4 && header_[0] <= 3)
            trace.weight = static_cast<Weight>(trace.stated_weight = header_[0]);
        else if (style_ == HeaderStyle::heap_first && header_.size() == 4)
            trace.stated_weight = header_[3];
        // Two numbers that do not count the requests are more likely four that were cut short.
        if (header_.size() == 2 && header_[1] != trace.requests.size() && style_ != HeaderStyle::two_numbers)
            throw InputError(path_, trace.lines.line_of(0), "the header ends after 2 of its four numbers");
        if (header_.size() == 2)
            promised_ = header_[1];

        trace.is_cut_short = promised_ > trace.requests.size();
        if (first_ignored_line_ != 0)
            trace.warnings.push_back(formatted(
                "{}:{}: the header counts {}, so the {} from here on {} ignored", path_, first_ignored_line_,
                count_of(promised_, "request"), count_of(ignored_, "line"), ignored_ == 1 ? "is" : "are"));
        else if (trace.is_cut_short)
            trace.warnings.push_back(formatted("{}:{}: the header counts {}, but the file ends after {}",
                                               path_, line_, count_of(promised_, "request"),
                                               trace.requests.size()));
        return trace;
    }

    /// What mdriver allows and the stock drivers do not.
    [[nodiscard]] Strings stock_warnings(const Trace& trace) const {
        if (builder_.takes_any_id)
            return {};
        if (header_.size() <= 2)
            return {formatted("{}:1: there is no header{}, which the stock drivers need", path_,
                              header_.empty() ? "" : " of four numbers")};
        for (RequestIndex index = 0; index < trace.requests.size(); ++index)
            if (const std::uint32_t id = trace.requests[index].id; id != null_id && id >= header_[1])
                return {formatted("{}:{}: the header counts {}, so the stock drivers have no block {}", path_,
                                  trace.lines.line_of(index), count_of(header_[1], "id"), id)};
        return {};
    }

private:
    [[noreturn]] void refuse(std::string_view cause) const { throw InputError(path_, line_, cause); }

    void refuse_if_larger(std::uint64_t bytes) const {
        if (bytes > max_trace_bytes)
            throw InputError(formatted("{} is larger than the limit of {} for a trace", path_,
                                       format_size(max_trace_bytes)));
    }

    void parse_line(std::string_view line) try {
        ++line_;
        text_ = line;
        if (line.size() > max_trace_line)
            refuse_field(formatted("the line is longer than the limit of {}", format_size(max_trace_line)));
        Fields fields(line);
        const std::string_view first = fields.next();
        if (first.empty()) {
            if (builder_.size() == 0)
                check_version(line);
        } else if (promised_ != 0 && builder_.size() == promised_) {
            if (ignored_++ == 0)
                first_ignored_line_ = line_;
        } else if (builder_.size() == 0 && (is_digit(first[0]) || first[0] == '-')) {
            for (std::string_view field = first; !field.empty(); field = fields.next())
                add_to_header(field);
        } else {
            parse_request(first, fields);
        }
    } catch (const InputError& error) {
        constexpr std::size_t most_errors = 1000;
        if (errors_ == nullptr || errors_->size() + 1 == most_errors || line.size() > max_trace_line ||
            contains(error.what(), "binary data"))
            throw;
        errors_->emplace_back(error.what());
        promised_ -= promised_ > builder_.size() + 1 ? 1 : 0;
        if (header_.size() < 3)
            header_.clear();
    }

    void check_version(std::string_view comment) const {
        const Strings parts = words(comment.substr(comment.find('#') + 1));
        if (parts.size() == 2 && parts[0] == "mdriver-trace" && parse_count(parts[1]) > trace_format_version)
            refuse(formatted("trace format {} needs a newer mdriver", parts[1]));
    }

    void add_to_header(std::string_view field) {
        if (header_.size() == 4)
            refuse_field("the header has more than four numbers");
        header_.push_back(number(field, "header number"));
        if (header_.size() == 3)
            promised_ = header_[2];
    }

    void parse_request(std::string_view verb_field, Fields& fields) {
        const Verb verb = parse_verb(verb_field);
        if (header_.size() == 1)
            refuse("the header ends after 1 of its four numbers");
        const std::uint32_t id = parse_id(verb, fields.next());
        if (verb != Verb::free) {
            if (const std::string_view size = fields.next(); !size.empty())
                previous_size_ = number(size, "size");
            else if (verb == Verb::realloc || !previous_size_)
                refuse("the request has no size");
        }
        if (const std::string_view extra = fields.next(); !extra.empty())
            refuse_field(formatted("unexpected {} after the request", quote(extra)));
        builder_.add(verb, id, verb == Verb::free ? 0 : *previous_size_, line_);
    }

    [[nodiscard]] Verb parse_verb(std::string_view field) const {
        // The stock drivers look only at the first letter, so whole words work there too.
        const auto is = [&](std::string_view word) {
            return field.size() == 1 ? (field[0] | ' ') == word[0] : lowercase(field) == word;
        };
        if (is("alloc") || is("allocate"))
            return Verb::malloc;
        if (is("free"))
            return Verb::free;
        if (is("realloc"))
            return Verb::realloc;
        refuse_field(
            formatted("unknown request {}; a line is 'a ID SIZE', 'r ID SIZE' or 'f ID'", quote(field)));
    }

    [[nodiscard]] std::uint32_t parse_id(Verb verb, std::string_view field) const {
        if (field.empty())
            refuse("the request has no block id");
        if (verb == Verb::free && field == "-1")
            return null_id;
        const std::uint64_t id = number(field, "block id");
        if (id >= null_id)
            refuse(formatted("block id {} is above the limit of {}", id, null_id - 1));
        return static_cast<std::uint32_t>(id);
    }

    [[nodiscard]] std::uint64_t number(std::string_view field, std::string_view what) const {
        if (const auto value = parse_count(field.substr(field[0] == '+' ? 1 : 0)))
            return *value;
        const bool digits_follow = field.size() > 1 && std::all_of(field.begin() + 1, field.end(), is_digit);
        const char* problem = "is not a whole decimal number";
        if (digits_follow && field[0] == '-')
            problem = "is negative";
        else if (digits_follow && is_digit(field[0]))
            problem = "is too large";
        refuse_field(formatted("the {} {} {}", what, quote(field), problem));
    }

    /// Whatever field binary data trips over, the cause worth naming is that it is binary.
    [[noreturn]] void refuse_field(std::string_view cause) const {
        const auto is_control = [](unsigned char letter) { return letter < ' ' && letter != '\t'; };
        refuse(ranges::any_of(text_, is_control) ? "this is binary data, not a trace's text" : cause);
    }

    std::string path_;
    HeaderStyle style_;
    TraceBuilder builder_;
    TextDecoder decoder_;
    std::string pending_;
    std::string_view text_;
    std::uint64_t bytes_read_ = 0;
    std::uint32_t line_ = 0;
    std::vector<std::uint64_t> header_;
    std::uint64_t promised_ = 0;
    std::optional<std::uint64_t> previous_size_;
    std::uint64_t ignored_ = 0;
    std::uint32_t first_ignored_line_ = 0;
    Strings* errors_;
};

} // namespace

Trace read_trace(const fs::path& path, HeaderStyle style) {
    InputFile file(path);
    Parser parser(path, style, file.size());
    for (std::string_view piece = file.read(); !piece.empty(); piece = file.read())
        parser.feed(piece);
    return parser.finish();
}

TraceProblems find_trace_problems(const fs::path& path) {
    TraceProblems problems;
    try {
        InputFile file(path);
        Parser parser(path, HeaderStyle::heap_first, file.size(), &problems.errors);
        for (std::string_view piece = file.read(); !piece.empty(); piece = file.read())
            parser.feed(piece);
        const Trace trace = parser.finish();
        problems.warnings = trace.warnings;
        append(problems.warnings, parser.stock_warnings(trace));
    } catch (const InputError& error) {
        problems.errors.emplace_back(error.what());
    }
    return problems;
}

Trace parse_trace(std::string_view bytes, const std::string& path, HeaderStyle style) {
    Parser parser(path, style, bytes.size());
    constexpr std::size_t piece = 64 * KiB;
    for (std::size_t at = 0; at < bytes.size(); at += piece)
        parser.feed(bytes.substr(at, piece));
    return parser.finish();
}

} // namespace mdriver
