#include "mdriver/runner/child/backtrace.hpp"

#include <unwind.h>

#pragma weak _Unwind_Backtrace
#pragma weak _Unwind_GetIPInfo

namespace mdriver::child {
namespace {

struct Walk {
    Frames& frames;
    std::uint64_t first;
    std::size_t count = 0;
    bool passed_handler = false;
};

// The frames are stored as they are found, since a damaged stack may crash the unwinder.
_Unwind_Reason_Code add_frame(_Unwind_Context* frame, void* state) {
    Walk& walk = *static_cast<Walk*>(state);
    int interrupted = 0;
    const std::uint64_t address = _Unwind_GetIPInfo(frame, &interrupted);
    if (interrupted != 0 && !walk.passed_handler) {
        walk.passed_handler = true;
        walk.frames = {walk.first != 0 ? walk.first : address};
        walk.count = 1;
    } else if (address != 0) {
        walk.frames[walk.count++] = address - 1; // A return address may belong to the next line.
    }
    return walk.count < walk.frames.size() ? _URC_NO_REASON : _URC_END_OF_STACK;
}

} // namespace

std::uint64_t program_counter(const ucontext_t& machine) {
#if defined(__x86_64__)
    return static_cast<std::uint64_t>(machine.uc_mcontext.gregs[REG_RIP]);
#elif defined(__aarch64__)
    return machine.uc_mcontext.pc;
#else
    return 0;
#endif
}

void take_backtrace(Frames& frames) {
    Walk walk{frames, frames[0]};
    if (_Unwind_Backtrace != nullptr)
        _Unwind_Backtrace(add_frame, &walk);
}

} // namespace mdriver::child
