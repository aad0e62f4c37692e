#pragma once

#include "mdriver/grade/journal/journal.hpp"

namespace mdriver {

/// All that holds for one student, or for one submission. docs/adjustments.md states the rules.
class Adjustment {
public:
    Adjustment() = default;
    /// From the decisions that reach them, oldest first.
    explicit Adjustment(const Decisions& decisions);

    /// The one that stands, or null.
    [[nodiscard]] const Decision* last(What what) const;
    /// Its value, or nothing.
    [[nodiscard]] std::string text(What what) const;
    [[nodiscard]] const Decisions& all() const { return standing_; }
    void forget(What what);

    /// The last `submitted` of those runs, although a later one may have replaced it.
    [[nodiscard]] std::string time_given(int from_run, int until_run) const;

    [[nodiscard]] Figure added() const;
    [[nodiscard]] Strings comments() const;

    /// "add 2; due 2026-03-05", without the comments.
    [[nodiscard]] std::string describe() const;

    std::set<std::string> names; ///< Those that the decisions were about.
    int changed_in = 0;          ///< The last run that gave or took back more than a comment.

    using Pairs = std::vector<std::pair<Decision, Decision>>;
    Pairs replaced; ///< Each with the later one that stands instead.
    Pairs repeated; ///< Each with the later one that says the same, and does not count again.

private:
    void drop_repeated();
    void drop_replaced();

    Decisions standing_;
    std::vector<std::pair<int, std::string>> times_;
};

} // namespace mdriver
