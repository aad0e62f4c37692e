#include "mdriver/handout/package.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/detect/recognise.hpp"
#include "mdriver/grade/publish/autograder.hpp"
#include "mdriver/handout/course_kit.hpp"
#include "mdriver/toolchain/compiler.hpp"

namespace mdriver {
namespace {

class Package final : public Command {
public:
    Flags flags() override {
        Flags flags{
            {"platform", &platform_, autograder_names, "Where it will run", true},
            {"-o,--output", &out_, "FILE", "The zip or tar file to write", true},
            {"--time-limit", &time_limit_, "SECONDS",
             "What the platform is set to allow, if not its default"},
            {"--allow-weak-sandbox", &allow_weak_, "", "Let it grade where the kernel lacks a protection"}};
        append(flags, setup_.course_flags());
        append(flags, setup_.measuring_flags());
        return flags;
    }

    int run() override {
        require_writable(out_);
        const LabFolder here("");
        const Setup setup = setup_.for_course(here, here.allocator_files(setup_.edition()));
        require_settled(setup.course, "package");
        print_trace_notes(setup.traces);
        setup_.assume_edition("");
        const Autograder& platform = autograder_named(platform_);
        const std::uint64_t seconds =
            time_limit_.empty() ? platform.seconds
                                : count_from(time_limit_, "--time-limit", 10, platform.most_seconds);
        const std::string flags = formatted("--time-limit {}", seconds) + setup_.repeated() +
                                  setup_.repeated_measuring() + (allow_weak_ ? " --allow-weak-sandbox" : "");
        for (const fs::path& file :
             make_package({platform_, out_, seconds, flags}, setup.course, setup.traces))
            print_out("Wrote " + printable(file.string()) + "\n");
        print_error(formatted("Note: it gives a result within {} s, which {} must allow.\n", seconds,
                              platform.setting));
        if (!allow_weak_)
            print_error(formatted("Note: it needs Landlock, or to run as root. With neither{}, it grades "
                                  "nobody unless it is made "
                                  "with --allow-weak-sandbox. A test submission shows which holds.\n",
                                  platform_ == "autolab" ? ", as on some Autolab hosts" : ""));
        if (setup.course.header_set == "2016")
            print_error(formatted("Note: it needs GCC 8 or later{}. An older one {}.\n",
                                  platform_ == "autolab" ? ", and Autolab's stock image has GCC 7" : "",
                                  old_compiler_warning));
        if (platform_ != "prairielearn")
            print_error(formatted(
                "Note: the platform has no way to give no score. A submission that needs a person shows 0, "
                "and its feedback begins \"{}\". `mdriver grade` on the export lists them.\n",
                no_grade_mark));
        if (setup.course.late.costs())
            print_error("Note: it applies no late penalty; set that on the platform.\n");
        for (const std::string& warning : {platform_warning(machine_name()), portability_warning()})
            if (!warning.empty())
                print_error("Warning: " + warning + ".\n");
        return success;
    }

private:
    SetupFlags setup_;
    std::string platform_, out_, time_limit_;
    bool allow_weak_ = false;
};

} // namespace

const CommandEntry package_command{"package",
                                   "Make an autograder for Gradescope, Autolab or PrairieLearn",
                                   make<Package>,
                                   {{"mdriver package gradescope -o autograder.zip", "A zip file to upload"},
                                    {"mdriver package autolab -o autograde.tar --time-limit 300",
                                     "For an Autolab that allows 300 seconds"}}};

} // namespace mdriver
