#pragma once

#include "mdriver/judge/outcome.hpp"

namespace mdriver {

/// Replays traces as the course's own driver does: one after another in one process, each with that driver's
/// payloads, then unfilled for its heap, then at full speed. So an allocator finds in its heap and its
/// globals what it would find there. The arguments must outlive it.
class StockSession {
public:
    StockSession(const Program& program, std::span<const Trace> traces, const Plan& plan,
                 int debug_level = 1);

    /// Traces must come in their order. After a failure, the next starts in a new process.
    TraceOutcome replay(std::size_t trace);

    /// The process, after a sound `replay`.
    Runner& runner() { return runner_.value(); }

private:
    const Program& program_;
    std::span<const Trace> traces_;
    const Plan& plan_;
    int debug_level_;
    std::optional<Runner> runner_;
};

/// Whether the course's own driver passes the trace, run alone.
bool passes_with_stock_fill(const Program& program, const Trace& trace, const Plan& plan);

} // namespace mdriver
