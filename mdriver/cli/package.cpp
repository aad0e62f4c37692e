#include "mdriver/handout/package.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/handout/course_kit.hpp"
#include "mdriver/lab/recognise.hpp"

namespace mdriver {
namespace {

class Package final : public Command {
public:
    Flags flags() override {
        Flags flags{
            {"platform", &platform_, "gradescope|autolab", "Where it will run", true},
            {"-o,--output", &out_, "FILE", "The zip or tar file to write", true},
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
        const std::string flags =
            setup_.repeated() + setup_.repeated_measuring() + (allow_weak_ ? " --allow-weak-sandbox" : "");
        for (const fs::path& file :
             make_package(platform_, out_, setup.course, setup.traces, std::string(trim(flags))))
            print_out("Wrote " + printable(file.string()) + "\n");
        for (const std::string& warning : {platform_warning(machine_name()), portability_warning()})
            if (!warning.empty())
                print_error("Warning: " + warning + ".\n");
        return success;
    }

private:
    SetupFlags setup_;
    std::string platform_, out_;
    bool allow_weak_ = false;
};

} // namespace

std::unique_ptr<Command> package_command() {
    return std::make_unique<Package>();
}

} // namespace mdriver
