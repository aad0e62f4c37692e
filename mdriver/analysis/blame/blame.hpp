#pragma once

#include "mdriver/analysis/blame/replayer.hpp"
#include "mdriver/source/source_text.hpp"

namespace mdriver {

/// Adds to a finding the line of the allocator's source that is at fault, where a replay can show it.
class Blame {
public:
    Blame(const BuiltAllocator& allocator, Replayer& replayer, Finding& finding, const Trace& trace);

    void find_line();

    /// Looks for an earlier cause: a read of a payload, as of a tag that a block too small has no room for.
    void find_payload_read();

    /// Looks for the read of memory that nobody had written.
    void find_fresh_read();

    /// On a giant heap, looks for a size or an address that lost its upper bits.
    void find_narrowing();

private:
    std::optional<Replayer::Sighting> look_for(const Probe& probe) {
        return replayer_.probe(probe, finding_, trace_);
    }
    RequestIndex where_heaps_part(RequestIndex latest);
    void blame_store();
    void blame_lost_data();
    void blame_loop();
    void blame_globals();
    bool accuse_store(const Probe& store, const std::string& what);
    void accuse(const Backtrace& backtrace, const std::string& what);
    [[nodiscard]] int loop_line(const SourceLocation& frame, int last_line);

    const BuiltAllocator& allocator_;
    const Interface& interface_;
    Replayer& replayer_;
    Finding& finding_;
    const Trace& trace_;
    SourceText text_;
};

} // namespace mdriver
