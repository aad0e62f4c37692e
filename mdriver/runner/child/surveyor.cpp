// Reading every tag after every request would take too long. So the surveyor remembers the blocks, reads
// again only around those that a request names, and walks the whole heap as often as it can afford to.

#include "mdriver/runner/child/surveyor.hpp"

#include "mdriver/runner/child/context.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace mdriver::child {
namespace {

using allocators::tally::ListChange;
using memlib::heap;

/// Of a block's payload in the heap; 0 for no block.
using Offset = std::uint32_t;

/// No two blocks are nearer than this.
constexpr Offset grain = 8;

/// Finds the block at or before an offset. A bit of `coarse_` stands for a word of `fine_`.
class Starts {
public:
    void set_up(std::size_t cells) {
        fine_ = static_cast<std::uint64_t*>(reserve(cells / 8 + 8));
        coarse_ = static_cast<std::uint64_t*>(reserve(cells / 512 + 8));
    }

    void insert(std::size_t cell) {
        fine_[cell / 64] |= bit(cell);
        coarse_[cell / 4096] |= bit(cell / 64);
    }

    void erase(std::size_t cell) {
        if ((fine_[cell / 64] &= ~bit(cell)) == 0)
            coarse_[cell / 4096] &= ~bit(cell / 64);
    }

    /// 0 if there is none.
    [[nodiscard]] std::size_t at_or_before(std::size_t cell) const {
        if (const std::uint64_t near = fine_[cell / 64] & (2 * bit(cell) - 1))
            return cell / 64 * 64 + highest(near);
        std::size_t group = cell / 4096;
        std::uint64_t words = coarse_[group] & (bit(cell / 64) - 1);
        while (words == 0 && group > 0)
            words = coarse_[--group];
        if (words == 0)
            return 0;
        const std::size_t word = group * 64 + highest(words);
        return word * 64 + highest(fine_[word]);
    }

private:
    static std::uint64_t bit(std::size_t number) { return std::uint64_t{1} << number % 64; }
    static std::size_t highest(std::uint64_t word) { return 63 - std::countl_zero(word); }

    std::uint64_t* fine_ = nullptr;
    std::uint64_t* coarse_ = nullptr;
};

struct Cell {
    Offset block;
    Offset span;
    Offset next, previous; ///< In its list.
    bool is_live, is_free, is_unlisted, is_reached;
};

class Surveyor {
public:
    void after(RequestIndex index) {
        if (index == no_request)
            set_up();
        if (heap.size() > format_->heap_size)
            get_lost();
        const Offset old_end = std::exchange(end_, static_cast<Offset>(heap.size()));
        const Offset freed = index == no_request ? 0 : block_from(context.requests[index].prior);
        const Offset returned = block_from(index);
        cell(freed).is_live = false;
        cell(returned).is_live = true;

        credit_ += blocks_per_request;
        if (credit_ >= static_cast<std::int64_t>(blocks_ + root_words_) || index == no_request) {
            read_all();
        } else {
            for (const Offset place : {freed, returned, old_end != end_ ? old_end : 0})
                if (place != 0)
                    read_around(place);
            if (returned != 0 && !holds(returned, index))
                read_all();
        }
        if (returned != 0 && !holds(returned, index))
            get_lost();
        for (std::size_t at = 0; at < doubted_count_; ++at)
            check_link(doubted_[at]);
        doubted_count_ = 0;
        const std::uint32_t tags = std::uint32_t{format_->header} << 16 | format_->footer;
        add(returned == 0 ? ListChange{.list = request_done}
                          : ListChange{start_of(returned), cell(returned).span, request_done, tags});
    }

private:
    static constexpr std::int64_t blocks_per_request = 16;
    static constexpr std::uint64_t most_root_bytes = 1 << 16;

    void set_up() {
        format_ = &context.job->watch.surveying;
        const std::size_t cells = (std::size_t{format_->heap_size} + format_->header) / grain + 2;
        cells_ = static_cast<Cell*>(reserve(cells * sizeof(Cell)));
        waiting_ = static_cast<Offset*>(reserve(cells * sizeof(Offset)));
        starts_.set_up(cells);
        root_words_ = format_->first_block / 4;
        for (const Span& global : context.job->watch.globals)
            root_words_ += std::min(global.size, most_root_bytes) / 4;
    }

