#pragma once

#include "mdriver/evaluate/evaluation.hpp"

#include <map>

namespace mdriver {

/// What every submission is graded by.
struct Assignment {
    Plan plan;
    std::vector<Trace> traces; ///< The public ones first.
    std::size_t public_traces = 0;
    Strings flags;
    int bits = 0;
    std::string compiler;
    std::map<std::string, std::string>
        support; ///< The course's files, for a student who sends none of the name.
    std::map<std::string, std::string> headers; ///< The course's own.
    EvaluationOptions options;

    std::string conditions;          ///< From `conditions_of`.
    std::string released_conditions; ///< From `released_conditions_of`.
    const Course& course = plan.course;

    [[nodiscard]] double most_points() const;

    /// The names that a student's files may not replace.
    [[nodiscard]] Strings reserved_headers() const;
};

/// `traces` are the public ones. Throws InputError.
Assignment make_assignment(Course course, std::vector<Trace> traces, const EvaluationOptions& options);

} // namespace mdriver
