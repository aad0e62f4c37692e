#include "mdriver/runner/plan.hpp"

namespace mdriver {

Plan Plan::under(Course other) const {
    Plan plan(std::move(other));
    static_cast<Patience&>(plan) = static_cast<const Patience&>(*this);
    plan.sandboxed = sandboxed;
    return plan;
}

Plan Plan::on_zeros(bool is_zeroed) const {
    Plan plan = *this;
    plan.zeroed_heap = is_zeroed;
    return plan;
}

Plan Plan::waiting_only(double seconds) const {
    Plan plan = *this;
    plan.hang_seconds = plan.blocked_seconds = seconds;
    return plan;
}

} // namespace mdriver
