#include "mdriver/trace/mix.hpp"

#include "mdriver/support/errors.hpp"
#include "mdriver/trace/agenda.hpp"

namespace mdriver {

Distribution::Distribution(std::string_view text) {
    shape_ = contains(text, "..") ? Shape::even : contains(text, "~") ? Shape::skewed : Shape::listed;
    for (const std::string& part :
         shape_ == Shape::listed ? split(text, '/') : split(replace_all(text, "..", "~"), '~')) {
        const auto value = parse_size(part);
        if (!value || *value > max_live_payload)
            throw InputError(formatted("{} is no distribution such as 24/40, 8..512 or 8~4K", quote(text)));
        values_.push_back(*value);
    }
    if (shape_ != Shape::listed &&
        (values_.size() != 2 || values_[0] > values_[1] || (shape_ == Shape::skewed && values_[0] == 0)))
        throw InputError(formatted("{} must go from a smaller number to a larger, and with ~ from 1 or more",
                                   quote(text)));
}

std::uint64_t Distribution::draw(Random& random) const {
    if (shape_ == Shape::listed)
        return values_[random.below(values_.size())];
    return shape_ == Shape::even ? random.between(values_[0], values_[1])
                                 : random.skewed(values_[0], values_[1]);
}

BlockKind::BlockKind(std::string_view text) {
    for (const std::string& option : split(text, ',')) {
        const std::string key(trim(option.substr(0, option.find('='))));
        const std::string value = option.substr(option.find('=') + 1);
        if (is_one_of(key, {"size", "life", "grow"}))
            (key == "size" ? size : key == "life" ? life : grow) = Distribution(value);
        else if (key == "share" && parse_count(value) > 0U && parse_count(value) <= 1'000'000U)
            share = parse_count(value).value_or(1);
        else
            throw InputError(formatted("{} is none of size=, life=, grow= and share= with a number from 1",
                                       quote(option)));
    }
}

Trace mix_workload(std::uint64_t blocks, const std::vector<BlockKind>& kinds, const Strings& phases,
                   std::uint64_t seed) {
    constexpr std::uint64_t most_growths = 40;
    for (const std::string& phase : phases)
        if (!is_one_of(phase, {"ramp", "peak", "plateau"}))
            throw InputError(formatted("a phase is ramp, peak or plateau, not {}", quote(phase)));
    TraceBuilder trace("mix");
    Random random(seed);
    Agenda agenda;
    for (std::uint64_t time = 0; time < blocks; ++time) {
        agenda.catch_up(time, trace);
        const BlockKind& kind = pick_by_share(kinds, random);
        std::uint64_t size = std::max<std::uint64_t>(kind.size.draw(random), 1);
        const std::uint32_t id = trace.malloc(size);
        const std::uint64_t life = kind.life.draw(random);
        const std::uint64_t growths = std::min(kind.grow.draw(random), most_growths);
        for (std::uint64_t growth = 1; growth <= growths; ++growth)
            agenda.plan(time + life * growth / (growths + 1), id,
                        size = std::min(size + size / 2 + 1, max_live_payload));

        const std::uint64_t phase = time * phases.size() / blocks;
        const bool lasts = phases[phase] != "plateau" && random.percent(50);
        const std::uint64_t until = !lasts                    ? 0
                                    : phases[phase] == "ramp" ? blocks
                                                              : (phase + 1) * blocks / phases.size();
        agenda.plan(std::max(time + life, until), id);
    }
    agenda.catch_up(UINT64_MAX, trace);
    return trace.finish();
}

Strings kinds_of_mix(std::string_view name) {
    const std::string nodes = "size=24/24/32/40/56/72,life=1~8000,share=12";
    const std::string strings = "size=2~200,life=1~4000,share=8";
    const std::string arrays = "size=16~1K,life=20~3000,grow=0..7";
    if (name == "trees")
        return {nodes};
    if (name == "strings")
        return {strings, "size=16~128,life=4~200,grow=1..4"};
    if (name == "arrays")
        return {arrays};
    return name == "mix" ? Strings{nodes, strings, arrays} : Strings();
}

} // namespace mdriver
