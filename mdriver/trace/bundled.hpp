#pragma once

#include "mdriver/trace/trace.hpp"

#include <optional>

namespace mdriver {

/// A list of traces that are built into the driver.
struct Suite {
    std::string name;
    std::string description;
    Strings traces;
};

/// The first is the default.
const std::vector<Suite>& bundled_suites();

std::optional<Trace> load_bundled_trace(std::string_view name);

} // namespace mdriver
