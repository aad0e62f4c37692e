#pragma once

#include "mdriver/runner/child/context.hpp"
#include "mdriver/runner/child/pattern.hpp"

namespace mdriver::child {

/// Fills the live blocks and checks them. A block is named by the request that last returned it.
class Payloads {
public:
    /// Reserves its memory.
    void set_up();
    void begin_pass(bool inverted);

    /// Before a request: checks the bytes that it gives up.
    void before(RequestIndex index);

    /// After one: checks the bytes that it had to keep, and fills the new ones. A block that is not
    /// `usable` is left alone from now on.
    void after(RequestIndex index, bool usable);

    /// Blames what has changed on the request `index`.
    void check_all(RequestIndex index);

    /// The live block that still has the driver's contents at `address`, or `no_request`.
    [[nodiscard]] RequestIndex filled_block_at(std::uint64_t address) const;

    [[nodiscard]] std::span<const RequestIndex> live() const { return {live_, live_count_}; }

private:
    struct Record {
        RequestIndex origin; ///< The request that first allocated the block, which decides its contents.
        RequestIndex slot;   ///< In `live_`; `no_request` if it is not there.
    };

    [[nodiscard]] Pattern pattern_of(RequestIndex block) const;

    /// Under `Fill::random`. `origin` is where the filled stretch that holds `offset` starts.
    [[nodiscard]] std::byte random_at(RequestIndex block, std::uint64_t offset, std::uint64_t origin) const;
    [[nodiscard]] std::uint64_t first_difference(RequestIndex block, std::uint64_t from, std::uint64_t to,
                                                 std::uint64_t origin) const;
    [[nodiscard]] bool is_live(RequestIndex block) const {
        return block != no_request && records_[block].slot != no_request;
    }
    void look_ahead(RequestIndex index) const;
    void fill(RequestIndex block, std::uint64_t from);
    void check(RequestIndex block, std::uint64_t filled_size, std::uint64_t from, std::uint64_t to,
               RequestIndex index);
    void check_watched(RequestIndex index);
    void forget(RequestIndex block);

    Record* records_ = nullptr;
    std::uint16_t* random_starts_ = nullptr;
    RequestIndex* live_ = nullptr;
    RequestIndex live_count_ = 0;
    RequestIndex watched_ = no_request;
    bool inverted_ = false;
};

extern Payloads payloads;

} // namespace mdriver::child
