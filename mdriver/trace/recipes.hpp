#pragma once

// The bundled traces that are made on demand. Grades rest on them, so a released one never changes.

#include "mdriver/trace/population.hpp"

#include <functional>

namespace mdriver {

struct TraceRecipe {
    std::string name;
    std::function<void(RandomTrace&)> make;
    Weight weight = Weight::both;
};

using TraceRecipes = std::vector<TraceRecipe>;

TraceRecipes recipes_like_2011();
TraceRecipes recipes_like_2015();
TraceRecipes recipes_like_2016();
TraceRecipes lab_recipes();
TraceRecipes corner_recipes();
TraceRecipes giant_recipes();

/// A recipe that only calls `populate`.
inline TraceRecipe population(std::string name, std::uint64_t count, const std::vector<Species>& species,
                              Weight weight = Weight::both) {
    return {std::move(name), [=](RandomTrace& trace) { populate(trace, count, species); }, weight};
}

/// A population whose blocks all have a drawn-out life.
inline TraceRecipe drawn_out(std::string name, std::uint64_t count, const Sizes& sizes,
                             Weight weight = Weight::both) {
    return population(std::move(name), count, {{1, Life::drawn_out, {sizes}}}, weight);
}

using Ids = std::vector<std::uint32_t>;

/// Allocates so many blocks, one after another.
inline Ids allocate_row(RandomTrace& trace, std::size_t count, const Sizes& sizes) {
    Ids ids(count);
    for (std::uint32_t& id : ids)
        id = trace.malloc(sizes.draw(trace.random));
    return ids;
}

/// Frees every `stride`-th block, beginning with the one at `first`.
inline void free_row(TraceBuilder& trace, const Ids& ids, std::size_t first = 0, std::size_t stride = 1) {
    for (std::size_t at = first; at < ids.size(); at += stride)
        trace.free(ids[at]);
}

inline Sizes exactly(std::uint64_t size) {
    return {{{1, size}}};
}

inline Sizes sizes_between(std::uint64_t low, std::uint64_t high, std::uint64_t step = 1) {
    return {{{1, low, high}}, step};
}

} // namespace mdriver
