#include "mdriver/analysis/blame/request_view.hpp"

namespace mdriver {

RequestView::RequestView(const Recording& whole, const BlockFormat& learned, RequestIndex which,
                         const Build& traced)
    : recording(whole), format(learned), request(which), watch_(whole, learned), text_(watch_, traced) {
    if (watch_.go_to(request))
        advance();
}

bool RequestView::advance() {
    request = watch_.position().request() + 1;
    before = heap().blocks;
    end_before = heap().end;
    own_block = recording.block_passed_to(request);
    return is_recorded = watch_.step(true);
}

ActionIndex RequestView::writer(std::uint64_t word) const {
    for (ActionIndex at = watch_.position().end(); at-- > watch_.position().begin();) {
        const Action& each = action(at);
        const bool is_store = each.of == Action::Of::store || each.of == Action::Of::fill;
        if (word - each.address < (is_store ? each.width : each.of == Action::Of::copy_to ? each.value : 0))
            return at;
    }
    return no_action;
}

ActionIndex RequestView::last(Action::Of kind) const {
    const std::vector<ActionIndex> found = actions(kind);
    return found.empty() ? no_action : found.back();
}

} // namespace mdriver
