#pragma once

// From one row's points to its score, or to the question that holds the score back.

#include "mdriver/grade/decide/class_list.hpp"
#include "mdriver/grade/decide/row.hpp"

namespace mdriver {

class Marker {
public:
    Marker(const ClassList& list, const Measurements& measured, const Terms& terms);

    /// `against_zero` says why a zero is not safe, if it is not.
    void mark(Row& row, const Adjustment& adjustment, const std::string& against_zero);

    /// The earlier hand-ins that it would have liked to know the points of.
    [[nodiscard]] const std::set<std::size_t>& wanted() const { return wanted_; }

private:
    struct Rival {
        const HandIn* hand_in;
        const Measured* measured;
        Lateness lateness;
        double score;
    };

    [[nodiscard]] const Student* student_of(const Row& row) const;
    void judge_time(Row& row) const;
    [[nodiscard]] std::optional<Rival> better_attempt(const Row& row);
    [[nodiscard]] Figure set_score(Row& row) const;
    [[nodiscard]] std::string question_about(const Row& row, const std::string& against_zero) const;
    [[nodiscard]] Figure limit(const Row& row, What what) const;
    [[nodiscard]] Figure earned_score(Row& row, const std::string& against_zero);
    void keep_older_score(Row& row) const;

    const ClassList& list_;
    const Measurements& measured_;
    const Terms& terms_;
    const Deadline& deadline_;
    bool is_gradebook_newer_; ///< Than the last export of the submissions.
    std::multimap<std::string, std::size_t> earlier_by_file_;
    std::set<std::size_t> wanted_;
};

std::string score_or_none(Figure score);

/// What a decision to keep an older release's score rests on.
std::string basis_of_kept(const std::string& contents, Figure points);

/// The digest of the row's work; empty if it has none.
std::string contents_of(const Row& row);

} // namespace mdriver
