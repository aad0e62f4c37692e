#include "mdriver/capture/import.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/trace_output.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

class Import final : public Command {
public:
    Flags flags() override {
        Flags flags{
            {"log", &path_, "FILE", "The log, which may be compressed", true},
            {"--format", &format_, "mtrace|valgrind|heaptrack|script", "Default: told from its contents"}};
        append(flags, output_.flags());
        append(flags, output_.capture_flags());
        return flags;
    }

    int run() override {
        output_.check();
        Capture capture = import_log(path_, format_, output_.capture_options());
        std::string remarks = capture.cut_short ? " Later requests were left out." : "";
        if (capture.unmatched + capture.lost_frees > 0)
            remarks +=
                formatted(" Dropped {}, and supplied {}.", count_of(capture.unmatched, "unmatched event"),
                          count_of(capture.lost_frees, "lost free"));
        output_.write(std::move(capture.trace), remarks);
        return success;
    }

private:
    TraceOutput output_;
    std::string path_, format_;
};

} // namespace

const CommandEntry trace_import_command{
    "trace import",
    "Make a trace of an mtrace, valgrind or heaptrack log, or a script",
    make<Import>,
    {{"mdriver trace import mtrace.log -o program.rep", "Tell the log's format from its contents"},
     {"mdriver trace import mixed.script --format script -o mixed.rep",
      "Convert one of Stanford's scripts"}}};

} // namespace mdriver
