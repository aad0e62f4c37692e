#pragma once

#include "mdriver/analysis/blame/replayer.hpp"
#include "mdriver/source/source_text.hpp"

namespace mdriver {

/// Adds to a finding the line of the allocator's source that is at fault, where a replay can show it.
class Blame {
public:
    Blame(const BuiltAllocator& allocator, Replayer& replayer);

    void find_line(Finding& finding, const Trace& trace);

    /// Looks for an earlier cause: a read of a payload, as of a tag that a block too small has no room for.
    void find_payload_read(Finding& finding, const Trace& trace);

    /// Looks for the read of memory that nobody had written.
    void find_fresh_read(Finding& finding, const Trace& trace);

    /// On a giant heap, looks for a size or an address that lost its upper bits.
    void find_narrowing(Finding& finding, const Trace& trace);

private:
    RequestIndex where_heaps_part(const Trace& trace, RequestIndex latest);
    void blame_store(Finding& finding, const Trace& trace);
    void blame_lost_data(Finding& finding, const Trace& trace);
    void blame_loop(Finding& finding, const Trace& trace);
    void blame_globals(Finding& finding, const Trace& trace);
    void accuse(Finding& finding, const Backtrace& backtrace, const std::string& what);
    [[nodiscard]] int loop_line(const SourceLocation& frame, int last_line);

    const BuiltAllocator& allocator_;
    const Interface& interface_;
    Replayer& replayer_;
    SourceText text_;
};

} // namespace mdriver
