#include "mdriver/trace/population.hpp"

#include "mdriver/trace/agenda.hpp"

namespace mdriver {
namespace {

std::uint64_t draw_life(Life life, std::uint64_t time_left, Random& random) {
    if (life == Life::brief || life == Life::middling)
        return random.skewed(1, life == Life::brief ? 64 : 2048);
    const std::uint64_t first = random.between(1, time_left);
    return life == Life::drawn_out ? std::min(first, random.between(1, time_left))
                                   : time_left + random.below(1 << 20);
}

} // namespace

std::uint64_t Sizes::draw(Random& random) const {
    const Band& band = pick_by_share(bands, random);
    return (random.skewed(band.low, band.high) + step - 1) / step * step;
}

void populate(RandomTrace& trace, std::uint64_t count, const std::vector<Species>& species) {
    Random& random = trace.random;
    Agenda agenda;
    for (std::uint64_t time = 0; time < count; ++time) {
        agenda.catch_up(time, trace);
        const Species& member = pick_by_share(species, random);
        const std::uint64_t life = draw_life(member.life, count - time, random);
        for (const Sizes& part : member.parts) {
            std::uint64_t size = part.draw(random);
            const std::uint32_t id = trace.malloc(size);
            const std::uint64_t growths =
                &part == &member.parts.back() ? random.between(0, member.most_growths) : 0;
            for (std::uint64_t growth = 1; growth <= growths; ++growth)
                agenda.plan(time + std::min(life, count - time) * growth / (growths + 1), id,
                            size += size / 2 + 1);
            if (member.life != Life::kept)
                agenda.plan(time + life, id);
        }
    }
    agenda.catch_up(UINT64_MAX, trace);
}

} // namespace mdriver
