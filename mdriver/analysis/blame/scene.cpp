#include "mdriver/analysis/blame/scene.hpp"

namespace mdriver {

Scene::Scene(const Film& whole, const BlockFormat& learned, RequestIndex which, const GlobalNamer& namer)
    : film(whole), format(learned), request(which), watch_(whole, learned), text_(watch_, namer) {
    if (watch_.go_to(request))
        take_in();
}

bool Scene::advance() {
    ++request;
    return take_in();
}

bool Scene::take_in() {
    before = heap().blocks;
    end_before = heap().end;
    const RequestIndex prior =
        request < film.trace->requests.size() ? film.trace->requests[request].prior : no_request;
    own_block = prior < film.log.size() ? film.log[prior].address : 0;
    return is_filmed = watch_.step(true);
}

ShotIndex Scene::writer(std::uint64_t word) const {
    for (ShotIndex at = watch_.position().end(); at-- > watch_.position().begin();) {
        const Shot& each = shot(at);
        const bool is_store = each.of == Shot::Of::store || each.of == Shot::Of::fill;
        if (word - each.address < (is_store ? each.width : each.of == Shot::Of::copy_to ? each.value : 0))
            return at;
    }
    return no_shot;
}

std::vector<ShotIndex> Scene::shots(Shot::Of kind) const {
    std::vector<ShotIndex> found;
    for (ShotIndex at = watch_.position().begin(); at < watch_.position().end(); ++at)
        if (shot(at).of == kind)
            found.push_back(at);
    return found;
}

} // namespace mdriver
