#include "mdriver/roster/encodings.hpp"

#include "mdriver/roster/names.hpp"
#include "mdriver/sandbox/command.hpp"
#include "mdriver/support/errors.hpp"

#include <set>

namespace mdriver {
namespace {

/// By the system's program, since a static one cannot load the C library's tables. Nothing if that fails.
Strings lines_decoded_as(const std::string& code_page, const fs::path& file) try {
    return split(run_command({.command = {"iconv", "-c", "-s", "-f", code_page, "-t", "UTF-8", file},
                              .environment = current_environment()},
                             60, GiB)
                     .output,
                 '\n');
} catch (const MachineError&) {
    return {};
}

std::size_t count_with_a_name(const Strings& parts, const std::vector<Strings>& names) {
    return static_cast<std::size_t>(ranges::count_if(parts, [&](const std::string& part) {
        const std::string squashed = squash(part);
        return ranges::any_of(names, [&](const Strings& name) {
            return ranges::all_of(name, [&](const std::string& word) { return contains(squashed, word); });
        });
    }));
}

} // namespace

void decode_paths(Entries& entries, const Strings& names) {
    std::set<std::string> strange;
    for (const Entry& entry : entries)
        for (const std::string& part : entry.path)
            if (printable(part) != part && !contains(part, "\n"))
                strange.insert(part);
    std::vector<Strings> wanted;
    for (const std::string& name : names)
        if (Strings parts = words(in_any_order(name)); !parts.empty())
            wanted.push_back(std::move(parts));
    if (strange.empty() || wanted.empty())
        return;

    const Strings parts(strange.begin(), strange.end());
    const ScratchFolder scratch;
    // The blank keeps a last byte that begins a letter from taking the line break with it.
    write_file(scratch.path() / "names", join(parts, " \n") + " ");
    std::map<std::string, std::string> best;
    std::size_t most = count_with_a_name(parts, wanted);
    for (const std::string& code_page : words("CP850 CP852 CP866 GBK CP949 CP932 BIG5")) {
        const Strings decoded = lines_decoded_as(code_page, scratch.path() / "names");
        if (const std::size_t count = count_with_a_name(decoded, wanted);
            decoded.size() == parts.size() && count > most) {
            most = count;
            for (std::size_t at = 0; at < parts.size(); ++at)
                best[parts[at]] = trim(decoded[at]);
        }
    }
    for (Entry& entry : entries)
        for (std::string& part : entry.path)
            part = best.contains(part) && !best[part].empty() ? best[part] : part;
}

} // namespace mdriver
