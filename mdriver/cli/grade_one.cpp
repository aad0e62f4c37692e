#include "mdriver/cli/grade_one.hpp"

#include "mdriver/cli/console.hpp"
#include "mdriver/cli/grade_sandbox.hpp"
#include "mdriver/grade/measure/grader.hpp"
#include "mdriver/judge/forgery.hpp"
#include "mdriver/roster/collect.hpp"
#include "mdriver/sandbox/confinement.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/stopwatch.hpp"

namespace mdriver {
namespace {

// Shares of the platform's limit. The rest is for starting the container and unpacking.
constexpr double share_for_work = 0.82;
constexpr double share_for_result = 0.9;

/// Gives the platform exactly one result: the one that it is handed, or in the end that time ran out.
class ResultWriter {
public:
    explicit ResultWriter(const PlatformRun& run) : run_(run) {
        // In case this process is killed.
        if (!run.platform.reads_standard_output)
            write({"Not graded: the grader was stopped, perhaps for its time or memory. Please tell the "
                   "teacher.\n"});
        alarm_ = std::thread([this] { wait(); });
    }
    ResultWriter(const ResultWriter&) = delete;
    ResultWriter& operator=(const ResultWriter&) = delete;
    ~ResultWriter() { stop(); }

    void finish(const PlatformResult& result) {
        stop();
        write(result);
    }

    /// Autolab refuses a score, even a 0, under a name that the course does not have.
    void name_problem(const std::string& problem) {
        const std::lock_guard lock(mutex_);
        problem_ = problem;
    }

private:
    void write(PlatformResult result) const {
        result.problem = problem_;
        write_output(run_.platform.reads_standard_output ? "-" : run_.out / "results.json",
                     run_.platform.format(result));
    }

    void wait() {
        std::unique_lock lock(mutex_);
        if (wake_.wait_until(lock, seconds_from_now(share_for_result * run_.seconds),
                             [this] { return is_done_; }))
            return;
        write(out_of_time(run_.platform, run_.seconds));
        std::_Exit(success); // The children die with us.
    }

    void stop() {
        {
            const std::lock_guard lock(mutex_);
            is_done_ = true;
        }
        wake_.notify_one();
        if (alarm_.joinable())
            alarm_.join();
    }

    const PlatformRun& run_;
    std::string problem_ = Rubric().problem;
    std::mutex mutex_;
    std::condition_variable wake_;
    bool is_done_ = false;
    std::thread alarm_;
};

bool is_protected_by_owner(const Assignment& assignment, const fs::path& out) {
    std::vector<fs::path> secrets{assignment.course.file}; // It may hold the twins' seed.
    for (const Trace& trace : Traces(assignment.traces).subspan(assignment.public_traces))
        secrets.emplace_back(trace.path);
    return is_closed_to_children(secrets, {out, out / "results.json"});
}

StudentFiles read_submission(const fs::path& path, const fs::path& out, const Assignment& assignment) {
    const ScratchFolder staging;
    const Submission submission{.attempts = {{.entries = read_entries(path, staging.path(), out)}}};
    return find_student_files(submission, assignment.course.source_name, assignment.reserved_headers());
}

} // namespace

ExitCode grade_one(const PlatformRun& run, const std::function<Assignment()>& read_assignment) {
    const Stopwatch stopwatch;
    ResultWriter writer(run);
    bool may_tell_why = false; // Other messages can name a hidden trace.
    try {
        prepare_sandbox();
        const Assignment assignment = read_assignment();
        writer.name_problem(assignment.course.rubric.problem);
        may_tell_why = true;
        require_sandbox(run.allow_weak_sandbox, is_protected_by_owner(assignment, run.out));
        may_tell_why = false;
        writer.finish(
            grade_in_time(read_submission(run.submission, run.out, assignment), assignment,
                          share_for_work * run.seconds - stopwatch.seconds())
                .value_or(out_of_time(run.platform,
                                      std::min(run.seconds, assignment.course.limits.submission_seconds))));
        return success;
    } catch (const std::exception& error) {
        print_error("mdriver: " + defuse(error.what()) + "\n");
        writer.finish({formatted(
            "Not graded: the grader failed, which is no fault of this submission.\nFor the teacher: {}.\n",
            may_tell_why ? error.what() : "the grader's log has the cause")});
        return dynamic_cast<const InputError*>(&error) != nullptr ? bad_input : machine_failed;
    }
}

} // namespace mdriver
