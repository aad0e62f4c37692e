#pragma once

#include "allocators/entry_points.hpp"
#include "mdriver/testing/catch.hpp"
#include "memlib/heap.hpp"

#include <string>

namespace allocators::testing {

/// An allocator of the given type on a fresh simulated heap.
template <class Allocator, class Resize>
EntryPoints fresh(const Sizes& sizes = {}) {
    REQUIRE(memlib::heap.map({}));
    const EntryPoints calls = entry_points<Allocator, Resize>();
    REQUIRE(calls.init({.sizes = sizes}));
    return calls;
}

/// The blocks, as in "[used 24][free 4072]".
inline std::string layout(const EntryPoints& heap) {
    struct Writer final : Visitor {
        void visit(const Extent& extent) override {
            if (extent.use != Extent::Use::bookkeeping)
                text += (extent.use == Extent::Use::used ? "[used " : "[free ") +
                        std::to_string(extent.size) + "]";
        }
        std::string text;
    } writer;
    heap.walk(writer);
    return writer.text;
}

/// What the checker says; empty for a sound heap.
inline std::string flaw_of(const EntryPoints& heap) {
    const Flaw flaw = heap.check();
    return flaw ? flaw.what : "";
}

} // namespace allocators::testing
