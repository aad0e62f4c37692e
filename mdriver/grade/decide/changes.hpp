#pragma once

// This run's rows beside those of the last.

#include "mdriver/grade/decide/row.hpp"

namespace mdriver {

std::vector<Published> as_published(const std::vector<Row>& rows, const std::string& conditions);

/// By row: what the last run showed for the same person, or null.
std::vector<const Published*> pair_up(const std::vector<Published>& before, const std::vector<Row>& rows);

bool is_unchanged(Figure was, Figure is);

/// A line for each score that is not what it was, with the reason. Hand-ins after `told_run` are new.
Strings describe_changes(const std::vector<Published>& before, const std::vector<Row>& rows,
                         const std::string& conditions, int told_run);

/// Adds a question to the row, or to the listed one that stands for it.
void ask(std::vector<Row>& rows, std::size_t at, const std::string& question);

} // namespace mdriver
