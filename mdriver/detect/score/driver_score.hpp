#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/source/c_program.hpp"

namespace mdriver {

/// The score that a driver's source prints.
struct DriverScore {
    /// Text and figures in turn. A figure is one of `results`.
    struct Piece {
        std::string text; ///< Or the figure's format, such as ".1f".
        std::string figure;
    };
    using Lines = std::vector<Piece>;

    Formulas results; ///< They include `index` and `points`.
    Lines score, checkpoint_score, invalid_score, script;
    bool names_its_index = false; ///< Otherwise `index` is only the last figure that it prints.
};

/// Nothing if it prints no score, or one that cannot be followed back to the traces' figures.
std::optional<DriverScore> read_driver_score(const CProgram& driver);

/// The lines as an output template. `field_of` gives the field for a figure.
std::string template_of(const DriverScore::Lines& lines,
                        const std::function<std::string(const std::string&)>& field_of);

/// The keys of a course file that scores as the driver does.
Settings settings_for(const DriverScore& score);

} // namespace mdriver
