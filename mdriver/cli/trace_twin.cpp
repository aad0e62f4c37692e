#include "mdriver/cli/command.hpp"
#include "mdriver/cli/trace_output.hpp"
#include "mdriver/course/trace_set.hpp"
#include "mdriver/trace/twin.hpp"

namespace mdriver {
namespace {

class Twin final : public Command {
public:
    Flags flags() override {
        Flags flags{{"trace", &path_, "FILE", "The trace to make a twin of", true},
                    {"--seed", &seed_, "SEED", "A number or any text. Default: 1"}};
        append(flags, output_.flags());
        return flags;
    }

    int run() override {
        output_.check();
        const Course course = output_.course();
        output_.write(
            make_twin(load_traces(course, {path_}, "").traces[0], seed_from(seed_), course.heap_limit));
        return success;
    }

private:
    TraceOutput output_;
    std::string path_, seed_ = "1";
};

} // namespace

const CommandEntry trace_twin_command{
    "trace twin",
    "Make a trace of the same shape with other sizes",
    make<Twin>,
    {{"mdriver trace twin binary.rep -o twin.rep", "A twin of a bundled trace"},
     {"mdriver trace twin ls.rep --seed secret -o hidden.rep",
      "One that students cannot make for themselves"}}};

} // namespace mdriver
