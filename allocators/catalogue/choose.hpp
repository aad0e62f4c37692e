#pragma once

// From a recipe's numbers to a type. Every combination is compiled, and a recipe picks one before the
// first request, so a request pays for no choice.

#include "allocators/allocator.hpp"
#include "allocators/entry_points.hpp"
#include "allocators/policies.hpp"

namespace allocators {

/// Calls `use` with the policy at `index`.
template <class... Policies>
EntryPoints choose(Choices<Policies...> /*policies*/, std::size_t index, auto use) {
    EntryPoints chosen{};
    std::size_t position = 0;
    ((position++ == index ? void(chosen = use(Policies{})) : void()), ...);
    return chosen;
}

/// The allocator around an index of free blocks.
template <template <class, class> class Index, class List>
EntryPoints compose_around(const Recipe& recipe) {
    return choose(Fits{}, recipe.fit, [&]<class FitPolicy>(FitPolicy) {
        return choose(Footers{}, recipe.footers, [&]<class Tags>(Tags) {
            return choose(Coalescings{}, recipe.coalesce, [&]<class Coalescing>(Coalescing) {
                return choose(Reallocs{}, recipe.realloc, []<class Resize>(Resize) {
                    return entry_points<Allocator<Tags, Index<List, FitPolicy>, Coalescing>, Resize>();
                });
            });
        });
    });
}

} // namespace allocators
