#include "mdriver/analysis/layout/playback.hpp"

namespace mdriver {
namespace {

void play_opening(const Film& film, const std::function<void(const Moment&)>& visit) {
    constexpr RequestIndex opening = 150;
    Shadow shadow;
    LivePayloads live;
    std::uint64_t heap_end = film.heap_base;
    for (FilmReader reader(film); reader.advance() && is_before(reader.request(), opening);) {
        for (ShotIndex at = reader.begin(); at < reader.end(); ++at) {
            shadow.apply(film, at);
            if (const Shot& shot = film.shots[at]; shot.of == Shot::Of::growth && shot.address != 0)
                heap_end = shot.address + shot.value;
        }
        if (!film.completes(reader.request()))
            return;
        Moment moment{film, shadow, live, reader.request(), reader.begin(), heap_end};
        const Request request = moment.request == no_request ? Request{.prior = no_request}
                                                             : film.trace->requests[moment.request];
        if (request.prior != no_request && live.erase(film.log[request.prior].address) != 0 &&
            request.verb == Verb::free)
            moment.freed = film.log[request.prior].address;
        if (yields_payload(request) &&
            film.log[moment.request].address - film.heap_base < heap_end - film.heap_base)
            live[moment.given = film.log[moment.request].address] = moment.request;
        visit(moment);
        if (moment.given != 0)
            shadow.forget(moment.given, request.size);
    }
}

} // namespace

void play_openings(const Films& films, const std::function<void(const Moment&)>& visit) {
    for (const Film* film : films)
        play_opening(*film, visit);
}

std::span<const Shot> opening_shots(const Film& film) {
    return std::span(film.shots).first(std::min<std::size_t>(film.shots.size(), 5000));
}

std::vector<const Shot*> headers_of_growths(const Film& film) {
    std::vector<const Shot*> headers;
    const Shot* growth = nullptr;
    for (const Shot& shot : opening_shots(film)) {
        if (shot.of == Shot::Of::growth)
            growth = &shot;
        else if (growth != nullptr && shot.of == Shot::Of::store && shot.width >= 4 &&
                 shot.address + shot.width == growth->address && shot.value >> 3 << 3 == growth->value)
            headers.push_back(&shot);
    }
    return headers;
}

} // namespace mdriver
