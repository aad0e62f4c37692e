#pragma once

#include "mdriver/runner/child/context.hpp"

namespace mdriver::child {

/// The list of live payloads that some courses hand to mm_init. The driver adds a node `{lo, hi, next}` for
/// each block, and the allocator must unlink it when the block is freed.
class Ranges {
public:
    /// Reserves its memory, if the job has such a list.
    void set_up();

    /// As in those courses, only a checked first pass has a list.
    void begin_pass(bool with_list);

    /// Where the list's head is kept; null in a pass without one.
    [[nodiscard]] void* head() const { return in_use_ ? nodes_ : nullptr; }

    void after(RequestIndex index);

    /// The request whose block is first in the list: `no_request` if it is empty, and the count of requests
    /// if it leads to no node.
    [[nodiscard]] RequestIndex first() const;

    [[nodiscard]] bool holds(std::uint64_t address) const;

private:
    [[nodiscard]] std::byte* node_of(RequestIndex index) const {
        return nodes_ + (index + std::size_t{1}) * 3 * width_;
    }
    [[nodiscard]] std::uint64_t load(const std::byte* field) const;
    void store(std::byte* field, std::uint64_t value) const;

    std::byte* nodes_ = nullptr; ///< The head, then a node for each request.
    std::size_t size_ = 0;
    std::size_t width_ = 8;
    bool in_use_ = false;
};

extern Ranges ranges;

} // namespace mdriver::child
