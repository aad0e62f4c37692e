#pragma once

// Follows a driver's `main` without running it, and keeps each value as a formula over the traces' figures.
// A value that cannot be followed is unknown, and so is everything that is made from it.

#include "mdriver/course/scoring.hpp"
#include "mdriver/detect/score/symbolic.hpp"
#include "mdriver/source/c_program.hpp"

namespace mdriver {

/// A call of `printf`, with any text that it was given already in place.
struct Printing {
    Symbolic condition; ///< It may name `errors`, `checkpoint`, `autograder` and `traces`.
    std::string format;
    std::vector<Symbolic> arguments;
};

struct DriverWalk {
    Formulas steps; ///< Each uses only those before it.
    std::vector<Printing> printed;
    std::map<std::string, Symbolic> variables; ///< Of `main`, at its end.
};

DriverWalk walk_driver(const CProgram& driver);

/// Whether a line that a driver prints is about the score.
bool speaks_of_score(std::string_view text);

} // namespace mdriver
