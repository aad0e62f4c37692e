#pragma once

#include "mdriver/runner/program.hpp"
#include "mdriver/runner/shared_file.hpp"
#include "mdriver/runner/watchdog.hpp"
#include "mdriver/sandbox/captured_output.hpp"
#include "mdriver/sandbox/process.hpp"

#include <functional>
#include <span>

namespace mdriver {

using Log = std::span<const LogEntry>;

/// How a step ended.
struct Ending {
    enum class How : std::uint8_t { answered, died, overran, abandoned };

    How how = How::answered;
    int status = 0; ///< If it died, as `waitpid` gives it.
    Overrun overrun = Overrun::hang;
};

/// The job and the requests as a file, for a runner under a debugger.
std::string job_file(const Job& job, const Trace& trace);

/// One process that replays one trace, a step at a time. Whatever the allocator does, `run` returns.
class Runner {
public:
    /// `trace` must outlive it. Throws MachineError if the process cannot get ready. No code of the
    /// allocator's has run by then.
    Runner(const Program& program, const Trace& trace, const Job& job, const Plan& plan);

    /// During a long step `worth_finishing` is asked now and then. Unless the runner answers, it is dead.
    Ending run(Step step, const std::function<bool()>& worth_finishing = {});

    /// Goes on to another trace in the same process. Both jobs must be a stock driver's, with the same
    /// `most_requests`. Returns false if the process is past that.
    bool load(const Trace& trace, const Job& job);

    [[nodiscard]] const Trace& trace() const { return *trace_; }
    [[nodiscard]] const Plan& plan() const { return plan_; }
    [[nodiscard]] const Job& job() const { return job_; }
    [[nodiscard]] const Interface& interface() const { return interface_; }
    [[nodiscard]] const Status& status() const { return *reinterpret_cast<const Status*>(shared_.bytes()); }

    /// The `ActionBuffer`, `Survey` or `Profile` that the job asks for.
    template <class Record>
    [[nodiscard]] const Record& record() const {
        return *reinterpret_cast<const Record*>(shared_.bytes() + record_offset(job_));
    }

    /// Of a metered allocator, for its last timed pass.
    [[nodiscard]] const Counters& counters() const {
        return *reinterpret_cast<const Counters*>(counters_->bytes());
    }

    /// The entries so far.
    [[nodiscard]] Log log() const;

    /// What the allocator is charged for after a request of the log, by the runner's word.
    [[nodiscard]] std::uint64_t held_after(RequestIndex request) const;

    /// The writable memory of its process, by the kernel's word. 0 where the kernel does not say.
    [[nodiscard]] std::uint64_t writable_bytes() const;

    /// Whether the last replay got to the end of the trace.
    [[nodiscard]] bool finished() const;

    [[nodiscard]] double cpu_seconds() const { return clock_.seconds(); }

    /// A time on the clock that times passes.
    [[nodiscard]] double now() const;

    /// What it has printed since the last call.
    std::string take_output();

private:
    Process start(const Program& program, const Trace& trace);
    Ending wait(const std::function<bool()>& worth_finishing, const Patience& patience);
    Ending end(Ending ending);

    const Trace* trace_;
    Job job_;
    Interface interface_;
    Plan plan_;
    SharedFile shared_;
    std::optional<SharedFile> counters_;
    Descriptor control_;
    Process process_;
    CpuClock clock_;
    CapturedOutput output_;
};

} // namespace mdriver
