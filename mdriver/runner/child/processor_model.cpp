// A small cache and a branch predictor, through which metered code passes each access and each branch. They
// are frozen, since grades rest on them.

#include "mdriver/runner/child/steps.hpp"

#ifdef __x86_64__

namespace mdriver::child {
namespace {

constexpr unsigned line_bits = 6;
constexpr std::uint64_t cache_lines = 512;
constexpr unsigned predictor_bits = 14;

struct Processor {
    std::uint64_t heap_start, heap_limit;
    std::uint64_t cache[cache_lines]; ///< Direct-mapped. Lines count from 1, so that 0 is none.
    std::uint64_t last_miss, last_stride;
    std::uint8_t confidence[1 << predictor_bits]; ///< From 0, surely not taken, to 3, surely taken.
    std::uint16_t history;
} processor;

} // namespace

// These run between any two of the allocator's instructions, so they change no register and call nothing.
#define UNSEEN gnu::no_caller_saved_registers, gnu::target("general-regs-only"), gnu::used

extern "C" {

[[UNSEEN]] void mdriver_model_access(std::uint64_t address) {
    // Other addresses differ from run to run, and are few enough to stay cached.
    if (address - processor.heap_start >= processor.heap_limit)
        return;
    const std::uint64_t line = ((address - processor.heap_start) >> line_bits) + 1;
    if (processor.cache[line % cache_lines] == line)
        return;
    processor.cache[line % cache_lines] = line;
    // A processor fetches ahead: within four lines of the last miss, or a like step on from it.
    const std::uint64_t stride = line - processor.last_miss;
    const bool is_foreseen = stride + 4 <= 8 || stride - processor.last_stride + 1 <= 2;
    ++(is_foreseen ? work.foreseen_misses : work.other_misses);
    processor.last_stride = stride;
    processor.last_miss = line;
}

/// The lowest byte is 1 if the branch is taken, and the rest is the branch's number.
[[UNSEEN]] void mdriver_model_branch(std::uint32_t branch) {
    const bool is_taken = (branch & 1) != 0;
    const std::uint32_t hash = (branch >> 8) * 0x9E3779B1U ^ processor.history * 0x85EBCA6BU;
    std::uint8_t& confidence = processor.confidence[hash >> (32 - predictor_bits)];
    work.mispredictions += (confidence >= 2) != is_taken ? 1 : 0;
    if (confidence != (is_taken ? 3 : 0))
        confidence = static_cast<std::uint8_t>(is_taken ? confidence + 1 : confidence - 1);
    processor.history = static_cast<std::uint16_t>(processor.history << 1 | (is_taken ? 1 : 0));
}

void mdriver_on_access();
void mdriver_on_branch();
void mdriver_on_nothing();

/// What metered code calls. Only a timed pass needs the model.
void (*access_hook)() asm("mdriver_any___mdriver_work_access") = mdriver_on_nothing;
void (*branch_hook)() asm("mdriver_any___mdriver_work_branch") = mdriver_on_nothing;
}

// The flags must survive too. `lahf` saves all but the overflow flag, which the addition brings back.
asm(R"(
    .pushsection .text
    .irp event, access, branch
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

void start_processor_model() {
    processor = {.heap_start = reinterpret_cast<std::uint64_t>(memlib::heap.start()),
                 .heap_limit = context.job->heap.limit};
    access_hook = mdriver_on_access;
    branch_hook = mdriver_on_branch;
}

} // namespace mdriver::child

#else

void mdriver::child::start_processor_model() {}

#endif
