#include "allocators/catalogue/catalogue.hpp"
#include "allocators/catalogue/choose.hpp"
#include "allocators/list/one_list.hpp"

namespace allocators {

EntryPoints compose_explicit(const Recipe& recipe) {
    return choose(Orders{}, recipe.order,
                  [&]<class Order>(Order) { return compose_around<OneList, ExplicitList<Order>>(recipe); });
}

} // namespace allocators
