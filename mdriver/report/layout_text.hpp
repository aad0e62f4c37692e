#pragma once

// A report in its edition's own words, from the templates in `Layout`.

#include "mdriver/score/report.hpp"

namespace mdriver {

/// The table of traces with its total. `tabs` gives the layout of -T.
std::string format_results(const Report& report, const Layout& layout, bool tabs = false);

/// A score line with its line break, or nothing for an empty template. `timed_libc_kops` comes from -l.
std::string format_score_line(const std::string& line, const Report& report, Figure timed_libc_kops = {});

/// The lines that give the score, from the template that fits this report.
std::string format_score_lines(const Layout& layout, const Report& report, Figure libc_kops = {});

/// Throws InputError if a template of the course cannot be filled in.
void require_usable_layout(const Course& course);

} // namespace mdriver
