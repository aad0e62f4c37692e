// The hidden counters, with a small cache and a branch predictor through which metered code passes each
// access and each branch. Those two are frozen, since grades rest on them.

#include "mdriver/runner/child/counters.hpp"

#include "mdriver/runner/child/context.hpp"

#ifdef __x86_64__

#include <asm/prctl.h>
#include <cerrno>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

// The hooks run between any two of the allocator's instructions, so they change no register and call nothing.
#define UNSEEN gnu::no_caller_saved_registers, gnu::target("general-regs-only"), gnu::used
#define AT(field) offsetof(Counters, field)
#define LOAD(field) load_counter<decltype(Counters::field)>(AT(field))

namespace mdriver::child {
namespace {

constexpr unsigned line_bits = 6;
constexpr std::uint64_t cache_lines = std::extent_v<decltype(Counters::cache)>;
constexpr unsigned predictor_bits = 14;
static_assert(sizeof(Counters::confidence) == 1 << predictor_bits);

/// Maps the counters at one of 2^33 addresses. That stays in registers, apart from a word that is wiped.
bool map_at_random() {
    std::uint64_t word = 0;
    long result = 0;
    asm volatile(R"(
        movl %[getrandom], %%eax; movq %[word], %%rdi; movl $8, %%esi; xorl %%edx, %%edx; syscall
        cmpq $8, %%rax; jne 1f
        movq (%%rdi), %%rax; movq $0, (%%rdi)
        shrq $31, %%rax; shlq $12, %%rax; btsq $45, %%rax; movq %%rax, %%rdi
        movl %[mmap], %%eax; movl %[size], %%esi; movl %[access], %%edx; movl %[shared], %%r10d
        movl %[file], %%r8d; xorl %%r9d, %%r9d; syscall
        testq %%rax, %%rax; js 1f
        movq %%rax, %%rsi; movl %[arch_prctl], %%eax; movl %[set_gs], %%edi; syscall
    1:  xorl %%edi, %%edi; xorl %%esi, %%esi)"
                 : "=&a"(result)
                 : [word] "r"(&word), [getrandom] "i"(SYS_getrandom), [mmap] "i"(SYS_mmap),
                   [size] "i"(sizeof(Counters)), [access] "i"(PROT_READ | PROT_WRITE),
                   [shared] "i"(MAP_SHARED | MAP_POPULATE), [file] "i"(counters_descriptor),
                   [arch_prctl] "i"(SYS_arch_prctl), [set_gs] "i"(ARCH_SET_GS)
                 : "rdi", "rsi", "rdx", "rcx", "r8", "r9", "r10", "r11", "cc", "memory");
    errno = static_cast<int>(-result);
    return result == 0;
}

} // namespace

extern "C" {

[[UNSEEN]] void mdriver_model_access(std::uint64_t address) {
    // Other addresses differ from run to run, and are few enough to stay cached.
    const std::uint64_t offset = address - LOAD(heap_start);
    if (offset >= LOAD(heap_limit))
        return;
    const std::uint64_t line = (offset >> line_bits) + 1;
    const std::size_t place = AT(cache) + line % cache_lines * sizeof line;
    if (load_counter(place) == line)
        return;
    store_counter(place, line);
    // A processor fetches ahead: within four lines of the last miss, or by about the same step as before.
    const std::uint64_t stride = line - LOAD(last_miss);
    const bool is_foreseen = stride + 4 <= 8 || stride - LOAD(last_stride) + 1 <= 2;
    const std::size_t misses = is_foreseen ? AT(work.foreseen_misses) : AT(work.other_misses);
    store_counter(misses, load_counter(misses) + 1);
    store_counter(AT(last_stride), stride);
    store_counter(AT(last_miss), line);
}

/// The lowest byte is 1 if the branch is taken, and the rest is the branch's number.
[[UNSEEN]] void mdriver_model_branch(std::uint32_t branch) {
    const bool is_taken = (branch & 1) != 0;
    const std::uint16_t history = LOAD(history);
    const std::uint32_t hash = (branch >> 8) * 0x9E3779B1U ^ history * 0x85EBCA6BU;
    const std::size_t place = AT(confidence) + (hash >> (32 - predictor_bits));
    const auto confidence = load_counter<std::uint8_t>(place);
    if ((confidence >= 2) != is_taken)
        store_counter(AT(work.mispredictions), load_counter(AT(work.mispredictions)) + 1);
    if (confidence != (is_taken ? 3 : 0))
        store_counter(place, static_cast<std::uint8_t>(is_taken ? confidence + 1 : confidence - 1));
    store_counter(AT(history), static_cast<std::uint16_t>(history << 1 | (is_taken ? 1 : 0)));
}

/// A jump to any other place would run code that is not counted.
[[UNSEEN]] void mdriver_model_jump(const std::uint64_t* target) {
    if (*target != jump_mark)
        store_counter(AT(stray_jumps), std::uint64_t{1});
}

void mdriver_on_access();
void mdriver_on_branch();
void mdriver_on_jump();
void mdriver_on_nothing();
}

// The flags must survive too. `lahf` saves all but the overflow flag, which the addition brings back.
asm(R"(
    .pushsection .text
    .irp event, access, branch, jump
mdriver_on_\event:
    pushq %rax; lahf; seto %al
    call mdriver_model_\event
    addb $127, %al; sahf; popq %rax
    ret
    .endr
mdriver_on_nothing:
    ret
    .popsection
)");

void hide_counters() {
    if (!map_at_random())
        give_up("cannot map the counters of work");
    close(counters_descriptor);
    for (const std::size_t hook : {AT(access_hook), AT(branch_hook), AT(jump_hook)})
        store_counter(hook, mdriver_on_nothing);
}

void start_hooks() {
    store_counter(AT(heap_start), memlib::heap.start());
    store_counter(AT(heap_limit), context.job->heap.limit);
    store_counter(AT(access_hook), mdriver_on_access);
    store_counter(AT(branch_hook), mdriver_on_branch);
    store_counter(AT(jump_hook), mdriver_on_jump);
}

} // namespace mdriver::child

#else

void mdriver::child::hide_counters() {}
void mdriver::child::start_hooks() {}

#endif
