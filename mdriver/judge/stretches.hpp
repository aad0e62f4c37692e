#pragma once

#include "mdriver/judge/largest_first.hpp"

#include <map>
#include <optional>
#include <set>

namespace mdriver {

/// A set of bytes. Stretches that touch become one.
class Stretches {
public:
    void add(std::uint64_t from, std::uint64_t to);

    /// Returns how many of those bytes were in the set.
    std::uint64_t remove(std::uint64_t from, std::uint64_t to);

    [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

    [[nodiscard]] bool overlaps(std::uint64_t from, std::uint64_t to) const;

    // These have no size if there is none.
    [[nodiscard]] Stretch largest() const;
    [[nodiscard]] Stretch tightest_for(std::uint64_t size) const;
    [[nodiscard]] Stretch around(std::uint64_t offset) const;

    [[nodiscard]] const std::set<Stretch>& by_size() const;

private:
    using Ends = std::map<std::uint64_t, std::uint64_t>;

    [[nodiscard]] bool has(const Stretch& stretch) const { return around(stretch.offset) == stretch; }
    void insert(Ends::iterator before, std::uint64_t from, std::uint64_t to);
    Ends::iterator erase(Ends::iterator stretch);

    Ends ends_; ///< By start.
    // Each order is kept from when it is first asked for.
    mutable std::optional<std::set<Stretch>> by_size_;
    mutable std::optional<LargestFirst> largest_;
    std::uint64_t bytes_ = 0;
};

} // namespace mdriver
