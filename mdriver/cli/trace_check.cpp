#include "mdriver/cli/command.hpp"
#include "mdriver/cli/console.hpp"
#include "mdriver/trace/reader.hpp"

namespace mdriver {
namespace {

class Check final : public Command {
public:
    Flags flags() override { return {{"traces", &paths_, "FILE", "The traces", true}}; }

    int run() override {
        int code = success;
        for (const std::string& path : paths_) {
            const TraceProblems problems = find_trace_problems(path);
            for (const std::string& error : problems.errors)
                print_out(printable(error) + "\n");
            for (const std::string& warning : problems.warnings)
                print_out(printable(warning) + " (a warning)\n");
            print_out(printable(path) + ": " +
                      (problems.errors.empty() ? "valid" : count_of(problems.errors.size(), "error")) + "\n");
            code = problems.errors.empty() ? code : bad_input;
        }
        return code;
    }

private:
    Strings paths_;
};

} // namespace

const CommandEntry trace_check_command{"trace check",
                                       "List every problem in a trace",
                                       make<Check>,
                                       {{"mdriver trace check ls.rep", "Check one trace"},
                                        {"mdriver trace check *.rep", "Check all in this folder"}}};

} // namespace mdriver
