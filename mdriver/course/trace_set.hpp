#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/trace/trace.hpp"

namespace mdriver {

/// The traces of a run.
struct TraceSet {
    std::vector<Trace> traces;
    std::string folder; ///< Where a default list was read; empty for named files and bundled traces.
    std::string suite;  ///< The bundled suite, if that is what runs.
    Strings notes;      ///< What was used in place of what was asked for.
};

/// `files` (-f) if there are any, else the traces in `folder` (-t, which may name a bundled suite), else
/// the course's. Throws InputError.
TraceSet load_traces(const Course& course, const Strings& files, const std::string& folder);

/// Throws InputError if there is none of that name.
TraceSet load_bundled_suite(const std::string& name);

/// The course's giant traces, which lie with its `ordinary` ones, or else the bundled ones. Throws
/// InputError.
std::vector<Trace> load_giant_traces(const Course& course, const TraceSet& ordinary);

/// The course's traces that students do not have. Throws InputError.
std::vector<Trace> load_hidden_traces(const Course& course);

} // namespace mdriver
