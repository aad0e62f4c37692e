#include "mdriver/analysis/blame/debug_info.hpp"

#include "mdriver/sandbox/command.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/toolchain/compiler.hpp"

namespace mdriver {
namespace {

/// From "FUNCTION" and "FILE:LINE (discriminator N)". The runner's own code has no line.
std::optional<SourceLocation> frame_from(const std::string& function, const std::string& place) {
    constexpr std::size_t longest = 1000;
    const std::size_t colon = place.rfind(':');
    const Strings after = words(place.substr(colon + 1));
    const std::uint64_t line = colon == not_found || after.empty() ? 0 : parse_count(after[0]).value_or(0);
    if (line == 0 || line > INT32_MAX)
        return std::nullopt;
    return SourceLocation{printable(place.substr(0, std::min(colon, longest))), static_cast<int>(line),
                          printable(function.substr(0, std::min(function.find('.'), longest)))};
}

} // namespace

std::map<std::uint64_t, Backtrace> look_up(const Program& program, const std::set<std::uint64_t>& addresses,
                                           const Plan& plan) {
    constexpr double patience = 10;
    const fs::path tool = c_compiler().addr2line();
    if (tool.empty() || addresses.empty())
        return {};
    Launch launch{.command = {tool, "--addresses", "--functions", "--inlines", "-e", program.path}};
    for (const std::uint64_t address : addresses)
        launch.command.push_back(formatted("{:#x}", address));
    // A submission can write its own debug information, so the tool that reads it is confined too.
    if (plan.sandboxed)
        launch.confinement = {
            .readable = {program.path, tool}, .address_space = 2 * GiB, .cpu_seconds = patience};

    std::map<std::uint64_t, Backtrace> found;
    Backtrace* current = nullptr;
    const Strings lines = split(run_command(launch, patience, 4 * MiB).output, '\n');
    for (std::size_t at = 0; at + 1 < lines.size(); ++at) {
        if (lines[at].starts_with("0x")) {
            current = &found[std::strtoull(lines[at].c_str(), nullptr, 16)];
        } else if (current != nullptr && !contains(lines[at], ":")) {
            if (const auto frame = frame_from(lines[at], lines[at + 1]))
                current->push_back(*frame);
        }
    }
    return found;
}

std::vector<Backtrace> symbolize(const Program& program, std::span<const Frames> stacks, const Plan& plan) {
    std::set<std::uint64_t> addresses;
    for (const Frames& frames : stacks)
        addresses.insert(frames.begin(), frames.end());
    addresses.erase(0);
    std::map<std::uint64_t, Backtrace> found = look_up(program, addresses, plan);
    std::vector<Backtrace> backtraces;
    for (const Frames& frames : stacks) {
        Backtrace backtrace;
        for (const std::uint64_t address : frames)
            append(backtrace, found[address]);
        if (!backtrace.empty())
            backtraces.push_back(backtrace);
    }
    return backtraces;
}

} // namespace mdriver
