#pragma once

#include "mdriver/analysis/losses/blocks.hpp"

namespace mdriver {

/// What bytes outside the live blocks are to the allocator.
enum class Use : std::uint8_t {
    free,
    own,  ///< Its tables, or room that it keeps for a purpose.
    lost, ///< It will never hand them out.
};

/// What bytes are until a history's changes say that they are free.
struct Reading {
    Use grown = Use::own;
    Use released = Use::lost;
    Use unlisted = Use::free; ///< Free by their tags, and in no list.
    bool merges = false;      ///< Free neighbours become one block, although no change says so.
};

/// Follows a history, and knows the pieces of the heap between its live blocks.
class Tiling {
public:
    struct Piece {
        std::uint64_t end;
        Use use;
    };
    using Pieces = std::map<std::uint64_t, Piece>; ///< By start.
    using Place = Pieces::const_iterator;

    /// It starts after mm_init. The arguments must outlive it.
    Tiling(const Trace& trace, const History& history, const WholeBlocks& blocks, const Reading& reading);

    /// Applies the next request.
    void step();

    /// What would be lost from here on is free.
    void stop_losing();

    [[nodiscard]] const Pieces& pieces() const { return pieces_; }

    /// The first piece that ends after `offset`.
    [[nodiscard]] Place first_past(std::uint64_t offset) const;

    /// Those that have more than `overlap` bytes in `under`.
    [[nodiscard]] std::size_t count_pieces(const Stretch& under, Use use, std::uint64_t overlap = 0) const;

    /// The largest free piece that does not hold the byte `except`.
    [[nodiscard]] Stretch largest_free(std::uint64_t except = UINT64_MAX) const;

    /// The free pieces, as if neighbours were merged.
    [[nodiscard]] const Stretches& free_bytes() const { return free_bytes_; }

    /// The bytes that have never been in a live block, nor lost.
    [[nodiscard]] const Stretches& untouched() const { return untouched_; }

    [[nodiscard]] std::uint64_t heap_size() const { return heap_size_; }
    [[nodiscard]] std::uint64_t live_bytes() const { return live_bytes_; }
    [[nodiscard]] std::uint64_t lost_bytes() const { return lost_bytes_; }

private:
    struct Cut {
        Stretch run;
        Place next; ///< The piece after it.
        bool had_free = false;
        bool was_all_free = true;
    };

    [[nodiscard]] bool is_free_piece(const Stretch& stretch) const;
    void grow_to(std::uint64_t size);
    void apply_changes();
    void put(std::uint64_t from, std::uint64_t to, Use use);
    void relabel(std::uint64_t from, std::uint64_t to, Use use);
    Cut cut(std::uint64_t from, std::uint64_t to);
    Place insert(Place next, std::uint64_t from, std::uint64_t to, Use use);
    Place erase(Place piece);

    const Trace& trace_;
    const History& history_;
    const WholeBlocks& blocks_;
    Reading reading_;
    RequestIndex next_ = 0;
    std::size_t next_change_ = 0;
    Pieces pieces_;
    mutable LargestFirst largest_free_;
    Stretches free_bytes_, untouched_;
    std::uint64_t heap_size_ = 0, live_bytes_ = 0, lost_bytes_ = 0;
};

} // namespace mdriver
