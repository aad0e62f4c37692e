// Frozen. Courses score by how fast an allocator is beside this one, so a change here would change grades.
// That is why it shares no part with the other allocators.

#include "allocators/baseline.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace allocators {
namespace {

constexpr std::size_t used = 1;
constexpr std::size_t tags = 16;
constexpr std::size_t least = 32;
constexpr std::size_t chunk = 4096;

/// A payload, between two 8-byte tags. A free one holds its links.
struct Node {
    Node* next;
    Node* previous;

    Node* plus(std::size_t bytes) {
        return reinterpret_cast<Node*>(reinterpret_cast<std::byte*>(this) + bytes);
    }
    std::size_t& tag(std::ptrdiff_t index) { return reinterpret_cast<std::size_t*>(this)[index]; }
    std::size_t size() { return tag(-1) & ~used; }
    bool is_free() { return (tag(-1) & used) == 0; }
    void mark(std::size_t bytes, std::size_t flag) { tag(-1) = plus(bytes)->tag(-2) = bytes | flag; }
};

memlib::Heap* source;
std::array<Node*, 20> lists;

std::size_t class_of(std::size_t size) {
    return std::min<std::size_t>(std::bit_width(size / least) - 1, lists.size() - 1);
}

std::size_t block_size_for(std::size_t size) {
    return std::max(round_up(std::min<std::size_t>(size, memlib::max_heap_limit) + tags, 16), least);
}

void unlist(Node* node) {
    (node->previous != nullptr ? node->previous->next : lists[class_of(node->size())]) = node->next;
    if (node->next != nullptr)
        node->next->previous = node->previous;
}

Node* release(Node* node, std::size_t size) {
    if (Node* after = node->plus(size); after->is_free()) {
        unlist(after);
        size += after->size();
    }
    if (const std::size_t before = node->tag(-2); (before & used) == 0) {
        node = reinterpret_cast<Node*>(reinterpret_cast<std::byte*>(node) - before);
        unlist(node);
        size += before;
    }
    node->mark(size, 0);
    Node*& first = lists[class_of(size)];
    *node = {first, nullptr};
    if (first != nullptr)
        first->previous = node;
    return first = node;
}

Node* extend(std::size_t size) {
    auto* node = reinterpret_cast<Node*>(source->grow(static_cast<std::int64_t>(size)));
    if (node == nullptr)
        return nullptr;
    node->plus(size)->tag(-1) = used;
    return release(node, size);
}

void* place(Node* node, std::size_t size, std::size_t wanted) {
    const bool splits = size - wanted >= least;
    node->mark(splits ? wanted : size, used);
    if (splits)
        release(node->plus(wanted), size - wanted);
    return node;
}

bool init(const Recipe& /*recipe*/) {
    lists = {};
    auto* start = reinterpret_cast<Node*>(source->grow(tags));
    if (start != nullptr)
        start->tag(0) = start->tag(1) = used;
    return start != nullptr;
}

void* allocate(std::size_t size) {
    // A search gives up on a list after this many, so that no trace makes it slow.
    constexpr int patience = 16;
    const std::size_t wanted = block_size_for(size);
    Node* found = nullptr;
    for (std::size_t index = class_of(wanted); index < lists.size() && found == nullptr; ++index) {
        int steps = 0;
        for (Node* node = lists[index]; node != nullptr && found == nullptr && steps++ < patience;
             node = node->next)
            found = node->size() >= wanted ? node : nullptr;
    }
    if (size == 0 || (found == nullptr && (found = extend(std::max(wanted, chunk))) == nullptr))
        return nullptr;
    unlist(found);
    return place(found, found->size(), wanted);
}

void deallocate(void* payload) {
    if (auto* node = static_cast<Node*>(payload))
        release(node, node->size());
}

void* reallocate(void* payload, std::size_t size) {
    auto* node = static_cast<Node*>(payload);
    if (node == nullptr || size == 0) {
        deallocate(node);
        return allocate(size);
    }
    const std::size_t wanted = block_size_for(size);
    if (wanted <= node->size())
        return node;
    Node* after = node->plus(node->size());
    if (after->is_free() && node->size() + after->size() >= wanted) {
        unlist(after);
        return place(node, node->size() + after->size(), wanted);
    }
    // With room to spare, a block that keeps growing is copied only now and then.
    void* moved = allocate(size + size / 4);
    if (moved != nullptr) {
        std::memcpy(moved, node, node->size() - tags);
        deallocate(node);
    }
    return moved;
}

} // namespace

EntryPoints baseline(memlib::Heap& heap) {
    source = &heap;
    return {init, allocate, deallocate, reallocate};
}

} // namespace allocators
