#pragma once

#include "mdriver/analysis/blame/debug_info.hpp"
#include "mdriver/judge/pass.hpp"
#include "mdriver/toolchain/build.hpp"

#include <map>

namespace mdriver {

/// An allocator to look into. A built-in has no files.
struct BuiltAllocator {
    const Sources& sources;
    const Course& home; ///< What it is built with.
    int bits;
    const Build& build;

    [[nodiscard]] const Program& program() const { return build.program.value(); }
};

/// Makes failures happen again, in builds that have line numbers.
class Replayer {
public:
    struct Sighting {
        Event event;
        std::vector<Backtrace> backtraces; ///< One, or a loop's samples. None is empty.
    };

    Replayer(const BuiltAllocator& allocator, const Plan& plan, int debug_level);

    /// It has no program if it cannot be made.
    const Build& build(Debugging debugging);

    /// What a probe sees on the way to `finding`. An empty probe sees where the finding itself happens.
    std::optional<Sighting> probe(const Probe& probe, const Finding& finding, const Trace& trace);

    /// No replay goes on for longer than this from now, not counting builds.
    void allow_seconds(double seconds);

    /// The verdict is in, so replays of this trace wait less for a hang, unless its blocks are slow to fill.
    void set_patience_for(const Trace& trace);

    [[nodiscard]] const Plan& plan() const { return plan_; }

private:
    std::optional<Sighting> replay(const Probe& probe, const Finding& finding, const Trace& trace,
                                   Debugging debugging);

    const BuiltAllocator& allocator_;
    Plan plan_;
    int debug_level_;
    double hang_seconds_;
    std::optional<std::chrono::steady_clock::time_point> last_moment_;
    std::map<Debugging, Build> builds_;
};

} // namespace mdriver
