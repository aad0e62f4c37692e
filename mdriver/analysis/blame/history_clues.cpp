#include "mdriver/analysis/blame/clues.hpp"

#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"

#include <cmath>

namespace mdriver {

std::set<std::uint32_t> usual_oddities(const std::vector<const Film*>& films, const BlockFormat& format) {
    constexpr std::size_t often = 6;
    constexpr RequestIndex enough = 400;
    std::set<std::uint32_t> usual;
    for (const Film* film : films) {
        std::map<std::uint32_t, std::set<RequestIndex>> requests;
        Scene scene(*film, format, no_request, [](std::uint64_t) { return ""; });
        for (; scene.is_filmed && film->completes(scene.request) && is_before(scene.request, enough);
             scene.advance())
            for (const auto find : {odd_load_clues, odd_store_clues})
                for (const Clues& oddity : find(scene))
                    requests[film->sites[scene.shot(oddity[0].shot).site].code].insert(scene.request);
        for (const auto& [code, seen] : requests)
            if (seen.size() >= often || (film == films[0] && film->pass.is_sound()))
                usual.insert(code);
    }
    return usual;
}

Clues new_code_clues(const Scene& scene) {
    constexpr std::size_t most = 12;
    const Film& film = scene.film;
    Clues clues;
    std::set<std::uint32_t> seen;
    std::size_t requests = 0;
    for (FilmReader reader(film); reader.advance() && is_before(reader.request(), scene.request);) {
        const std::size_t known = seen.size();
        for (ShotIndex at = reader.begin(); at < reader.end(); ++at)
            if (film.shots[at].of == Shot::Of::code &&
                seen.insert(film.sites[film.shots[at].site].code).second && requests > 1)
                clues.push_back(
                    {at, 0.7 / std::sqrt(1 + static_cast<double>(scene.request - reader.request()) / 8), 0.7,
                     formatted("first ran at line {} of the trace", line_at(*film.trace, reader.request())),
                     About::branch});
        requests += seen.size() != known ? 1 : 0;
    }
    clues.erase(clues.begin(), clues.end() - static_cast<std::ptrdiff_t>(std::min(clues.size(), most)));
    return clues;
}

} // namespace mdriver
