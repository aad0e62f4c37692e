#include "allocators/reference/reference.hpp"
#include "allocators/catalogue/catalogue.hpp"

namespace allocators {
namespace {

using reference::Reference;

struct ResizeItself {
    static void* resize(Reference& heap, void* payload, std::size_t size) {
        return heap.resize(payload, size);
    }
};

} // namespace

EntryPoints compose_reference() {
    return entry_points<Reference, ResizeItself>();
}

} // namespace allocators
