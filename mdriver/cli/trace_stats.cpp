#include "mdriver/report/trace_stats.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/setup.hpp"

namespace mdriver {
namespace {

class Stats final : public Command {
public:
    Flags flags() override { return {{"traces", &paths_, "FILE", "The traces", true}}; }

    int run() override {
        const Course course = LabFolder("").course("", {});
        for (const std::string& path : paths_) {
            const TraceSet set = load_traces(course, {path}, "");
            print_trace_notes(set);
            print_out((&path == paths_.data() ? "" : "\n") + format_trace_stats(set.traces[0]));
        }
        return success;
    }

private:
    Strings paths_;
};

} // namespace

const CommandEntry trace_stats_command{
    "trace stats",
    "Describe a trace",
    make<Stats>,
    {{"mdriver trace stats ls.rep", "Its sizes, lifetimes and peak"},
     {"mdriver trace stats cc1.rep perl.rep", "The same for two bundled traces"}}};

} // namespace mdriver
