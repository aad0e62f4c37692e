#include "mdriver/runner/child/counters.hpp"
#include "mdriver/runner/child/payloads.hpp"
#include "mdriver/runner/child/probes.hpp"
#include "mdriver/runner/child/ranges.hpp"
#include "mdriver/runner/child/steps.hpp"
#include "mdriver/runner/child/tracer.hpp"
#include "mdriver/sandbox/install_filter.hpp"

#include <sys/mman.h>
#include <ucontext.h>

#include <cerrno>
#include <cstdio>

namespace mdriver::child {
namespace {

/// Unbuffered, so that what was printed just before a crash is not lost. The C library's own streams lie
/// above 4 GiB, where 32-bit code cannot point at them, and new ones do not.
void replace_streams() {
    stdin = fdopen(0, "r");
    stdout = fdopen(1, "w");
    stderr = fdopen(2, "w");
    for (std::FILE* stream : {stdin, stdout, stderr})
        std::setvbuf(stream, nullptr, _IONBF, 0);
}

/// A stack of a known size, whatever `ulimit` says, and low enough for 32-bit code.
std::byte* map_stack() {
    const std::size_t size = stack_guard_size + stack_size;
    void* wanted = reinterpret_cast<void*>(low_stack_top - size);
    void* mapped = mmap(wanted, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED || (mapped != wanted && context.job->callee.narrow))
        give_up("cannot reserve the allocator's stack");
    std::byte* bottom = static_cast<std::byte*>(mapped) + stack_guard_size;
    if (mprotect(bottom, stack_size, PROT_READ | PROT_WRITE) != 0)
        give_up("cannot map the allocator's stack");
    return bottom;
}

#ifdef __x86_64__
[[gnu::force_align_arg_pointer]] // A translation may call it from the midst of a function.
#endif
void stop_for_misuse(const char* what, std::uintptr_t address, std::size_t size) {
    note(context.job->heap.kind == memlib::Kind::giant ? Kind::too_many_pages : Kind::bad_mapping,
         {.request = context.status->completed - 1,
          .address = address,
          .value = static_cast<std::int64_t>(size)},
         what);
    stop();
}

void take_steps() {
    context.status->place = Place::driver;
    for (;;) {
        answer();
        switch (const Step step = next_step()) {
        case Step::check:
        case Step::check_inverted:
            checked_replay(step == Step::check_inverted);
            break;
        case Step::prepare:
            prepare_for_timing();
            break;
        case Step::load:
            load_job();
            break;
        case Step::idle:
            break;
        case Step::time:
            timed_replay();
            break;
        case Step::inspect:
            inspecting_replay();
            break;
        }
    }
}

} // namespace

void serve(allocators::EntryPoints (*choose)(), const char* job_file) {
    replace_streams();
    connect_to_driver(job_file);
    if (context.job->callee.metered)
        hide_counters();
    context.calls = choose();
    if (!memlib::open_heap(context.job->heap))
        give_up("cannot reserve the heap");
    memlib::heap_kind->on_misuse = stop_for_misuse;

    payloads.set_up();
    ranges.set_up();
    std::byte* stack = context.stack_bottom = map_stack();
    catch_signals(stack);
    set_up_probes();
    set_up_tracer();
    if (const Job& job = *context.job;
        job.filter_size != 0 && !install_filter({job.filter.data(), job.filter_size}))
        give_up("cannot filter the allocator's system calls");

    ucontext_t on_own_stack;
    getcontext(&on_own_stack);
    on_own_stack.uc_stack = {.ss_sp = stack, .ss_size = stack_size};
    makecontext(&on_own_stack, take_steps, 0);
    setcontext(&on_own_stack);
    give_up("cannot switch stacks");
}

} // namespace mdriver::child
