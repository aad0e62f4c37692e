#include "mdriver/sandbox/filters.hpp"

#include "mdriver/support/errors.hpp"

#include <seccomp.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <memory>

namespace mdriver {
namespace {

const char* const reaching_out =
    "socket socketpair connect bind io_uring_setup kill tkill tgkill rt_sigqueueinfo rt_tgsigqueueinfo "
    "pidfd_open pidfd_send_signal pidfd_getfd ptrace process_vm_readv process_vm_writev setsid setpgid "
    "unshare "
    "setns mount bpf keyctl add_key perf_event_open";
const char* const starting = "fork vfork clone clone3";

/// Pairs of an action and the names of the calls that get it.
std::vector<sock_filter> compile(std::uint32_t otherwise,
                                 const std::vector<std::pair<std::uint32_t, std::string>>& rules) {
    if (!has_seccomp())
        return {};
    const std::unique_ptr<void, void (*)(void*)> context(seccomp_init(otherwise), seccomp_release);
    const Descriptor file(memfd_create("filter", MFD_CLOEXEC));
    bool made = context != nullptr;
    for (const auto& [action, names] : rules)
        for (const std::string& name : words(names))
            if (const int number = seccomp_syscall_resolve_name(name.c_str()); number >= 0)
                made = made && seccomp_rule_add(context.get(), action, number, 0) == 0;
    made = made && seccomp_export_bpf(context.get(), file.get()) == 0;

    std::vector<sock_filter> filter(BPF_MAXINSNS);
    const ssize_t size = made ? pread(file.get(), filter.data(), filter.size() * sizeof(sock_filter), 0) : 0;
    if (size <= 0)
        throw MachineError("cannot make the sandbox's filter of system calls");
    filter.resize(static_cast<std::size_t>(size) / sizeof(sock_filter));
    return filter;
}

std::vector<sock_filter> compile_for_allocator(bool may_map_memory, bool pays_for_growth) {
    return compile(
        SCMP_ACT_ERRNO(EPERM),
        {{SCMP_ACT_ALLOW,
          "read write writev exit exit_group rt_sigreturn rt_sigprocmask mprotect mincore getpid "
          "gettid getrandom clock_gettime gettimeofday time times getrusage nanosleep "
          "clock_nanosleep restart_syscall pause ppoll setitimer futex sched_yield"},
         {may_map_memory ? SCMP_ACT_ALLOW : SCMP_ACT_ERRNO(ENOMEM), "mmap mremap munmap"},
         {may_map_memory || pays_for_growth ? SCMP_ACT_ALLOW : SCMP_ACT_ERRNO(ENOMEM), "brk madvise"},
         {SCMP_ACT_TRAP, formatted("{} {} execve execveat", reaching_out, starting)}});
}

} // namespace

bool has_seccomp() {
    // A kernel that has filters gets as far as the null pointer.
    static const bool has = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, 0, nullptr) < 0 && errno == EFAULT;
    return has;
}

Filter launch_filter(bool may_start_processes) {
    static const std::array filters{
        compile(SCMP_ACT_ALLOW, {{SCMP_ACT_ERRNO(EPERM), formatted("{} {}", reaching_out, starting)}}),
        compile(SCMP_ACT_ALLOW, {{SCMP_ACT_ERRNO(EPERM), reaching_out}})};
    return filters[may_start_processes ? 1 : 0];
}

Filter allocator_filter(bool may_map_memory, bool pays_for_growth) {
    static const std::array filters{compile_for_allocator(false, false), compile_for_allocator(false, true),
                                    compile_for_allocator(true, true)};
    return filters[may_map_memory ? 2 : pays_for_growth ? 1 : 0];
}

std::string system_call_name(int number) {
    const std::unique_ptr<char, void (*)(void*)> name(
        seccomp_syscall_resolve_num_arch(SCMP_ARCH_NATIVE, number), std::free);
    return name ? name.get() : std::to_string(number);
}

} // namespace mdriver
