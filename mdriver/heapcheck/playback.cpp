#include "mdriver/heapcheck/playback.hpp"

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

} // namespace mdriver
