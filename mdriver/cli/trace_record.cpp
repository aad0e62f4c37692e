#include "mdriver/capture/record.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/console.hpp"
#include "mdriver/cli/trace_output.hpp"
#include "mdriver/support/errors.hpp"

#include <sys/wait.h>

namespace mdriver {
namespace {

class Record final : public Command {
public:
    Flags flags() override {
        Flags flags{{"program", &command_, "PROGRAM", "After --, the program and its arguments", true},
                    {"--only", &only_, "NAME", "Record only the processes of this name, such as cc1"}};
        append(flags, output_.flags());
        append(flags, output_.capture_flags());
        return flags;
    }

    int run() override {
        if (output_.is_standard_output())
            throw InputError("give the trace a name with -o, as standard output is the program's");
        output_.check();
        RecordedProgram recording = record(command_, only_, output_.capture_options());
        std::string remarks = recording.capture.cut_short ? " Later requests were left out." : "";
        if (recording.processes > 1)
            remarks += formatted(" It holds {} processes; --only picks by name.", recording.processes);
        if (recording.capture.trace.requests.empty())
            print_error("The program allocated nothing, so no trace was written.\n");
        else
            output_.write(std::move(recording.capture.trace), remarks);
        return WIFEXITED(recording.status) ? WEXITSTATUS(recording.status) : 128 + WTERMSIG(recording.status);
    }

private:
    TraceOutput output_;
    Strings command_;
    std::string only_;
};

} // namespace

const CommandEntry trace_record_command{
    "trace record",
    "Record what a program allocates",
    make<Record>,
    {{"mdriver trace record -o ls.rep -- ls -l /usr", "Record one run of ls"},
     {"mdriver trace record --max-requests 50 --free-all -o start.rep -- ls /usr",
      "Keep its first 50 requests, and free what is left"}}};

} // namespace mdriver
