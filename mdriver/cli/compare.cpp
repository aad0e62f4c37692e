#include "mdriver/cli/command.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/report/comparison.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/report/view_page.hpp"
#include "mdriver/support/errors.hpp"

namespace mdriver {
namespace {

class Compare final : public Command {
public:
    Flags flags() override {
        Flags flags{{"allocators", &named_, "ALLOCATOR",
                     "Files and built-in specs. Default: the textbook's allocators"},
                    {"-v,-V", &verbose_, "", "Give the reasons for each trace"},
                    {"-l", &libc_, "", "Also run the C library's malloc"},
                    {"-o,--output", &page_, "FILE", "Also draw the heaps, as `mdriver view` does"},
                    {"--json", &json_, "FILE", "Also write the reports as JSON; - for standard output"},
                    {"--csv", &csv_, "FILE", "Also write them as CSV; - for standard output"}};
        append(flags, setup_.allocator_flags());
        append(flags, setup_.course_flags());
        append(flags, setup_.measuring_flags());
        return flags;
    }

    int run() override {
        if (json_ == "-" && csv_ == "-")
            throw InputError("only one of --json and --csv can go to standard output");
        require_output(json_);
        require_output(csv_);
        require_page(page_);
        if (named_.empty())
            named_ = {"implicit",
                      "next-fit",
                      "best-fit",
                      "explicit",
                      "explicit:order=fifo",
                      "explicit:order=address",
                      "segregated",
                      "segregated:fit=best"};
        if (libc_)
            named_.emplace_back("libc");
        Setup setup = setup_.for_several(named_);
        setup.options.stock_timing = false; // A memlib's system calls say nothing about a policy.
        setup.options.reasons = true;
        setup.options.history = !page_.empty();
        print_trace_notes(setup.traces);

        const std::vector<Report> reports = evaluate_with_progress(setup);
        for (const Report& report : reports)
            if (!report.built)
                print_allocator_output(report);
        (json_ == "-" || csv_ == "-" ? print_error : print_out)(format_comparison(reports, verbose_));
        if (!json_.empty())
            write_output(json_, format_json(reports));
        if (!page_.empty())
            write_output(page_, format_view_page(reports, setup.traces.traces, setup.course));
        if (!csv_.empty())
            write_output(csv_, format_comparison_csv(reports));
        return all_valid(reports) ? success : allocator_failed;
    }

private:
    SetupFlags setup_;
    Strings named_;
    std::string json_, csv_, page_;
    bool verbose_ = false, libc_ = false;
};

} // namespace

const CommandEntry compare_command{
    "compare",
    "Run the same traces under several allocators",
    make<Compare>,
    {{"mdriver compare mm.c segregated", "Your allocator beside a built-in one"},
     {"mdriver compare explicit:fit=first/next/best --csv fits.csv",
      "Three fit policies, also as a spreadsheet"}}};

} // namespace mdriver
