#include "mdriver/runner/child/context.hpp"

#include "mdriver/runner/child/backtrace.hpp"
#include "mdriver/runner/child/probes.hpp"
#include "mdriver/runner/child/ranges.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

namespace mdriver::child {
namespace {

std::byte* map_shared(int descriptor, int protection, int flags) {
    const auto size = static_cast<std::size_t>(lseek(descriptor, 0, SEEK_END));
    void* mapped = mmap(nullptr, size, protection, flags, descriptor, 0);
    if (mapped == MAP_FAILED)
        give_up("cannot map the trace");
    close(descriptor);
    return static_cast<std::byte*>(mapped);
}

} // namespace

constinit Context context;

void connect_to_driver(const char* job_file) {
    const std::byte* job = map_shared(job_file != nullptr ? open(job_file, O_RDONLY) : job_descriptor,
                                      PROT_READ, MAP_PRIVATE | MAP_POPULATE);
    context.job = reinterpret_cast<const Job*>(job);
    const bool records = record_size(*context.job) != 0;
    std::byte* status = job_file != nullptr ? static_cast<std::byte*>(reserve(record_offset(*context.job)))
                                            : map_shared(status_descriptor, PROT_READ | PROT_WRITE,
                                                         MAP_SHARED | (records ? 0 : MAP_POPULATE));
    context.requests = {reinterpret_cast<const Request*>(job + requests_offset), context.job->request_count};
    context.status = reinterpret_cast<Status*>(status);
    context.log = reinterpret_cast<LogEntry*>(status + log_offset);
    if (context.job->heap.kind == memlib::Kind::pages)
        context.page_counts = reinterpret_cast<std::uint64_t*>(status + page_counts_offset(*context.job));
    context.record = records ? status + record_offset(*context.job) : nullptr;
    context.buffer = context.job->watch.tracing.is_on ? static_cast<ActionBuffer*>(context.record) : nullptr;
    if (context.job->check.stock)
        context.loaded_job = reserve(requests_offset + context.job->most_requests * sizeof(Request));
}

Step next_step() {
    const Job& job = *context.job;
    if (job.watch.own_step_count != 0 && context.steps_taken < job.watch.own_step_count)
        return job.watch.own_steps[context.steps_taken++];
    if (job.watch.own_step_count != 0)
        _exit(0);
    Step step{};
    ssize_t count = 0;
    while ((count = read(control_descriptor, &step, 1)) < 0 && errno == EINTR) {
    }
    if (count != 1)
        _exit(0);
    return step;
}

void load_job() {
    auto* job = static_cast<std::byte*>(context.loaded_job);
    const auto receive = [](std::byte* to, std::size_t size) {
        for (ssize_t count = 0; size != 0; to += count, size -= static_cast<std::size_t>(count))
            if ((count = read(control_descriptor, to, size)) <= 0)
                _exit(0);
    };
    receive(job, requests_offset);
    context.job = reinterpret_cast<const Job*>(job);
    receive(job + requests_offset, context.job->request_count * sizeof(Request));
    context.requests = {reinterpret_cast<const Request*>(job + requests_offset), context.job->request_count};
    context.passes = 0;
    memlib::heap_kind->reset(!context.job->check.keeps_heap);
}

void answer() {
    if (context.job->watch.own_step_count == 0 && write(control_descriptor, "", 1) != 1)
        _exit(0);
}

void note(Kind kind, const Event& event, const char* text) {
    note(context.status->events[static_cast<std::size_t>(kind)], event, text);
}

void note(Event& noted, const Event& event, const char* text) {
    Status& status = *context.status;
    if (noted.happened != 0)
        return;
    status.last_heap_size = memlib::heap.size();
    noted = event;
    noted.happened = 1;
    noted.place = status.place;
    if (noted.place == Place::init)
        noted.request = no_request;
    else if (noted.place == Place::request || noted.place == Place::exit)
        noted.request = status.completed;
    else if (noted.place == Place::checkheap)
        noted.request = status.completed - 1;
    std::memcpy(noted.text.data(), text, strnlen(text, noted.text.size() - 1));
    if (context.job->watch.backtraces && noted.place != Place::driver)
        take_backtrace(noted.frames);
}

void report(Kind kind, const Event& event, const char* text) {
    note(kind, event, text);
    if (context.job->severities.is_error(kind))
        stop();
}

void stop() {
    answer();
    _exit(0);
}

void give_up(const char* what) {
    std::perror(what);
    _exit(1);
}

void* reserve(std::size_t bytes) {
    void* mapped =
        mmap(nullptr, bytes + 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED)
        give_up("cannot reserve memory");
    return mapped;
}

void begin_pass() {
    Status& status = *context.status;
    memlib::heap_kind->reset(context.job->check.refreshes_heap);
    ranges.begin_pass(false);
    context.is_checking = false;
    status.heap_before_reset = 0;
    status.completed = 0;
    status.finished = 0;
    status.events = {};
    std::memset(context.log, 0, context.requests.size() * sizeof(LogEntry));
}

void start_allocator() {
    context.status->place = Place::init;
    begin_probe(no_request);
    const bool started = context.calls.init(context.job->callee.recipe);
    end_probe();
    if (!started) {
        note(Kind::init_failed, {.value = memlib::heap.refused_increment()});
        stop();
    }
    fingerprint_globals();
    context.status->last_heap_size = context.status->initial_heap_size = memlib::heap.size();
    context.status->place = Place::driver;
}

} // namespace mdriver::child
