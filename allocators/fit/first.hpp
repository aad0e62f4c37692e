#pragma once

#include "allocators/list/free_list.hpp"

namespace allocators {

/// Takes the first block in the list that holds `size`.
struct FirstFit : Fit {
    static constexpr auto name = "first";
    static constexpr auto summary = "the first block that is large enough";

    static Block find(const FreeList auto& list, std::size_t size) {
        for (Block block = list.first(); block; block = list.after(block))
            if (list.fits(block, size))
                return block;
        return {};
    }
};

} // namespace allocators