    static std::uint64_t base() { return reinterpret_cast<std::uintptr_t>(heap.start()); }
    Cell& cell(Offset block) { return cells_[block / grain]; }
    [[nodiscard]] Offset start_of(Offset block) const { return block - format_->header; }
    bool is_known(Offset block) { return block != 0 && block < end_ && cell(block).block == block; }

    Offset block_from(RequestIndex request) {
        if (request == no_request || !yields_payload(context.requests[request]))
            return 0;
        const std::uint64_t offset = context.log[request].address - base();
        if (offset < format_->first_block || offset >= end_)
            get_lost();
        return static_cast<Offset>(offset);
    }

    bool holds(Offset block, RequestIndex request) {
        return is_known(block) && !cell(block).is_free &&
               cell(block).span >= context.requests[request].size + format_->header;
    }

    static std::uint64_t word_at(std::uint64_t address, unsigned width) {
        const auto* place = reinterpret_cast<const void*>(address);
        std::uint64_t word = 0;
        if (width == 8)
            std::memcpy(&word, place, 8);
        else
            std::memcpy(&word, place, 4);
        return word;
    }

    /// 0 where the blocks end.
    [[nodiscard]] Offset span_at(Offset block) const {
        if (block >= end_)
            return 0;
        const std::uint64_t units =
            word_at(base() + block - format_->size_before, format_->width) >> format_->size_shift;
        const std::uint64_t span = units * format_->size_unit + format_->uncounted;
        return units == 0 || units > end_ || span < grain || start_of(block) + span > end_
                   ? 0
                   : static_cast<Offset>(span);
    }

    bool says_free(Offset block) {
        return !cell(block).is_live && (word_at(base() + block - format_->used_before, format_->width) &
                                        format_->used_mask) != format_->used_value;
    }

    /// The block that an address points to or just into.
    Offset block_near(std::uint64_t address) {
        for (const std::uint64_t offset : {address - base(), address - base() + format_->header})
            if (offset < end_ && is_known(static_cast<Offset>(offset)))
                return static_cast<Offset>(offset);
        return 0;
    }

    Offset target_of(std::uint64_t value, Offset from) {
        if (format_->links_are_relative && format_->link_width == 4)
            value = static_cast<std::uint64_t>(static_cast<std::int32_t>(value));
        return value == 0 ? 0
                          : block_near(value * format_->link_scale + format_->link_bias +
                                       (format_->links_are_relative ? base() + from : 0));
    }

    Offset follow(Offset block, std::size_t link) {
        const std::int64_t place = std::int64_t{block} + format_->links[link];
        return place + format_->link_width > start_of(block) + cell(block).span
                   ? 0
                   : target_of(word_at(base() + place, format_->link_width), block);
    }

    /// Reads from the block before `place`, which may have taken it in, until the tags are as remembered.
    void read_around(Offset place) {
        const auto known_before = [&](Offset offset) {
            return cells_[starts_.at_or_before(offset / grain)].block;
        };
        const Offset own = known_before(place);
        read_from(std::max(own < grain ? 0 : known_before(own - grain), format_->first_block), place);
    }

    void read_from(Offset block, Offset past) {
        std::size_t changed = 0;
        for (Offset span = 0; (span = span_at(block)) != 0; block += span) {
            const bool is_free = says_free(block);
            if (!is_known(block) || cell(block).span != span || cell(block).is_free != is_free) {
                replace(block, span, is_free);
                waiting_[changed++] = block;
            } else if (block > past) {
                break;
            }
        }
        // Links can be read once their targets are known.
        for (const Offset each : std::span(waiting_, changed))
            if (cell(each).is_free) {
                announce(each);
                doubt_link(each);
                doubt_link(format_->link_count > 1 ? follow(each, 1) : 0);
            }
    }

