#include "mdriver/runner/child/backtrace.hpp"
#include "mdriver/runner/child/emulation.hpp"
#include "mdriver/runner/child/probes.hpp"
#include "mdriver/runner/child/steps.hpp"

#include <csignal>

namespace mdriver::child {
namespace {

std::uintptr_t guard_end = 0;

std::uintptr_t stack_pointer(const ucontext_t& machine) {
#ifdef __x86_64__
    return static_cast<std::uintptr_t>(machine.uc_mcontext.gregs[REG_RSP]);
#else
    return machine.uc_mcontext.sp;
#endif
}

void on_signal(int number, siginfo_t* info, void* machine) {
    if (probe_takes(number, *info, *static_cast<ucontext_t*>(machine)))
        return;
    auto address = reinterpret_cast<std::uintptr_t>(info->si_addr);
    if (number == SIGSEGV && info->si_code == SEGV_ACCERR && memlib::heap.admit_write(info->si_addr))
        return;
    if (number == SIGSYS && info->si_code > 0) {
        note(Kind::forbidden_call, {.value = info->si_syscall});
        stop();
    }
    // A wild pointer may lead into the guard too, but then the stack is not near its end.
    constexpr std::uintptr_t near = 4096;
    const bool overflow = number == SIGSEGV && guard_end - address - 1 < stack_guard_size &&
                          stack_pointer(*static_cast<ucontext_t*>(machine)) < guard_end + near;
    if (context.job->heap.kind == memlib::Kind::giant && info->si_code == SI_KERNEL &&
        translated >> 47 != 0) {
        number = SIGSEGV;
        address = translated;
        info->si_code = SEGV_MAPERR;
    }
    note(overflow ? Kind::stack_overflow : Kind::crash,
         {.request = context.status->completed,
          .address = address,
          .value = number,
          .expected = info->si_code,
          .frames = {program_counter(*static_cast<ucontext_t*>(machine))}});
    stop();
}

} // namespace

void catch_signals(const std::byte* stack_bottom) {
    guard_end = reinterpret_cast<std::uintptr_t>(stack_bottom);
    constexpr std::size_t handler_stack_size = 256 << 10;
    const stack_t handler_stack{.ss_sp = reserve(handler_stack_size), .ss_size = handler_stack_size};
    struct sigaction action {};
    action.sa_sigaction = on_signal;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
    if (sigaltstack(&handler_stack, nullptr) != 0)
        give_up("cannot make a stack for signals");
    for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS})
        sigaction(number, &action, nullptr);
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    if (context.job->watch.probe.what != Probe::For::nothing)
        sigaction(SIGALRM, &action, nullptr);
}

} // namespace mdriver::child
