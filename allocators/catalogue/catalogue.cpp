#include "allocators/catalogue/catalogue.hpp"

#include "allocators/baseline.hpp"
#include "allocators/buddy.hpp"
#include "allocators/bump.hpp"
#include "allocators/catalogue/choose.hpp"
#include "allocators/list/implicit_list.hpp"

namespace allocators {

EntryPoints compose(const Recipe& recipe) {
    switch (recipe.family) {
    case Family::bump:
        return entry_points<Bump, ReallocByCopy>();
    case Family::implicit:
        return compose_around<OneList, ImplicitList>(recipe);
    case Family::explicit_list:
        return compose_explicit(recipe);
    case Family::segregated:
        return compose_segregated(recipe);
    case Family::buddy:
        return choose(Orders{}, recipe.order,
                      []<class Order>(Order) { return entry_points<Buddy<Order>, ReallocByCopy>(); });
    case Family::reference:
        return compose_reference();
    case Family::baseline:
        return baseline(memlib::heap);
    default:
        return {};
    }
}

} // namespace allocators
