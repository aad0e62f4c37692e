#include "mdriver/cli/command.hpp"
#include "mdriver/cli/trace_output.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/trace/mix.hpp"
#include "mdriver/trace/twin.hpp"
#include "mdriver/trace/workloads.hpp"

namespace mdriver {
namespace {

class Generate final : public Command {
public:
    Flags flags() override {
        Flags flags{
            {"pattern", &pattern_, "coalescing|random|binary|realloc|short|trees|strings|arrays|mix",
             "The workload", true},
            {"--seed", &seed_, "SEED", "A number or any text. Default: 1"},
            {"--count", &count_, "N", "How many blocks, pairs, rounds or steps"},
            {"--size", &size_, "SIZE",
             "The block (coalescing), the largest (random), the larger (binary) or the first (realloc)"},
            {"--small", &small_, "SIZE", "The smaller block (binary), or the one in the way (realloc)"},
            {"--step", &step_, "SIZE", "What the block grows by (realloc), or the largest resize (short)"},
            {"--blocks", &kinds_, "KIND",
             "For a mix, as in size=8~200,life=1~5000,grow=0..3,share=2; may be repeated"},
            {"--phases", &phases_, "LIST", "For a mix. Default: ramp,peak,plateau"}};
        append(flags, output_.flags());
        return flags;
    }

    int run() override {
        output_.check();
        Trace trace = generate();
        for (const auto& [flag, unused] : {std::pair{"--size", !size_.empty()},
                                           {"--small", !small_.empty()},
                                           {"--step", !step_.empty()},
                                           {"--blocks", !kinds_.empty()},
                                           {"--phases", !phases_.empty()}})
            if (unused)
                throw InputError(formatted("{} means nothing for {}", flag, pattern_));
        output_.write(std::move(trace));
        return success;
    }

private:
    /// Takes the flag's value, so that what is left at the end was not used.
    static std::uint64_t take(std::string& text, std::string_view flag, std::uint64_t usual) {
        return text.empty() ? usual : size_from(std::exchange(text, ""), flag, 1, 64 * GiB);
    }

    [[nodiscard]] std::uint32_t count(std::uint64_t usual) const {
        return static_cast<std::uint32_t>(
            count_.empty() ? usual : count_from(count_, "--count", 1, max_requests / 6));
    }

    Trace generate() {
        const std::uint64_t seed = seed_from(seed_);
        if (pattern_ == "coalescing")
            return coalescing_workload(count(2400), take(size_, "--size", 4095));
        if (pattern_ == "random")
            return random_workload(count(2400), take(size_, "--size", 32 * KiB), seed);
        if (pattern_ == "binary")
            return binary_workload(count(2000), take(small_, "--small", 64), take(size_, "--size", 448));
        if (pattern_ == "realloc")
            return realloc_workload(count(4799), take(size_, "--size", 512), take(step_, "--step", 128),
                                    take(small_, "--small", 128));
        if (pattern_ == "short")
            return short_workload(count(6), take(step_, "--step", 0), seed);
        const Strings kinds = kinds_.empty() ? kinds_of_mix(pattern_) : std::exchange(kinds_, {});
        const std::string phases = std::exchange(phases_, "");
        return mix_workload(count(20'000), {kinds.begin(), kinds.end()},
                            split(phases.empty() ? "ramp,peak,plateau" : phases, ','), seed);
    }

    TraceOutput output_;
    std::string pattern_, seed_ = "1", count_, size_, small_, step_, phases_;
    Strings kinds_;
};

} // namespace

const CommandEntry trace_generate_command{
    "trace generate",
    "Make a trace from a pattern and a seed",
    make<Generate>,
    {{"mdriver trace generate random --seed 7 -o random7.rep", "Blocks of random sizes"},
     {"mdriver trace generate binary --small 40 --size 300 -o pairs.rep",
      "Pairs of a small and a large block"}}};

} // namespace mdriver
