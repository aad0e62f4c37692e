// Traces for a giant heap. They fail an allocator that keeps a size or an address in fewer than 64 bits.

#include "mdriver/trace/recipes.hpp"

namespace mdriver {

TraceRecipes giant_recipes() {
    const auto giant = [](std::string name, std::uint64_t count, const Sizes& sizes) {
        return drawn_out(std::move(name), count, sizes, Weight::unscored);
    };
    const auto power = [](int exponent) { return std::uint64_t{1} << exponent; };
    return {giant("giant-few.rep", 12, sizes_between(power(49), power(56), 8)),
            giant("giant-few-mixed.rep", 16, {{{1, 1, 256}, {2, power(30), power(56)}}}),
            giant("giant-some.rep", 600, sizes_between(8, power(51), 4)),
            giant("giant-many.rep", 20'000, sizes_between(4, power(44), 4)),
            giant("giant-many-mixed.rep", 20'000, {{{2, 1, 256}, {1, 256, power(44)}}})};
}

} // namespace mdriver
