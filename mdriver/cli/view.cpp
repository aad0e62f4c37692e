#include "mdriver/cli/command.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/report/view_page.hpp"

namespace mdriver {
namespace {

class View final : public Command {
public:
    Flags flags() override {
        Flags flags{
            {"allocators", &named_, "ALLOCATOR", "Files and built-in specs. Default: as for mdriver alone"},
            {"-o,--output", &out_, "FILE", "The page to write. Default: heap.html"}};
        append(flags, setup_.allocator_flags());
        append(flags, setup_.course_flags());
        append(flags, setup_.measuring_flags());
        return flags;
    }

    int run() override {
        require_page(out_);
        Setup setup = named_.empty() ? setup_.for_one() : setup_.for_several(named_);
        setup.options.history = true;

        print_trace_notes(setup.traces);
        const std::vector<Report> reports = evaluate_with_progress(setup);
        for (const Report& report : reports)
            if (!report.built)
                print_allocator_output(report);
        if (reports.size() == 1 && !reports[0].built)
            return allocator_failed;
        write_output(out_, format_view_page(reports, setup.traces.traces, setup.course));
        print_error("Wrote " + printable(out_) + "\n");
        return all_valid(reports) ? success : allocator_failed;
    }

private:
    SetupFlags setup_;
    Strings named_;
    std::string out_ = "heap.html";
};

} // namespace

const CommandEntry view_command{
    "view",
    "Draw the heap over time, as one HTML file",
    make<View>,
    {{"mdriver view -o heap.html", "Your mm.c on every trace"},
     {"mdriver view explicit reference -f binary.rep -o heap.html", "Two built-in allocators side by side"}}};

} // namespace mdriver
