#include "mdriver/cli/command.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/advice_text.hpp"
#include "mdriver/report/findings_text.hpp"
#include "mdriver/support/errors.hpp"

#include <nlohmann/json.hpp>

#include <unistd.h>

namespace mdriver {
namespace {

class Explain final : public Command {
public:
    Flags flags() override {
        Flags flags{
            {"subject", &named_, "ALLOCATOR", "A file or a built-in spec. Default: as for mdriver alone"},
            {"-v,-V", &verbose_, "",
             "Say what happened on every trace, not only on the worst for each cause"},
            {"--json", &json_, "FILE",
             "Also write the report and the advice as JSON; - for standard output"}};
        append(flags, setup_.allocator_flags());
        append(flags, setup_.course_flags());
        append(flags, setup_.measuring_flags());
        return flags;
    }

    int run() override {
        require_output(json_);
        Setup setup = named_.empty() ? setup_.for_one() : setup_.for_several(named_);
        if (setup.subjects.size() > 1)
            throw InputError("explain takes one allocator; `mdriver compare` runs several");
        if (setup.course.rules.advice == Advising::off)
            throw InputError("this course has turned advice off, with rules.advice");
        setup.options.advice = true;
        setup.options.may_hurry = !setup.subjects[0].is_built_in();
        setup.options.lines_at_full_marks = !json_.empty();
        print_trace_notes(setup.traces);
        const Report report = evaluate_with_progress(setup)[0];
        const Advice advice = report.valid() ? advise(report, setup.course) : Advice();

        const auto print = json_ == "-" ? print_error : print_out;
        const Colours colours = colours_for(json_ == "-" ? STDERR_FILENO : STDOUT_FILENO);
        if (!report.valid()) {
            print_allocator_output(report);
            print(format_findings(report, setup.course.layout, colours) +
                  "An allocator must pass every trace before its score can be explained.\n");
        } else {
            print(report.score.doubt.empty() ? "" : "Warning: " + defuse(report.score.doubt) + ".\n");
            print(format_advice(report, advice, verbose_, colours));
        }
        if (!json_.empty())
            write_output(json_, dump(advice_json(report, advice)));
        return report.valid() ? success : allocator_failed;
    }

private:
    SetupFlags setup_;
    Strings named_;
    std::string json_;
    bool verbose_ = false;
};

} // namespace

const CommandEntry explain_command{
    "explain",
    "Say where a sound allocator loses points, and what to change",
    make<Explain>,
    {{"mdriver explain", "Advice for the mm.c in this folder"},
     {"mdriver explain explicit -f binary.rep", "Advice for a built-in allocator on one trace"}}};

} // namespace mdriver
