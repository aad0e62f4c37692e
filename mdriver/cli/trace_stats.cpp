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

std::unique_ptr<Command> trace_stats_command() {
    return std::make_unique<Stats>();
}

} // namespace mdriver
