#pragma once

#include "allocators/inspection.hpp"
#include "allocators/recipe.hpp"

#include <cstring>

namespace allocators {

/// An allocator as the runner calls it. Built-ins, peers and students' files are all called this way.
struct EntryPoints {
    bool (*init)(const Recipe&);
    void* (*malloc)(std::size_t);
    void (*free)(void*);
    void* (*realloc)(void*, std::size_t);
    // These may be null.
    void* (*calloc)(std::size_t, std::size_t);
    Flaw (*check)();
    void (*walk)(Visitor&);
    Extent (*extent_of)(void* payload);
};

/// The one allocator of each type, as an mm.c has one set of globals.
template <class Allocator>
inline constinit Allocator instance{};

template <class Allocator>
bool init_from(const Recipe& recipe) {
    if constexpr (requires { instance<Allocator>.init(recipe); })
        return instance<Allocator>.init(recipe);
    else
        return instance<Allocator>.init(recipe.sizes);
}

template <class Allocator>
void* calloc_from(std::size_t count, std::size_t size) {
    std::size_t bytes = 0;
    void* payload = __builtin_mul_overflow(count, size, &bytes) ? nullptr : instance<Allocator>.malloc(bytes);
    return payload != nullptr ? std::memset(payload, 0, bytes) : nullptr;
}

/// `Resize` handles the reallocs that are neither a malloc nor a free.
template <class Allocator, class Resize>
void* realloc_from(void* payload, std::size_t size) {
    if (payload == nullptr)
        return instance<Allocator>.malloc(size);
    if (size != 0)
        return Resize::resize(instance<Allocator>, payload, size);
    instance<Allocator>.free(payload);
    return nullptr;
}

/// What does not depend on the realloc policy, so that it is compiled once for them all.
template <class Allocator>
constexpr EntryPoints common_entry_points() {
    return {.init = init_from<Allocator>,
            .malloc = [](std::size_t size) { return instance<Allocator>.malloc(size); },
            .free = [](void* payload) { instance<Allocator>.free(payload); },
            .realloc = nullptr,
            .calloc = calloc_from<Allocator>,
            .check = [] { return instance<Allocator>.check(); },
            .walk = [](Visitor& visitor) { instance<Allocator>.walk(visitor); },
            .extent_of = [](void* payload) { return instance<Allocator>.extent_of(payload); }};
}

template <class Allocator, class Resize>
constexpr EntryPoints entry_points() {
    EntryPoints calls = common_entry_points<Allocator>();
    calls.realloc = realloc_from<Allocator, Resize>;
    return calls;
}

} // namespace allocators
