// `mdriver` with no command: the stock drivers' job.

#include "mdriver/cli/command.hpp"
#include "mdriver/cli/next_step.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/report/run_text.hpp"
#include "mdriver/support/format.hpp"

#include <unistd.h>

namespace mdriver {
namespace {

class ScoreCommand final : public Command {
public:
    Flags flags() override {
        Flags flags = grouped(
            "What is printed",
            {{"-v", &verbose_, "", "Print a row for each trace"},
             {"-V", &very_verbose_, "", "Also say what is being run"},
             {"--verbosity", &verbosity_, "N", "0 is neither, 1 is -v and 2 is -V. It may be written -v N"},
             {"-a", &no_team_, "", "Do not print the team"},
             {"-g,-A", &script_, "", "Print the edition's lines for grading scripts"},
             {"-T", &tabs_, "", "Separate the table's columns by tabs"},
             {"--json", &json_, "FILE", "Also write the report as JSON. With -, print only that"}});
        append(flags, grouped("What else runs",
                              {{"-c", &checked_files_, "FILE", "Check this trace without timing it"},
                               {"-l", &libc_, "", "Also run the C library's malloc"},
                               {"--deduct", &deduct_, "",
                                "Also check the giant traces, and deduct for a failure as `grade` does"},
                               {"--penalty", &setup_.giant_penalty, "POINTS",
                                "What --deduct takes, in place of the course's figure"}}));
        append(flags, setup_.allocator_flags());
        append(flags, setup_.course_flags());
        append(flags, setup_.measuring_flags());
        return flags;
    }

    int run() override {
        require_output(json_);
        append(setup_.trace_files, checked_files_);
        setup_.times_libc = libc_ && checked_files_.empty();
        Setup setup = setup_.for_one();
        setup.options.timed &= checked_files_.empty();
        // A student is warned of whatever `grade` would withhold.
        setup.options.audits = setup.options.timed && !setup.subjects[0].is_built_in();
        setup.options.twins |=
            setup.options.audits && !setup.course.twins.scored && tuning_costs_the_score(setup.course);
        setup.options.may_hurry = !setup.subjects[0].is_built_in() && !libc_;

        if (deduct_)
            add_giant_traces(setup);
        else if (!setup.course.giants.names.empty() && setup.options.timed && setup_.trace_files.empty() &&
                 !script_)
            setup.traces.notes.emplace_back(
                "the graded score also needs the giant traces, which `mdriver --emulate` checks");
        const bool with_libc = libc_ && setup.options.timed;
        if (with_libc)
            setup.subjects.push_back(built_in_subject("libc"));
        TextOptions text = text_options(setup);
        const auto print = json_ == "-" ? print_error : print_out;

        print_trace_notes(setup.traces);
        print(defuse(introduction(setup, text.verbosity)));
        const std::vector<Report> reports = evaluate_with_progress(setup);
        print_allocator_output(reports[0]);
        if (const Finding* error = first_error(reports[0].findings);
            error != nullptr && error->trace && !setup.subjects[0].is_built_in())
            if (const std::string next = next_command(*error, setup.traces.traces[*error->trace]);
                !next.empty())
                text.next = next + setup_.repeated(error->shows_with_stock_fill);
        print(format_run(reports[0], with_libc ? &reports[1] : nullptr, setup.course, text));
        if (reports[0].valid() && setup.options.timed && !script_ && !tabs_ && json_ != "-" &&
            setup.course.rules.advice != Advising::off && isatty(STDOUT_FILENO) != 0)
            print(defuse(formatted("To see where the points went: mdriver explain{}{}{}\n", setup_.repeated(),
                                   setup_.repeated_traces(), setup_.repeated_measuring())));
        if (!json_.empty())
            write_output(json_, format_json(reports[0]));
        return reports[0].valid() || script_ ? success : allocator_failed;
    }

private:
    [[nodiscard]] TextOptions text_options(const Setup& setup) const {
        int verbosity = verbose_ || setup.course.layout.table_by_default ? 1 : 0;
        if (!verbosity_.empty())
            verbosity = static_cast<int>(count_from(verbosity_, "-v", 0, 9));
        return {.verbosity = very_verbose_ ? 2 : verbosity,
                .team = !no_team_,
                .tabs = tabs_,
                .script = script_,

                .colours = script_ ? Colours{} : colours_for(json_ == "-" ? STDERR_FILENO : STDOUT_FILENO)};
    }

    static std::string introduction(const Setup& setup, int verbosity) {
        std::string text;
        if (!setup.traces.folder.empty())
            text += formatted("Using default tracefiles in {}\n", printable(setup.traces.folder));
        if (!setup.traces.suite.empty())
            text += formatted("Using the bundled {} traces\n", setup.traces.suite);
        if (verbosity < 2)
            return text;
        const Subject& subject = setup.subjects[0];
        text += formatted("\nTesting mm malloc: {}, edition {}{}\n", printable(subject.name),
                          setup.course.edition +
                              (setup.course.preset.empty() ? "" : " (" + setup.course.preset + ")"),
                          subject.sources.bits != 0 ? formatted(", {} bits", subject.sources.bits) : "");
        for (const Trace& trace : setup.traces.traces)
            text += formatted("Reading tracefile: {}\n", printable(trace.name));
        return text + "Checking mm_malloc for correctness, efficiency, and performance.\n";
    }

    SetupFlags setup_;
    Strings checked_files_;
    std::string verbosity_, json_;
    bool verbose_ = false, very_verbose_ = false, libc_ = false, no_team_ = false, script_ = false,
         tabs_ = false, deduct_ = false;
};

} // namespace

const CommandEntry score_command{
    "",
    "Check and score an allocator for the CS:APP malloc lab",
    make<ScoreCommand>,
    {{"mdriver -V", "Check and score the mm.c in this folder, with a row for each trace"},
     {"mdriver -D -f short1.rep", "Run one short trace, and check the whole heap after every request"}}};

} // namespace mdriver
