#include "mdriver/sandbox/confinement.hpp"

#include "mdriver/sandbox/filters.hpp"
#include "mdriver/sandbox/install_filter.hpp"
#include "mdriver/sandbox/landlock.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

namespace mdriver {
namespace {

constexpr uid_t nobody = 65534;
constexpr std::uint64_t largest_file = 256 * MiB;

/// Root in a container may have no other user to become.
bool drops_root() {
    static const bool drops = [] {
        if (geteuid() != 0)
            return false;
        const ScratchFolder probe;
        return chown(probe.path().c_str(), nobody, nobody) == 0;
    }();
    return drops;
}

bool limit(int resource, std::uint64_t most) {
    rlimit limits{};
    getrlimit(resource, &limits);
    limits.rlim_cur = limits.rlim_max = std::min<rlim_t>(limits.rlim_max, most);
    return setrlimit(resource, &limits) == 0;
}

// The C library's wrappers would try to change the user of the parent's threads too.
bool become_nobody() {
    return syscall(SYS_setgroups, 0, nullptr) == 0 && syscall(SYS_setresgid, nobody, nobody, nobody) == 0 &&
           syscall(SYS_setresuid, nobody, nobody, nobody) == 0;
}

} // namespace

const std::vector<Protection>& protections() {
    static const std::vector<Protection> all{
        {"resource limits", true, ""},
        {"seccomp", has_seccomp(), "use the network, and start or signal processes"},
        {"Landlock", has_landlock(), "read the grader's files, hidden traces too, with #include"},
        {"unprivileged user", geteuid() != 0 || drops_root(), "run as root"}};
    return all;
}

Cell::Cell(const Confinement& confinement)
    : confinement_(confinement), ruleset_(landlock_ruleset(confinement.readable, confinement.writable)),
      filter_(launch_filter(confinement.may_start_processes)) {
    drops_root();
}

bool Cell::enter() const {
    return limit(RLIMIT_AS, confinement_.address_space) && limit(RLIMIT_FSIZE, largest_file) &&
           limit(RLIMIT_CPU, static_cast<std::uint64_t>(confinement_.cpu_seconds) + 1) &&
           (!drops_root() || become_nobody()) && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           (!ruleset_ || enter_landlock(ruleset_)) && (filter_.empty() || install_filter(filter_));
}

bool is_closed_to_children(const std::vector<fs::path>& secrets, const std::vector<fs::path>& results) {
    if (!drops_root())
        return false;
    std::vector<std::pair<std::string, int>> barred;
    for (const auto& [paths, use] : {std::pair{&secrets, R_OK}, {&results, W_OK}})
        for (const fs::path& path : *paths)
            if (!path.empty())
                barred.emplace_back(fs::weakly_canonical(fs::absolute(path)), use);
    // The kernel is asked, since modes do not tell all.
    const pid_t child = fork();
    if (child == 0)
        _exit(become_nobody() && ranges::none_of(barred,
                                                 [](const auto& each) {
                                                     return access(each.first.c_str(), each.second) == 0;
                                                 })
                  ? 0
                  : 1);
    int status = 1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

void hand_over(const fs::path& folder) {
    if (!drops_root())
        return;
    bool done = lchown(folder.c_str(), nobody, nobody) == 0;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder))
        done &= lchown(entry.path().c_str(), nobody, nobody) == 0;
    if (!done)
        throw MachineError(with_reason("cannot give " + folder.string() + " to the sandbox's user"));
}

} // namespace mdriver
