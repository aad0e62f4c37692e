#pragma once

#include "allocators/list/free_list.hpp"

namespace allocators {

/// First fit that starts where the last search ended, and wraps around.
class NextFit : public Fit {
public:
    static constexpr auto name = "next";
    static constexpr auto summary = "first fit, from where the last search ended";

    Block find(const FreeList auto& list, std::size_t size) {
        for (Block block = rover_; block; block = list.after(block))
            if (list.fits(block, size))
                return rover_ = block;
        for (Block block = list.first(); block != rover_; block = list.after(block))
            if (list.fits(block, size))
                return rover_ = block;
        return {};
    }

    // The rover must never be left pointing at what is no longer a block of the list.

    void leaving(const FreeList auto& list, Block block) {
        if (rover_ == block)
            rover_ = list.after(block);
    }

    void merged(Block whole) {
        if (whole < rover_ && rover_ < whole.next())
            rover_ = whole;
    }

private:
    Block rover_;
};

} // namespace allocators
