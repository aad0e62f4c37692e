#include "mdriver/evaluate/history.hpp"

#include "mdriver/build/built_in.hpp"
#include "mdriver/judge/gaps.hpp"

#include <cstring>

namespace mdriver {

std::shared_ptr<const History> record_history(const Program& program, const Trace& trace, Course course,
                                              const TraceOutcome& outcome) {
    const Finding* error = first_error(outcome.findings);
    const bool built_in = program.recipe.has_value();
    const bool is_second_pass = error != nullptr && error->kind == Kind::stale_state;
    Job job = job_for(program, trace, course);
    job.census.print_changes = built_in;
    course.limits.output = built_in ? 4 * GiB : 0;
    course.limits.hang_seconds = std::min(course.limits.hang_seconds, error != nullptr ? 0.25 : 1e9);
    Runner runner(built_in ? counting_program(program) : program, trace, job, course.limits);
    if (is_second_pass)
        runner.run(Step::check);
    runner.run(built_in ? Step::inspect : error != nullptr ? error->step : Step::check);

    Log log = runner.log();
    Log sound = log;
    if (error != nullptr && error->kind != Kind::forged_score) {
        log = log.first(std::min<std::size_t>(log.size(), error->event.request + 1));
        sound = log.first(std::min<std::size_t>(log.size(), error->event.request));
    }
    History history{job.heap.base, runner.status().initial_heap_size, {log.begin(), log.end()}};
    history.needless_growths = needless_growths(trace, sound, job.heap.base);
    if (const std::string bytes = runner.take_output(); built_in && !bytes.empty()) {
        history.changes.resize(bytes.size() / sizeof history.changes[0]);
        std::memcpy(history.changes.data(), bytes.data(), history.changes.size() * sizeof history.changes[0]);
    }
    return std::make_shared<const History>(std::move(history));
}

} // namespace mdriver
