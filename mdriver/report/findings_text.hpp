#pragma once

#include "mdriver/report/colour.hpp"
#include "mdriver/score/report.hpp"

namespace mdriver {

/// The finding's sentence, details and hints, a line each.
std::string full_message(const Finding& finding);

/// The ERROR and WARNING lines. Every error has its line, and a fault is explained only the first time.
std::string format_findings(const Report& report, const Layout& layout, Colours colours = {});

/// The report's notes, with the failure at another width among them.
Strings notes_of(const Report& report);

/// The start of a sentence that ends with the points.
inline const char* reason_for_penalty(const Report& report) {
    return has_kind(report.findings, Kind::giant_failed) ? "Failing on the emulated heap costs"
                                                         : "Global variables cost";
}

} // namespace mdriver
