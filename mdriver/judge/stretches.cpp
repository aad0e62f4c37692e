#include "mdriver/judge/stretches.hpp"

#include <algorithm>

namespace mdriver {

void Stretches::add(std::uint64_t from, std::uint64_t to) {
    if (from >= to)
        return;
    auto each = ends_.lower_bound(from);
    if (each != ends_.begin() && std::prev(each)->second >= from)
        --each;
    while (each != ends_.end() && each->first <= to) {
        from = std::min(from, each->first);
        to = std::max(to, each->second);
        each = erase(each);
    }
    insert(each, from, to);
}

std::uint64_t Stretches::remove(std::uint64_t from, std::uint64_t to) {
    const std::uint64_t before = bytes_;
    auto each = ends_.lower_bound(from);
    if (each != ends_.begin() && std::prev(each)->second > from)
        --each;
    while (from < to && each != ends_.end() && each->first < to) {
        const auto [start, end] = *each;
        each = erase(each);
        insert(each, start, from);
        insert(each, to, end);
    }
    return before - bytes_;
}

bool Stretches::overlaps(std::uint64_t from, std::uint64_t to) const {
    const auto after = ends_.lower_bound(to);
    return from < to && after != ends_.begin() && std::prev(after)->second > from;
}

Stretch Stretches::largest() const {
    const auto exists = [this](const Stretch& each) { return has(each); };
    if (!largest_) {
        largest_.emplace();
        for (const auto& [from, to] : ends_)
            largest_->add({to - from, from}, ends_.size(), exists);
    }
    return largest_->largest(exists);
}

const std::set<Stretch>& Stretches::by_size() const {
    if (!by_size_) {
        by_size_.emplace();
        for (const auto& [from, to] : ends_)
            by_size_->insert({to - from, from});
    }
    return *by_size_;
}

Stretch Stretches::tightest_for(std::uint64_t size) const {
    const auto found = by_size().lower_bound({size, 0});
    return found == by_size().end() ? Stretch{} : *found;
}

Stretch Stretches::around(std::uint64_t offset) const {
    auto found = ends_.upper_bound(offset);
    if (found == ends_.begin() || (--found)->second <= offset)
        return {};
    return {found->second - found->first, found->first};
}

void Stretches::insert(Ends::iterator before, std::uint64_t from, std::uint64_t to) {
    if (from >= to)
        return;
    ends_.emplace_hint(before, from, to);
    if (by_size_)
        by_size_->insert({to - from, from});
    if (largest_)
        largest_->add({to - from, from}, ends_.size(), [this](const Stretch& each) { return has(each); });
    bytes_ += to - from;
}

Stretches::Ends::iterator Stretches::erase(Ends::iterator stretch) {
    if (by_size_)
        by_size_->erase({stretch->second - stretch->first, stretch->first});
    bytes_ -= stretch->second - stretch->first;
    return ends_.erase(stretch);
}

} // namespace mdriver
