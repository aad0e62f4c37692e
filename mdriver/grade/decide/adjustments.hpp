#pragma once

// The teacher's word on single students: overrides, extensions and comments.

#include "mdriver/grade/store/records.hpp"

namespace mdriver {

/// All that holds for one student, or for one submission.
class Adjustment {
public:
    /// Later rows win. A blank cell takes back what the same file said. A blank row takes back everything.
    void apply(const AdjustmentRow& row);

    /// Both together. Where both set a column, `own` wins.
    [[nodiscard]] Adjustment with(const Adjustment& own) const;

    /// Empty if nothing was said.
    [[nodiscard]] std::string text(const std::string& column) const;
    [[nodiscard]] Figure number(const std::string& column) const;

    /// The run in which the column was set, or 0.
    [[nodiscard]] int run_of(const std::string& column) const;
    void forget(const std::string& column) { said_.erase(column); }

    /// "add 2; due 2026-03-05", without the comment.
    [[nodiscard]] std::string describe() const;

private:
    struct Said {
        std::string text;
        std::string file;
        int run;
    };

    std::map<std::string, Said> said_;
};

/// Throws InputError with the file, line and cause. It warns of columns that it passes over.
std::vector<AdjustmentRow> read_adjustments(const fs::path& path, Strings& warnings);

/// Adds a file's rows to those of earlier runs, and warns of any that the file no longer has.
void remember(std::vector<AdjustmentRow> rows, int run, std::vector<AdjustmentRow>& log, Strings& warnings);

} // namespace mdriver
