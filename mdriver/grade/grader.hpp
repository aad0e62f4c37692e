#pragma once

#include "mdriver/evaluate/evaluation.hpp"
#include "mdriver/roster/student_files.hpp"

#include <map>

namespace mdriver {

/// What every submission is graded by.
struct Assignment {
    Course course;
    std::vector<Trace> traces; ///< The public ones first.
    std::size_t public_traces = 0;
    Strings flags;
    int bits = 0;
    std::string compiler;
    std::map<std::string, std::string>
        support; ///< The course's files, for a student who sends none of the name.
    std::map<std::string, std::string> headers; ///< The course's own.
    EvaluationOptions options;
    std::string fingerprint; ///< Changes with anything that could change a result.

    /// The names that a student's files may not replace.
    [[nodiscard]] Strings reserved_headers() const;
};

/// `command_line` holds the flags that changed the course. Throws InputError.
Assignment make_assignment(Course course, std::vector<Trace> public_traces, const EvaluationOptions& options,
                           const std::string& command_line);

/// A report, or the fault of the machine's that kept coming back.
struct Verdict {
    std::optional<Report> report;
    std::string fault;
};

/// Builds and runs submissions in the sandbox.
class Grader {
public:
    /// Throws MachineError if even a sound allocator cannot be graded here.
    explicit Grader(const Assignment& assignment);

    /// Checks them side by side, then times them one by one with nothing else running. `done` gets each
    /// position and its verdict.
    void grade(const std::vector<const StudentFiles*>& batch,
               const std::function<void(std::size_t, const Verdict&)>& done) const;

private:
    class Sitting;

    void try_sound_allocator() const;

    const Assignment& assignment_;
};

/// Keeps the driver's own files, for the rest of the run, where the sandbox's user can reach them. It must
/// come before any build.
void prepare_sandbox();

} // namespace mdriver
