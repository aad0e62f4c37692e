#pragma once

#include "allocators/entry_points.hpp"

#include <cstdio>

namespace allocators {

/// Prints the heap a block to a line: its offset, its size, and what it is.
inline void print_blocks(const EntryPoints& allocator, std::FILE* stream) {
    struct Printer final : Visitor {
        explicit Printer(std::FILE* to) : stream(to) {}

        void visit(const Extent& extent) override {
            const char* use = extent.use == Extent::Use::used   ? "used"
                              : extent.use == Extent::Use::free ? "free"
                                                                : "bookkeeping";
            std::fprintf(stream, "%10zu %10zu  %s\n", extent.offset, extent.size, use);
        }

        std::FILE* stream;
    } printer(stream);
    std::fprintf(stream, "%10s %10s\n", "offset", "size");
    allocator.walk(printer);
}

} // namespace allocators
