#pragma once

#include "mdriver/judge/report.hpp"
#include "mdriver/report/colour.hpp"

namespace mdriver {

/// The finding's sentence, details and hints, a line each.
std::string full_message(const Finding& finding);

/// The ERROR and WARNING lines. Every error has its line, and a fault is explained only the first time.
std::string format_findings(const Report& report, const Layout& layout, Colours colours = {});

/// The report's notes, with the failure at another width among them.
Strings notes_of(const Report& report);

} // namespace mdriver
