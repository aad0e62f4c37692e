#include "allocators/catalogue/catalogue.hpp"
#include "allocators/catalogue/choose.hpp"
#include "allocators/list/size_classes.hpp"

namespace allocators {

EntryPoints compose_segregated(const Recipe& recipe) {
    return choose(Orders{}, recipe.order, [&]<class Order>(Order) {
        return compose_around<SizeClasses, ExplicitList<Order>>(recipe);
    });
}

} // namespace allocators
