#pragma once

#include "mdriver/grade/measure/assignment.hpp"
#include "mdriver/roster/student_files.hpp"

namespace mdriver {

/// A measurement, or the machine's fault if that kept coming back.
struct Verdict {
    std::optional<Measurement> measured;
    std::string fault;
};

/// Builds and runs submissions in the sandbox.
class Grader {
public:
    /// Throws MachineError if even a sound allocator cannot be graded here.
    explicit Grader(const Assignment& assignment);

    /// Checks them side by side, then times them one by one with nothing else running, or counts their work
    /// side by side. `done` gets each position and its verdict.
    void grade(const std::vector<SourceFiles>& batch,
               const std::function<void(std::size_t, const Verdict&)>& done) const;

private:
    class SubmissionRun;

    void try_sound_allocator() const;

    const Assignment& assignment_;
};

/// Keeps the driver's own files, for the rest of the run, where the sandbox's user can reach them. It must
/// come before any build.
void prepare_sandbox();

} // namespace mdriver
