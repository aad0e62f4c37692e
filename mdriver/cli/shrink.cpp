#include "mdriver/analysis/search/shrink.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/first_failure.hpp"
#include "mdriver/report/findings_text.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/trace/writer.hpp"

namespace mdriver {
namespace {

class Shrink final : public Command {
public:
    Flags flags() override {
        Flags flags{{"-o,--output", &out_, "FILE", "The trace to write. Default: shrunk.rep"},
                    {"-s", &seconds_, "SECONDS", "How long to look. Default: 30"}};
        append(flags, setup_.allocator_flags());
        append(flags, setup_.course_flags());
        return flags;
    }

    int run() override {
        require_output(out_);
        const auto seconds = static_cast<double>(count_from(seconds_, "-s", 1, 1'000'000));
        Setup setup = setup_.for_one();
        setup.options.explain = false;
        const FirstFailure first(setup);
        if (!first.report.built)
            return allocator_failed;
        if (first.finding == nullptr)
            throw InputError("the allocator passes these traces, so there is nothing to shrink");
        if (std::error_code ignored; fs::equivalent(out_, first.trace->path, ignored))
            throw InputError(formatted("{} is the trace itself; give another name with -o", out_));

        Trace shrunk;
        {
            Progress progress;
            shrunk = shrink(first.evaluation.program().value(), *first.trace, *first.finding, setup.plan,
                            {setup.options.debug_level, seconds, [&](std::size_t left) {
                                 progress.set("down to " + count_of(left, "request"));
                             }});
        }
        shrunk.path = shrunk.name = out_;
        write_output(out_, format_trace(shrunk, setup.course.traces.header));
        std::string text = formatted("Wrote {}: {}, from {} in {}.\n", printable(out_),
                                     count_of(shrunk.requests.size(), "request"),
                                     first.trace->requests.size(), printable(first.trace->name));
        setup.traces.traces = {shrunk};
        setup.subjects[0].sources.bits = first.evaluation.bits();
        setup.options.explain = true;
        setup.options.timed = false;
        (out_ == "-" ? print_error : print_out)(text + format_findings(evaluate_with_progress(setup)[0], {}));
        return success;
    }

private:
    SetupFlags setup_;
    std::string out_ = "shrunk.rep", seconds_ = "30";
};

} // namespace

const CommandEntry shrink_command{
    "shrink",
    "Find a short trace that fails the same way",
    make<Shrink>,
    {{"mdriver shrink -o small.rep", "Shorten the first trace that your mm.c fails"},
     {"mdriver shrink -f random.rep -s 10 -o small.rep", "Shorten that trace, for at most 10 seconds"}}};

} // namespace mdriver