    /// A block that joins or leaves a list changes the link of another, which may be far away.
    void doubt_link(Offset block) {
        if (block != 0 && doubted_count_ < doubted_.size())
            doubted_[doubted_count_++] = block;
    }

    void check_link(Offset block) {
        if (format_->first_link_is_next && is_known(block) && cell(block).is_free &&
            follow(block, 0) != cell(block).next)
            announce(block);
    }

    void replace(Offset block, Offset span, bool is_free) {
        for (std::size_t at = 0;
             (at = starts_.at_or_before((block + span) / grain - 1)) >= block / grain && at != 0;) {
            Cell& old = cells_[at];
            if (old.is_free) {
                add({.offset = start_of(old.block)});
                doubt_link(old.previous);
            }
            old = {.is_live = old.is_live};
            starts_.erase(at);
            --blocks_;
        }
        cell(block) = {block, span, 0, 0, cell(block).is_live, is_free};
        starts_.insert(block / grain);
        ++blocks_;
    }

    void announce(Offset block) {
        Cell& known = cell(block);
        known.next = format_->first_link_is_next ? follow(block, 0) : 0;
        if (known.next != 0)
            doubt_link(std::exchange(cell(known.next).previous, block));
        add({start_of(block), known.span,
             known.is_unlisted             ? no_list
             : format_->first_link_is_next ? some_list
                                           : 0,
             known.next == 0 ? 0 : start_of(known.next)});
    }

    void read_all() {
        // Where the small steps keep failing, walking the heap for each request would take too long.
        credit_ -= static_cast<std::int64_t>(blocks_ + root_words_);
        if (credit_ < -1000 * static_cast<std::int64_t>(context.requests.size()))
            get_lost();
        read_from(format_->first_block, end_);
        if (format_->link_count == 0)
            return;
        reach_from_roots();
        for (Offset block = format_->first_block; is_known(block); block += cell(block).span) {
            Cell& known = cell(block);
            const bool is_unlisted = !std::exchange(known.is_reached, false);
            if (known.is_free && std::exchange(known.is_unlisted, is_unlisted) != is_unlisted)
                announce(block);
            check_link(block);
        }
    }

    /// Lists start in the globals, or before the first block.
    void reach_from_roots() {
        std::size_t count = 0;
        const auto reach = [&](Offset block) {
            if (block != 0 && !cell(block).is_live && !std::exchange(cell(block).is_reached, true))
                waiting_[count++] = block;
        };
        const auto search = [&](const Span& root) {
            const unsigned pointer = context.job->callee.narrow ? 4 : 8;
            const std::uint64_t size = std::min(root.size, most_root_bytes);
            for (std::uint64_t at = 0; at + 4 <= size; at += 4) {
                if (at + pointer <= size)
                    reach(block_near(word_at(root.address + at, pointer)));
                if (at + format_->link_width <= size)
                    reach(target_of(word_at(root.address + at, format_->link_width), 0));
            }
        };
        search({base(), std::min(format_->first_block, end_)});
        for (const Span& global : context.job->watch.globals)
            search(global);
        while (count > 0) {
            const Offset block = waiting_[--count];
            for (std::size_t link = 0; link < format_->link_count; ++link)
                reach(follow(block, link));
        }
    }

    static Survey& survey() { return *static_cast<Survey*>(context.record); }

    static void add(const ListChange& change) {
        if (survey().count >= most_surveyed_changes(context.requests.size()))
            get_lost();
        reinterpret_cast<ListChange*>(&survey() + 1)[survey().count++] = change;
    }

    [[noreturn]] static void get_lost() {
        survey().is_lost = 1;
        stop();
    }

    const Surveying* format_ = nullptr;
    Cell* cells_ = nullptr;
    Offset* waiting_ = nullptr;
    Starts starts_;
    std::array<Offset, 32> doubted_{};
    std::size_t doubted_count_ = 0;
    Offset end_ = 0;
    std::size_t blocks_ = 0;
    std::size_t root_words_ = 0;
    std::int64_t credit_ = 0;
};

constinit Surveyor surveyor;

} // namespace

void survey_after(RequestIndex index) {
    surveyor.after(index);
}

} // namespace mdriver::child
