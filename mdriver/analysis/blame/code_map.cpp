#include "mdriver/analysis/blame/code_map.hpp"

#include <cstring>

namespace mdriver {
namespace {

/// Where the instruction at `address` calls, if it is a call.
std::uint64_t called_at(std::string_view code, std::uint64_t address) {
    std::int32_t word = 0;
#ifdef __aarch64__
    std::memcpy(&word, code.data(), sizeof word);
    return address % 4 == 0 && (word >> 26 & 63) == 0x25 ? address + (word << 6 >> 4) : 0;
#else
    std::memcpy(&word, code.data() + 1, sizeof word);
    return code[0] == '\xE8' ? address + 5 + word : 0;
#endif
}

} // namespace

CodeMap::CodeMap(const Program& traced, const Plan& plan)
    : program_(traced), plan_(plan), file_(traced.path) {
    if (const Symbol* hook = file_.find("mdriver_traced___sanitizer_cov_trace_pc"))
        branch_hook_ = hook->value;
}

/// A stretch ends where the next one calls the hook.
std::uint64_t CodeMap::end_of_stretch(std::uint64_t start) const {
    constexpr std::size_t longest = 4096;
    const std::string_view code = file_.bytes_at(start).substr(0, longest);
    std::size_t at = 0;
    while (at + 8 < code.size() && called_at(code.substr(at), start + at) != branch_hook_)
        ++at;
    return start + at;
}

void CodeMap::add(const Recording& recording) {
    constexpr std::size_t most_addresses = 40'000;
    constexpr std::uint64_t stride = 4; // No line's code is much shorter.
    std::set<std::uint64_t> wanted;
    std::vector<bool> starts_stretch(recording.sites.size());
    for (const Action& action : recording.actions)
        if (action.of == Action::Of::code)
            starts_stretch[action.site] = true;
    for (std::size_t site = 1; site < recording.sites.size() && wanted.size() < most_addresses; ++site) {
        const std::uint64_t start = recording.sites[site].code;
        if (!frames_.contains(start))
            wanted.insert(start);
        const std::uint64_t end = starts_stretch[site] ? end_of_stretch(start) : 0;
        for (std::uint64_t address = start / stride * stride + stride; address < end; address += stride)
            if (!frames_.contains(address))
                wanted.insert(address);
    }
    frames_.merge(look_up(program_, wanted, plan_));
}

Backtrace CodeMap::backtrace(const Recording& recording, std::uint32_t site) const {
    Backtrace frames;
    for (; site != 0; site = recording.sites[site].caller)
        if (const auto found = frames_.find(recording.sites[site].code); found != frames_.end())
            append(frames, found->second);
    return frames;
}

std::set<SourceLocation> CodeMap::stretch(std::uint64_t start) const {
    const std::uint64_t end = end_of_stretch(start);
    std::set<SourceLocation> lines;
    const auto first = frames_.find(start);
    if (first == frames_.end() || first->second.empty())
        return lines;
    const std::string& function = first->second.back().function;
    for (auto at = first; at != frames_.end() && at->first < end; ++at)
        if (!at->second.empty() && at->second.back().function == function)
            lines.insert(at->second.begin(), at->second.end());
    return lines;
}

} // namespace mdriver
