#include "mdriver/cli/command.hpp"
#include "mdriver/cli/console.hpp"
#include "mdriver/handout/course_kit.hpp"
#include "mdriver/handout/lab.hpp"

namespace mdriver {
namespace {

class Init final : public Command {
public:
    Flags flags() override {
        return {{"folder", &folder_, "DIR", "A new folder, or a stock lab to convert", true},
                {"--edition", &edition_, "NAME",
                 "An edition or a preset. Default: detected, or 2002 for a new lab"},
                {"--bits", &bits_, "32|64", "Default: the Makefile's, or 64 for a new lab"}};
    }

    int run() override {
        print_out(
            printable_lines(join(make_lab(folder_, edition_, bits_.empty() ? 0 : std::stoi(bits_)), "\n")) +
            "\n");
        if (const std::string warning = portability_warning(); !warning.empty())
            print_error("Warning: " + warning + ".\n");
        return success;
    }

private:
    std::string folder_, edition_, bits_;
};

} // namespace

const CommandEntry init_command{
    "init",
    "Make a lab to hand out, or convert a stock one",
    make<Init>,
    {{"mdriver init lab", "Make a new lab in the folder `lab`"},
     {"mdriver init lab16 --edition 2016", "The same, with the interface of 2016"}}};

} // namespace mdriver
