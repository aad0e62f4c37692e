#pragma once

#include "allocators/list/free_list.hpp"

namespace allocators {

/// Takes the smallest block that holds `size`, and stops early at an exact fit.
struct BestFit : Fit {
    static constexpr auto name = "best";
    static constexpr auto summary = "the smallest block that is large enough";

    static Block find(const FreeList auto& list, std::size_t size) {
        Block best;
        for (Block block = list.first(); block; block = list.after(block)) {
            if (!list.fits(block, size) || (best && best.size() <= block.size()))
                continue;
            best = block;
            if (best.size() == size)
                break;
        }
        return best;
    }
};

} // namespace allocators
