#include "mdriver/runner/child/context.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

namespace mdriver::child {
namespace {

std::byte* map_shared(int descriptor, int protection, int flags) {
    const auto size = static_cast<std::size_t>(lseek(descriptor, 0, SEEK_END));
    void* mapped = mmap(nullptr, size, protection, flags | MAP_POPULATE, descriptor, 0);
    if (mapped == MAP_FAILED)
        give_up("cannot map the trace");
    close(descriptor);
    return static_cast<std::byte*>(mapped);
}

} // namespace

constinit Context context;

void connect_to_driver() {
    const std::byte* job = map_shared(job_descriptor, PROT_READ, MAP_PRIVATE);
    std::byte* status = map_shared(status_descriptor, PROT_READ | PROT_WRITE, MAP_SHARED);
    context.job = reinterpret_cast<const Job*>(job);
    context.requests = {reinterpret_cast<const Request*>(job + requests_offset), context.job->request_count};
    context.status = reinterpret_cast<Status*>(status);
    context.log = reinterpret_cast<LogEntry*>(status + log_offset);
}

Step next_step() {
    Step step{};
    ssize_t count = 0;
    while ((count = read(control_descriptor, &step, 1)) < 0 && errno == EINTR) {
    }
    if (count != 1)
        _exit(0);
    return step;
}

void answer() {
    if (write(control_descriptor, "", 1) != 1)
        _exit(0);
}

void note(Kind kind, const Event& event, const char* text) {
    Status& status = *context.status;
    Event& noted = status.events[static_cast<std::size_t>(kind)];
    if (noted.happened != 0)
        return;
    status.last_heap_size = memlib::heap.size();
    noted = event;
    noted.happened = 1;
    noted.place = status.place;
    if (noted.place == Place::init)
        noted.request = no_request;
    else if (noted.place == Place::request)
        noted.request = status.completed;
    else if (noted.place == Place::checkheap)
        noted.request = status.completed - 1;
    std::memcpy(noted.text.data(), text, strnlen(text, noted.text.size() - 1));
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
    if (memlib::heap.size() != 0)
        memlib::heap.reset();
    status.completed = 0;
    status.finished = 0;
    status.events = {};
    std::memset(context.log, 0, context.requests.size() * sizeof(LogEntry));
}

void start_allocator() {
    context.status->place = Place::init;
    if (!context.calls.init(context.job->recipe)) {
        note(Kind::init_failed, {.value = memlib::heap.refused_increment()});
        stop();
    }
    context.status->last_heap_size = context.status->initial_heap_size = memlib::heap.size();
    context.status->place = Place::driver;
}

} // namespace mdriver::child
