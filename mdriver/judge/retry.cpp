#include "mdriver/judge/retry.hpp"

#include "mdriver/support/files.hpp"

#include <csignal>

namespace mdriver {

std::uint64_t out_of_memory_kills() {
    if (!is_file("/proc/vmstat"))
        return 0;
    const Strings fields = words(read_file("/proc/vmstat"));
    const auto name = ranges::find(fields, "oom_kill");
    return fields.end() - name < 2 ? 0 : parse_count(name[1]).value_or(0);
}

bool was_killed(const Findings& findings) {
    return ranges::any_of(findings, [](const Finding& finding) {
        return finding.kind == Kind::crash &&
               (finding.event.value == SIGKILL || finding.event.value == SIGTERM);
    });
}

} // namespace mdriver
