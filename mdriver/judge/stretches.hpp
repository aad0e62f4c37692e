#pragma once

#include <cstdint>
#include <map>
#include <set>

namespace mdriver {

/// Some bytes of the heap, in a row.
struct Stretch {
    std::uint64_t size = 0;
    std::uint64_t offset = 0;

    [[nodiscard]] std::uint64_t end() const { return offset + size; }
    auto operator<=>(const Stretch&) const = default;
};

/// A set of bytes. Stretches that touch become one.
class Stretches {
public:
    void add(std::uint64_t from, std::uint64_t to);

    /// Returns how many of those bytes were in the set.
    std::uint64_t remove(std::uint64_t from, std::uint64_t to);

    [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

    // These have no size if there is none.
    [[nodiscard]] Stretch largest() const { return by_size_.empty() ? Stretch{} : *by_size_.rbegin(); }
    [[nodiscard]] Stretch tightest_for(std::uint64_t size) const;
    [[nodiscard]] Stretch around(std::uint64_t offset) const;

    [[nodiscard]] const std::set<Stretch>& by_size() const { return by_size_; }

private:
    using Ends = std::map<std::uint64_t, std::uint64_t>;

    void insert(Ends::iterator before, std::uint64_t from, std::uint64_t to);
    Ends::iterator erase(Ends::iterator stretch);

    Ends ends_; ///< By start.
    std::set<Stretch> by_size_;
    std::uint64_t bytes_ = 0;
};

} // namespace mdriver
