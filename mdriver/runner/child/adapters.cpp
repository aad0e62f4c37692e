// What a student's code gets in place of certain functions. The build redirects a call of NAME to
// `mdriver_any_NAME` wherever this file defines one.

#include "mdriver/runner/child/context.hpp"
#include "mdriver/runner/child/ranges.hpp"
#include "memlib/c_interface.hpp"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace mdriver::child {
namespace {

using Word = std::uint64_t;
using AnyFunction = Word(Word, Word, Word, Word, Word, Word);

/// Where a course tolerates the call, it goes through.
Word forbidden(const char* name, AnyFunction real, std::array<Word, 6> arguments) {
    report(Kind::forbidden_call, {}, name);
    for (Word& argument : arguments)
        argument &= pointer_mask();
    return real(arguments[0], arguments[1], arguments[2], arguments[3], arguments[4], arguments[5]);
}

/// In mm_init it only repeats what the driver has done. Returns whether that is where it is.
bool resets_in_init(const char* name, bool refresh) {
    const bool in_init = context.status->place == Place::init;
    report(in_init ? Kind::heap_reset : Kind::forbidden_call, {}, name);
    if (!in_init)
        return false;
    context.status->heap_before_reset =
        std::max<std::uint64_t>(context.status->heap_before_reset, memlib::heap.size());
    memlib::heap_kind->reset(refresh);
    return true;
}

[[noreturn]] void exited(const char* name, int code) {
    note(Kind::exited, {.value = code}, name);
    stop();
}

} // namespace

#define FORBID(name)                                                                                         \
    extern "C" AnyFunction real_##name asm(#name);                                                           \
    extern "C" Word mdriver_any_##name(Word a, Word b, Word c, Word d, Word e, Word f) {                     \
        return forbidden(#name, real_##name, {a, b, c, d, e, f});                                            \
    }

// clang-format off
FORBID(malloc) FORBID(calloc) FORBID(realloc) FORBID(reallocarray)
FORBID(memalign) FORBID(aligned_alloc) FORBID(posix_memalign) FORBID(valloc) FORBID(pvalloc)
FORBID(strdup) FORBID(strndup)
FORBID(__libc_malloc) FORBID(__libc_calloc) FORBID(__libc_realloc) FORBID(__libc_memalign)
FORBID(brk) FORBID(mmap) FORBID(mmap64) FORBID(mremap) FORBID(shmat)
    // clang-format on

    extern "C" {

    /// The stock version gets a new heap from the system.
    void mdriver_any_mem_init() {
        if (!resets_in_init("mem_init", true))
            mem_init();
    }

    void mdriver_any_mem_deinit() {
        if (!resets_in_init("mem_deinit", false))
            mem_deinit();
    }

    void mdriver_any_mem_reset_brk() {
        if (!resets_in_init("mem_reset_brk", false))
            mem_reset_brk();
    }

    /// A node of the driver's list is the allocator's to free, and freeing NULL does nothing.
    void mdriver_any_free(Word block) {
        block &= pointer_mask();
        if (block == 0 || ranges.holds(block))
            return;
        report(Kind::forbidden_call, {}, "free");
        std::free(reinterpret_cast<void*>(block));
    }

    /// Asking where the break is takes no memory.
    void* mdriver_any_sbrk(std::intptr_t increment) {
        if (context.job->callee.narrow)
            increment = static_cast<std::int32_t>(increment);
        if (increment != 0)
            report(Kind::forbidden_call, {}, "sbrk");
        return sbrk(increment);
    }

    /// Where memlib.h declares an `int` parameter, the upper half of its register is undefined.
    void* mdriver_int_mem_sbrk(int increment) {
        return mem_sbrk(increment);
    }

    void* mdriver_any_memcpy(void* to, const void* from, std::size_t size) {
        check_copy(to, from, size & pointer_mask());
        return std::memcpy(to, from, size & pointer_mask());
    }

    /// What `memcpy` stands for in the editions that have it.
    void* mdriver_any_mem_memcpy(void* to, const void* from, std::size_t size) {
        check_copy(to, from, size & pointer_mask());
        return mem_memcpy(to, from, size & pointer_mask());
    }

    [[gnu::alias("mdriver_any_mem_memcpy")]] void* mdriver_any_mm_memcpy(void* to, const void* from,
                                                                         std::size_t size);

    void mdriver_any_exit(int code) {
        exited("exit", code);
    }

    void mdriver_any_quick_exit(int code) {
        exited("quick_exit", code);
    }

    void exit_at_once(int code) asm("mdriver_any__exit");
    void exit_at_once(int code) {
        exited("_exit", code);
    }

    void mdriver_any_abort() {
        note(Kind::crash, {.value = SIGABRT});
        stop();
    }

    void assertion_failed(const char* condition, const char* file, unsigned line,
                          const char* function) asm("mdriver_any___assert_fail");
    void assertion_failed(const char* condition, const char* file, unsigned line, const char* function) {
        std::fprintf(stderr, "%s:%u: %s: Assertion `%s' failed.\n", file, line, function, condition);
        note(Kind::crash, {.value = SIGABRT}, condition);
        stop();
    }

    /// The stock drivers' flag, which some allocators read.
    int mdriver_any_verbose = 0;
}

} // namespace mdriver::child
