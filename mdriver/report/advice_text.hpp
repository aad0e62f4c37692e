#pragma once

#include "mdriver/report/colour.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/score/advice.hpp"
#include "mdriver/score/report.hpp"

namespace mdriver {

/// What `explain` prints for a valid report. With `verbose`, every trace's message.
std::string format_advice(const Report& report, const Advice& advice, bool verbose = false,
                          Colours colours = {});

/// The report, with its advice, its hot lines and each trace's causes.
Json advice_json(const Report& report, const Advice& advice);

} // namespace mdriver
