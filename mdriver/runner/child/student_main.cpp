// The runner of an mm.c. The build puts `student_` before every name that the student's files define, so
// that none of them can stand in for a name of the runner's or the C library's.

#include "mdriver/runner/child/ranges.hpp"
#include "mdriver/runner/child/steps.hpp"

#include <algorithm>

extern "C" {
int student_mm_init(void* ranges_or_segment,
                    std::size_t size); // Most take no argument, and pay these no heed.
void* student_mm_malloc(std::size_t);
void student_mm_free(void*);
[[gnu::weak]] void* student_mm_realloc(void*, std::size_t);
[[gnu::weak]] void* student_mm_calloc(std::size_t, std::size_t);
[[gnu::weak]] int student_mm_checkheap(int);
[[gnu::weak]] int student_mm_check();
[[gnu::weak]] void student_mm_exit();

[[gnu::weak]] extern const std::byte constructors_start[] asm("__start_student_constructors");
[[gnu::weak]] extern const std::byte constructors_end[] asm("__stop_student_constructors");
}

namespace mdriver::child {
namespace {

/// They wait for the first mm_init, so that they are checked, limited and timed like the rest.
void run_constructors() {
    static bool done = false;
    const std::size_t width = context.job->callee.narrow ? 4 : 8;
    for (const std::byte* entry = constructors_start; !done && entry < constructors_end; entry += width) {
        std::uintptr_t address = 0;
        std::memcpy(&address, entry, width);
        if (address != 0)
            reinterpret_cast<void (*)()>(address)();
    }
    done = true;
}

// Only the low byte of a `bool` result is defined.
bool is_true(int result) {
    return (result & 0xFF) != 0;
}

bool init(const allocators::Recipe& /*recipe*/) {
    run_constructors();
    const bool has_segment = context.job->heap.kind == memlib::Kind::segment;
    const int result = student_mm_init(has_segment ? static_cast<void*>(memlib::heap.start()) : ranges.head(),
                                       memlib::heap.limit());
    return context.job->callee.calling.init_returns_bool ? is_true(result) : result >= 0;
}

/// The course's driver copies nothing, so only a checked pass does.
void* resize_by_malloc(void* old, std::size_t size) {
    const std::uint64_t address =
        size == 0 ? 0 : reinterpret_cast<std::uintptr_t>(student_mm_malloc(size)) & pointer_mask();
    const std::uint64_t offset = address - reinterpret_cast<std::uintptr_t>(memlib::heap.start());
    auto* block = reinterpret_cast<void*>(address);
    if (old == nullptr ||
        (size != 0 && (offset > memlib::heap.size() || size > memlib::heap.size() - offset ||
                       !memlib::heap_kind->holds(address, size))))
        return block;
    if (size != 0 && context.is_checking)
        std::memmove(block, old,
                     std::min<std::size_t>(
                         size, context.requests[context.requests[context.status->completed].prior].size));
    student_mm_free(old);
    return block;
}

allocators::Flaw textbook_check() {
    return {student_mm_check() == 0 ? "" : nullptr};
}

allocators::Flaw check() {
    const int result = student_mm_checkheap(0);
    return {context.job->callee.calling.checkheap_returns_bool && !is_true(result) ? "" : nullptr};
}

allocators::EntryPoints student() {
    context.exit = context.job->callee.calling.calls_exit ? student_mm_exit : nullptr;
    return {init,
            student_mm_malloc,
            student_mm_free,
            context.job->callee.calling.resizes_by_malloc ? resize_by_malloc : student_mm_realloc,
            student_mm_calloc,
            context.job->callee.calls_mm_check                                               ? textbook_check
            : student_mm_checkheap != nullptr && context.job->callee.calling.calls_checkheap ? check
                                                                                             : nullptr};
}

} // namespace
} // namespace mdriver::child

int main(int count, char** arguments) {
    mdriver::child::serve(mdriver::child::student, count > 1 ? arguments[1] : nullptr);
}
