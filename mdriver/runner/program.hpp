#pragma once

#include "mdriver/runner/plan.hpp"
#include "mdriver/runner/protocol.hpp"
#include "mdriver/trace/trace.hpp"

#include <optional>

namespace mdriver {

/// A runner with an allocator in it.
struct Program {
    fs::path path;
    int bits = 64;
    bool low_heap = false; ///< 32-bit code needs it, and 64-bit code that stands in for it gets it.
    std::optional<allocators::Recipe> recipe; ///< For a built-in.
    fs::path preload;                         ///< A peer's library.
    bool keeps_pages = false; ///< A peer that is told to give no memory back, so that it pays no page faults.

    bool metered = false; ///< It counts its work.

    memlib::Kind heap_kind = memlib::Kind::sbrk; ///< What it was built for.
    Interface interface;                         ///< That of its course, with what its build shows.

    [[nodiscard]] bool uses_simulated_heap() const { return !recipe || !allocators::is_peer(recipe->family); }
};

/// The job for a checked pass of `trace` under the course's rules.
Job job_for(const Program& program, const Trace& trace, const Plan& plan);

/// Payloads and a heap as the edition's stock driver has them.
void use_stock_fill(Job& job, const Course& course);

} // namespace mdriver
