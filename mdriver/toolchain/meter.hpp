#pragma once

#include <string>
#include <string_view>

namespace mdriver {

struct Metered {
    std::string assembly;
    std::string
        uncountable; ///< The first statement whose work the count may miss, or that could change the count.
};

/// x86-64 assembly that adds its work to the runner's `Counters`, and that calls the model of a processor if
/// `count_model` has one. Nothing else about the code changes.
Metered meter(std::string_view assembly, int count_model);

/// A function called `name` that adds `length` to the work of the library, and goes on to `target`.
std::string charged_function(std::string_view name, int length, std::string_view target);

} // namespace mdriver
