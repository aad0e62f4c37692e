#pragma once

#include "memlib/heap.hpp"

#include <span>

namespace memlib {

/// What a replay needs of a kind of heap. Each keeps `heap`'s break just above all that it has handed out, so
/// whatever judges or draws a heap needs no other kind. This class is itself the plain heap of `mem_sbrk`.
class HeapKind { // NOLINT(cppcoreguidelines-virtual-class-destructor): every one is static.
public:
    /// Returns false, with `errno` set, if the system refuses.
    virtual bool open(const HeapOptions& options) { return heap.map(options); }

    /// Empties the heap. Without `refresh`, its old contents may stay.
    virtual void reset(bool refresh) { heap.reset(refresh); }

    /// Saves a timed replay the page faults for the first `bytes`, unless it is meant to pay them.
    virtual void touch(std::size_t bytes) { heap.touch(bytes); }

    /// The rest of what a timed replay pays.
    virtual void finish_replay() { heap.pay_for_release(); }

    // A replay tells of each payload, before the request that gives it up and after the one that returns it.
    virtual void forget_payload(std::uintptr_t /*address*/, std::size_t /*size*/) {}
    virtual void add_payload(std::uintptr_t /*address*/, std::size_t /*size*/) {}

    /// Whether these bytes, which are below the break, are the allocator's.
    [[nodiscard]] virtual bool holds(std::uintptr_t /*address*/, std::size_t /*size*/) const { return true; }

    /// The memory that the allocator is charged for at this moment.
    [[nodiscard]] virtual std::size_t held() const { return heap.size(); }

    /// Where the first of these bytes really are: at least one of them.
    virtual std::span<std::byte> reach(std::uintptr_t address, std::size_t size) {
        return {reinterpret_cast<std::byte*>(address), size};
    }

    /// Told when the allocator breaks a rule of this kind of heap. It must not return.
    void (*on_misuse)(const char* what, std::uintptr_t address, std::size_t size) = nullptr;
};

/// Whether `held` can fall, so that the break does not tell it.
constexpr bool takes_memory_back(Kind kind) {
    return kind == Kind::pages;
}

/// The kind of `heap`.
extern HeapKind* heap_kind;

/// Chooses and opens the kind that the options name.
bool open_heap(const HeapOptions& options);

/// Zeros that take memory only where they are written; null if the system refuses.
void* map_zeros(std::size_t bytes);

} // namespace memlib
