#include "mdriver/toolchain/workbench.hpp"

#include "mdriver/sandbox/command.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/cache.hpp"

namespace mdriver {

Workbench::Workbench(const Compiler& compiler, fs::path folder, fs::path workspace, const Limits& limits)
    : compiler_(compiler), folder_(std::move(folder)), workspace_(std::move(workspace)), limits_(limits) {}

std::string Workbench::path_of(std::size_t number, std::string_view extension) const {
    return folder_ / formatted("{}.{}", number, extension);
}

ToolResult Workbench::run(const Strings& command, const std::string& failure) const {
    Launch launch{.command = command, .environment = current_environment()};
    std::erase_if(launch.environment,
                  [](const std::string& variable) { return variable.starts_with("TMPDIR="); });
    if (!workspace_.empty())
        confine(launch);
    launch.environment.push_back("TMPDIR=" + folder_.string());
    const CommandResult result = run_command(launch, limits_.build_seconds);
    if (result.succeeded())
        return {.output = result.output};
    std::error_code ignored;
    if (fs::space(folder_, ignored).available < 4 * MiB)
        throw MachineError(formatted("cannot build in {}: the disk is full", folder_.parent_path().string()));
    return {result.timed_out ? formatted("it takes more than {:g} s to build", limits_.build_seconds)
                             : failure,
            result.output};
}

void Workbench::confine(Launch& launch) const {
    const fs::path prefix = fs::canonical(compiler_.path()).parent_path().parent_path();
    hand_over(workspace_);
    launch.folder = folder_;
    launch.environment = {"PATH=" + compiler_.objcopy().parent_path().string() + ":/usr/bin:/bin",
                          "LC_ALL=C"};
    launch.confinement = {.readable = {workspace_, toolkit_folder(), prefix / "bin", prefix / "lib",
                                       prefix / "lib64", prefix / "libexec", prefix / "include",
                                       compiler_.path()},
                          .writable = folder_,
                          .address_space = limits_.memory + GiB,
                          .cpu_seconds = 2 * limits_.build_seconds,
                          .may_start_processes = true};
}

} // namespace mdriver
