#pragma once

#include <cstddef>
#include <cstdint>

namespace allocators {

/// A stretch of the heap, as an allocator describes it.
struct Extent {
    enum class Use : std::uint8_t { used, free, bookkeeping };

    Use use;
    std::size_t offset; ///< From the heap's start to its first byte, tags included.
    std::size_t size;
    std::size_t header = 0;
    std::size_t footer = 0;
};

/// Is shown each extent of a heap, in address order.
class Visitor {
public:
    virtual void visit(const Extent& extent) = 0;

protected:
    ~Visitor() = default;
};

/// What a heap checker found. It is false if the heap is sound.
struct Flaw {
    const char* what = nullptr;
    std::size_t offset = 0;

    explicit operator bool() const { return what != nullptr; }
};

} // namespace allocators
