#pragma once

#include "memlib/c_interface.hpp"
#include "memlib/heap.hpp"

#include <compare>
#include <cstddef>
#include <cstdint>

namespace allocators {

/// A tag or a link.
using Word = std::uint32_t;
inline constexpr std::size_t word_size = sizeof(Word);

/// Sizes and links must fit in a word.
inline constexpr std::size_t largest_heap = 0xFFFF'FFF0;

/// A handle to a block, which may be null. It points at the payload, just after the header.
///
///     | size, flags | payload ................... | size, flags |
///       header                                      footer, if the tag policy gives it one
///
/// Sizes count the tags and are multiples of 8, which leaves a tag's low bits for flags.
class Block {
public:
    static constexpr Word used_flag = 1;
    static constexpr Word follows_free_flag = 2;
    static constexpr Word flags = 7;

    constexpr Block() = default;
    explicit Block(void* payload) : payload_(static_cast<std::byte*>(payload)) {}

    /// A link is a payload's offset in the heap. No payload is at 0, so that stands for null.
    static Block from_link(Word link) { return link == 0 ? Block() : at(link); }
    [[nodiscard]] Word link() const { return *this ? static_cast<Word>(payload_ - memlib::heap.start()) : 0; }

    /// The block of a link that is not null. Saying so saves a test at every step of a search.
    static Block at(Word link) {
        const Block block(memlib::heap.start() + link);
        if (!block)
            __builtin_unreachable();
        return block;
    }

    /// Where its header is in the heap.
    [[nodiscard]] Word offset() const { return link() - Word{word_size}; }

    [[nodiscard]] std::byte* payload() const { return payload_; }
    [[nodiscard]] std::size_t size() const { return header() & ~flags; }
    [[nodiscard]] bool is_used() const { return (header() & used_flag) != 0; }
    [[nodiscard]] bool is_free() const { return !is_used(); }

    /// The block that starts `bytes` further on.
    [[nodiscard]] Block plus(std::size_t bytes) const { return Block(payload_ + bytes); }
    [[nodiscard]] Block next() const { return plus(size()); }

    /// Only where the previous block has a footer.
    [[nodiscard]] Block previous() const { return Block(payload_ - (previous_footer() & ~flags)); }

    [[nodiscard]] Word& header() const { return word(-1); }
    [[nodiscard]] Word& previous_footer() const { return word(-2); }

    // A free block keeps its links where the payload was.
    [[nodiscard]] Word& forward_link() const { return word(0); }
    [[nodiscard]] Word& backward_link() const { return word(1); }

    explicit operator bool() const { return payload_ != nullptr; }
    auto operator<=>(const Block&) const = default;

private:
    [[nodiscard]] Word& word(std::ptrdiff_t index) const { return reinterpret_cast<Word*>(payload_)[index]; }

    std::byte* payload_ = nullptr;
};

/// `mem_sbrk`, but null on failure, and never past `largest_heap`.
inline std::byte* take_from_heap(std::size_t bytes) {
    if (bytes > largest_heap - memlib::heap.size())
        return nullptr;
    void* start = mem_sbrk(static_cast<std::intptr_t>(bytes));
    return reinterpret_cast<std::intptr_t>(start) == -1 ? nullptr : static_cast<std::byte*>(start);
}

} // namespace allocators
