#include "mdriver/sandbox/process.hpp"

#include "mdriver/support/errors.hpp"

#include <elf.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>

namespace mdriver {
namespace {

std::vector<char*> c_strings(const Strings& strings) {
    std::vector<char*> pointers;
    for (const std::string& each : strings)
        pointers.push_back(const_cast<char*>(each.c_str()));
    pointers.push_back(nullptr);
    return pointers;
}

/// Everything that the child needs, made beforehand, since it may not allocate.
struct Plan {
    const Launch& launch;
    fs::path program;
    std::vector<char*> arguments;
    std::vector<char*> environment;
    std::vector<int> descriptors;
    std::optional<Cell> cell;
    pid_t parent = getpid();
    volatile int error = 0;
};

void close_from(int first) {
    if (syscall(SYS_close_range, first, ~0U, 0) == 0)
        return;
    rlimit open_files{};
    getrlimit(RLIMIT_NOFILE, &open_files);
    for (int descriptor = first;
         descriptor < static_cast<int>(std::min<rlim_t>(open_files.rlim_cur, 1 << 16)); ++descriptor)
        close(descriptor);
}

bool arrange_descriptors(std::vector<int>& sources) {
    const int count = static_cast<int>(sources.size());
    // First out of the way, so that placing one cannot overwrite another.
    for (int& source : sources)
        if ((source = fcntl(source, F_DUPFD, count)) < 0)
            return false;
    for (int target = 0; target < count; ++target)
        if (dup2(sources[target], target) < 0)
            return false;
    close_from(count);
    return true;
}

/// Returns only on failure.
void become(Plan& plan) {
    const rlimit no_core_files{0, 0};
    sigset_t no_signals;
    sigemptyset(&no_signals);
    if (plan.launch.fixed_addresses)
        personality(ADDR_NO_RANDOMIZE); // Some containers refuse, which is harmless.
    if (setsid() < 0 || setrlimit(RLIMIT_CORE, &no_core_files) != 0 ||
        sigprocmask(SIG_SETMASK, &no_signals, nullptr) != 0)
        return;
    if (!plan.launch.folder.empty() && chdir(plan.launch.folder.c_str()) != 0)
        return;
    // A change of user forgets the signal for the parent's death, so that comes after.
    if ((plan.cell && !plan.cell->enter()) || !arrange_descriptors(plan.descriptors) ||
        prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != plan.parent)
        return;
    // A program that was just written is busy while another thread's child still holds it open.
    for (int tries = 0; tries < 100; ++tries) {
        execve(plan.program.c_str(), plan.arguments.data(), plan.environment.data());
        if (errno != ETXTBSY)
            return;
        usleep(1000);
    }
}

// fork would copy the driver's page tables for every pass, and posix_spawn cannot set limits.
// NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
[[gnu::noinline]] pid_t start(Plan& plan) {
    const pid_t child = vfork();
    if (child == 0) {
        become(plan);
        plan.error = errno;
        _exit(127);
    }
    return child;
}
// NOLINTEND(clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)

} // namespace

Process::Process(const Launch& launch) {
    std::array<int, 2> ends{};
    const Descriptor nothing(open("/dev/null", O_RDONLY | O_CLOEXEC));
    if (!nothing || pipe2(ends.data(), O_CLOEXEC) != 0)
        throw MachineError(with_reason("cannot make a pipe"));
    output_ = Descriptor(ends[0]);
    const Descriptor write_end(ends[1]);
    fcntl(output_.get(), F_SETFL, O_NONBLOCK);

    Plan plan{launch,
              find_program(launch.command[0]),
              c_strings(launch.command),
              c_strings(launch.environment),
              {nothing.get(), write_end.get(), write_end.get()}};
    append(plan.descriptors, launch.descriptors);
    if (launch.confinement)
        plan.cell.emplace(*launch.confinement);
    id_ = start(plan);
    if (id_ < 0)
        throw MachineError(with_reason("cannot start " + launch.command[0]));
    if (plan.error != 0) {
        finish();
        throw MachineError(with_reason("cannot run " + launch.command[0], plan.error));
    }
}

Process::~Process() {
    finish();
}

bool Process::has_ended() const {
    siginfo_t info{};
    return status_ || (waitid(P_PID, static_cast<id_t>(id_), &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
                       info.si_pid != 0);
}

int Process::finish() {
    if (!status_) {
        // Until it is waited for, its number cannot pass to another process.
        kill(-id_, SIGKILL);
        kill(id_, SIGKILL);
        int status = 0;
        while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
        }
        status_ = status;
    }
    return *status_;
}

int run_in_foreground(const Strings& command, const Strings& environment) {
    pid_t child = 0;
    if (const int error = posix_spawnp(&child, command[0].c_str(), nullptr, nullptr,
                                       c_strings(command).data(), c_strings(environment).data()))
        throw InputError(with_reason("cannot run " + command[0], error));
    const auto on_interrupt = std::signal(SIGINT, SIG_IGN);
    const auto on_quit = std::signal(SIGQUIT, SIG_IGN);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    std::signal(SIGINT, on_interrupt);
    std::signal(SIGQUIT, on_quit);
    return status;
}

bool can_trace_children() {
    const pid_t child = fork();
    if (child == 0)
        _exit(ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) == 0 ? raise(SIGSTOP) : 1);
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child || !WIFSTOPPED(status))
        return false;
    std::array<std::uint64_t, 64> registers{};
    iovec place{registers.data(), sizeof registers};
    const bool readable = ptrace(PTRACE_GETREGSET, child, NT_PRSTATUS, &place) == 0;
    kill(child, SIGKILL);
    waitpid(child, &status, 0);
    return readable;
}

fs::path find_program(const std::string& name) {
    if (contains(name, "/"))
        return fs::absolute(name);
    const char* path = std::getenv("PATH");
    for (const std::string& folder : split(path != nullptr ? path : "/usr/local/bin:/usr/bin:/bin", ':'))
        if (const fs::path program = fs::path(folder) / name;
            is_file(program) && access(program.c_str(), X_OK) == 0)
            return fs::absolute(program);
    return {};
}

Strings current_environment() {
    Strings variables;
    for (char** variable = environ; *variable != nullptr; ++variable)
        variables.emplace_back(*variable);
    return variables;
}

} // namespace mdriver
