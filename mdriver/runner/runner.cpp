#include "mdriver/runner/runner.hpp"

#include "mdriver/runner/clocks.hpp"
#include "mdriver/sandbox/filters.hpp"
#include "mdriver/support/errors.hpp"

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>

namespace mdriver {
namespace {

constexpr int look_milliseconds = 20;

template <class Item>
std::string_view bytes_of(const Item* items, std::size_t count) {
    return {reinterpret_cast<const char*>(items), count * sizeof(Item)};
}

bool is_backed_up(int pipe) {
    int waiting = 0;
    return ioctl(pipe, FIONREAD, &waiting) == 0 && waiting >= 4096;
}

Job with_filter(Job job, const Plan& plan) {
    const Filter filter = plan.sandboxed ? allocator_filter(!job.severities.is_error(Kind::forbidden_call),
                                                            job.heap.cost != memlib::GrowthCost::none ||
                                                                job.heap.kind != memlib::Kind::sbrk)
                                         : Filter();
    if (filter.size() > job.filter.size())
        throw MachineError("the sandbox's filter of system calls is too long");
    std::copy(filter.begin(), filter.end(), job.filter.begin());
    job.filter_size = filter.size();
    return job;
}

Confinement confinement_for(const Program& program, const Job& job, const Plan& plan) {
    // The runner's own reservations: the heap's slack, the stack's guard, the trace and the log.
    const std::uint64_t heap = job.heap.kind == memlib::Kind::giant ? 2 * job.heap.budget : job.heap.limit;
    const std::uint64_t reserved = heap + heap / 1024 + 256 * MiB + record_size(job) +
                                   4 * std::uint64_t{job.watch.surveying.heap_size} +
                                   96 * std::uint64_t{job.most_requests} +
                                   (job.heap.cost == memlib::GrowthCost::sbrk ? job.heap.limit : 0);
    // The watchdog acts first, and can say more. This is in case the driver itself is stuck.
    return {.readable = {program.path},
            .address_space = reserved + plan.course.limits.memory,
            .cpu_seconds = 2 * plan.course.limits.submission_seconds};
}

std::string why_not_started(const Ending& ending, const std::string& output) {
    if (!trim(output).empty())
        return printable(trim(output));
    if (ending.how != Ending::How::died)
        return "it never became ready";
    return WIFSIGNALED(ending.status) ? formatted("it was ended by signal {}", WTERMSIG(ending.status))
                                      : formatted("it exited with status {}", WEXITSTATUS(ending.status));
}

} // namespace

std::string job_file(const Job& job, const Trace& trace) {
    std::string bytes(bytes_of(&job, 1));
    bytes.resize(requests_offset);
    return bytes.append(bytes_of(trace.requests.data(), trace.requests.size()));
}

Runner::Runner(const Program& program, const Trace& trace, const Job& job, const Plan& plan)
    : trace_(&trace), job_(with_filter(job, plan)), interface_(program.interface), plan_(plan),
      shared_(record_offset(job) + record_size(job)), process_(start(program, trace)), clock_(process_.id()),
      output_(plan.most_output) {
    constexpr double patience = 120;
    const Ending ending = wait({}, {.hang_seconds = patience, .blocked_seconds = patience});
    if (ending.how != Ending::How::answered || status().place == Place::setup)
        throw MachineError("the process for the allocator did not start: " +
                           why_not_started(ending, take_output()));
}

Ending Runner::run(Step step, const std::function<bool()>& worth_finishing) {
    if (step == Step::time && counters_)
        counters_->clear(sizeof(Counters));
    send(control_.get(), &step, 1, MSG_NOSIGNAL | MSG_DONTWAIT);
    Patience patience = static_cast<const Patience&>(plan_);
    if (step == Step::prepare || step == Step::idle) // Only the allocator's own steps can be late.
        patience.deadline.reset();
    return wait(worth_finishing, patience);
}

bool Runner::load(const Trace& trace, const Job& job) {
    trace_ = &trace;
    job_ = job;
    // The allocator may have made its process deaf.
    const timeval patience{.tv_sec = 10};
    setsockopt(control_.get(), SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    const std::string message = static_cast<char>(Step::load) + job_file(job, trace);
    for (std::string_view rest = message; !rest.empty();) {
        const ssize_t count = send(control_.get(), rest.data(), rest.size(), MSG_NOSIGNAL);
        if (count <= 0)
            return false;
        rest.remove_prefix(static_cast<std::size_t>(count));
    }
    return wait({}, plan_).how == Ending::How::answered;
}

Log Runner::log() const {
    return {reinterpret_cast<const LogEntry*>(shared_.bytes() + log_offset),
            std::min(RequestIndex{status().completed}, job_.request_count)};
}

std::uint64_t Runner::held_after(RequestIndex request) const {
    if (job_.heap.kind != memlib::Kind::pages)
        return log()[request].heap_size;
    const auto* counts = reinterpret_cast<const std::uint64_t*>(shared_.bytes() + page_counts_offset(job_));
    return std::min(counts[request], job_.heap.limit / page_size) * page_size;
}

std::uint64_t Runner::writable_bytes() const {
    constexpr std::size_t data_field = 5;
    const fs::path file = formatted("/proc/{}/statm", process_.id());
    const Strings fields = is_file(file) ? words(read_file(file)) : Strings();
    return fields.size() > data_field ? parse_count(fields[data_field]).value_or(0) * getpagesize() : 0;
}

bool Runner::finished() const {
    return status().finished != 0 && log().size() == job_.request_count;
}

double Runner::now() const {
    return timekeeping().by == Timekeeping::By::cpu ? cpu_seconds() : timekeeping().now();
}

std::string Runner::take_output() {
    output_.read_from(process_.output());
    return std::exchange(output_, CapturedOutput(plan_.most_output)).text();
}

Process Runner::start(const Program& program, const Trace& trace) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        throw MachineError(with_reason("cannot make a socket"));
    control_ = Descriptor(ends[0]);
    const Descriptor far_end(ends[1]);
    const Descriptor job = sealed_file(bytes_of(&job_, 1), requests_offset,
                                       bytes_of(trace.requests.data(), trace.requests.size()));
    Launch launch{.command = {program.path},
                  .descriptors = {far_end.get(), job.get(), shared_.descriptor()},
                  .fixed_addresses = true};
    if (program.metered)
        launch.descriptors.push_back(counters_.emplace(sizeof(Counters)).descriptor());
    if (!program.preload.empty())
        launch.environment.push_back("LD_PRELOAD=" + program.preload.string());
    if (program.keeps_pages)
        append(launch.environment,
               {"GLIBC_TUNABLES=glibc.malloc.trim_threshold=0x7fffffffffff:glibc.malloc.mmap_max=0",
                "MALLOC_CONF=dirty_decay_ms:-1,muzzy_decay_ms:-1,oversize_threshold:0",
                "TCMALLOC_RELEASE_RATE=0", "MIMALLOC_ALLOW_DECOMMIT=0", "MIMALLOC_PAGE_RESET=0",
                "MIMALLOC_PURGE_DELAY=-1"});
    if (plan_.sandboxed)
        launch.confinement = confinement_for(program, job_, plan_);
    return Process(launch);
}

Ending Runner::wait(const std::function<bool()>& worth_finishing, const Patience& patience) {
    Watchdog watchdog(process_.id(), clock_, patience);
    std::array<pollfd, 2> waiting{{{control_.get(), POLLIN, 0}, {process_.output(), POLLIN, 0}}};
    for (Stopwatch since_look;;) {
        // A closed descriptor is not yet an end, since an allocator may close it and go on.
        const bool closed = waiting[0].fd < 0;
        poll(waiting.data(), waiting.size(), closed ? 1 : look_milliseconds);
        if (waiting[1].revents != 0 && !output_.read_from(process_.output()))
            waiting[1].fd = -1;
        if (char answer = 0; waiting[0].revents != 0) {
            if (read(control_.get(), &answer, 1) == 1)
                return {};
            waiting[0].fd = -1;
        }
        const bool due = since_look.seconds() * 1000 >= look_milliseconds;
        if ((closed || due) && process_.has_ended() && (closed || poll(waiting.data(), 1, 0) == 0))
            return end({Ending::How::died});
        if (!due)
            continue;
        since_look = {};
        const std::uint64_t progress = std::uint64_t{status().beats} << 32 | status().completed;
        if (const auto overrun = watchdog.look(progress, is_backed_up(process_.output())))
            return end({.how = Ending::How::overran, .overrun = *overrun});
        if (worth_finishing && !worth_finishing())
            return end({Ending::How::abandoned});
    }
}

Ending Runner::end(Ending ending) {
    ending.status = process_.finish();
    return ending;
}

} // namespace mdriver
