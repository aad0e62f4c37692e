#include "mdriver/analysis/layout/playback.hpp"

namespace mdriver {
namespace {

void play_opening(const Recording& recording, const std::function<void(const Moment&)>& visit) {
    constexpr RequestIndex opening = 150;
    Shadow shadow;
    LivePayloads live;
    std::uint64_t heap_end = recording.heap_base;
    for (RecordingReader reader(recording); reader.advance() && is_before(reader.request(), opening);) {
        for (ActionIndex at = reader.begin(); at < reader.end(); ++at) {
            shadow.apply(recording, at);
            if (const Action& action = recording.actions[at];
                action.of == Action::Of::growth && action.address != 0)
                heap_end = action.address + action.value;
        }
        if (!recording.completes(reader.request()))
            return;
        Moment moment{recording, shadow, live, reader.request(), reader.begin(), heap_end};
        const Request request =
            moment.request == no_request ? Request{.prior = no_request} : recording.request(moment.request);
        if (request.prior != no_request && live.erase(recording.log[request.prior].address) != 0 &&
            request.verb == Verb::free)
            moment.freed = recording.log[request.prior].address;
        if (yields_payload(request) &&
            recording.log[moment.request].address - recording.heap_base < heap_end - recording.heap_base)
            live[moment.given = recording.log[moment.request].address] = moment.request;
        visit(moment);
        if (moment.given != 0)
            shadow.forget(moment.given, request.size);
    }
}

} // namespace

void play_openings(const Recordings& recordings, const std::function<void(const Moment&)>& visit) {
    for (const Recording* recording : recordings)
        play_opening(*recording, visit);
}

std::span<const Action> opening_actions(const Recording& recording) {
    return std::span(recording.actions).first(std::min<std::size_t>(recording.actions.size(), 5000));
}

std::vector<const Action*> headers_of_growths(const Recording& recording) {
    std::vector<const Action*> headers;
    const Action* growth = nullptr;
    for (const Action& action : opening_actions(recording)) {
        if (action.of == Action::Of::growth)
            growth = &action;
        else if (growth != nullptr && action.of == Action::Of::store && action.width >= 4 &&
                 action.address + action.width == growth->address && action.value >> 3 << 3 == growth->value)
            headers.push_back(&action);
    }
    return headers;
}

} // namespace mdriver
