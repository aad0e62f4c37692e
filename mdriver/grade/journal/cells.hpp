#pragma once

// Whose each cell of the gradebook is. One that is not what we last wrote there is a person's decision.

#include "mdriver/grade/journal/journal.hpp"
#include "mdriver/roster/gradebook.hpp"

namespace mdriver {

/// Whether two cells hold the same text or the same number.
bool is_same_cell(const std::string& left, const std::string& right);

/// When a file was last changed, as a list's `basis`.
std::string time_of_change(const fs::path& file);

/// Differs for each download, also of the same bytes.
std::string export_id(const Decision& gradebook);

/// The cells of one column, through one run.
class ColumnKeeper {
public:
    /// `column` must outlive this, and is kept up to date.
    ColumnKeeper(std::string name, ColumnCells& column, const Decisions& before);

    /// Finds what was typed into the gradebook that an earlier run filled.
    void read_filled(const Gradebook& filled);
    /// Finds what was changed on the platform. `is_our_file` if it is the filled gradebook itself.
    void read_export(const Gradebook& exported, const std::string& id, bool is_our_file);
    /// Takes back what people put there, but not EX or N/A. Returns a line on each.
    Strings overwrite(const Gradebook& gradebook);

    /// What the calls so far have found, since the last time.
    [[nodiscard]] Decisions take_decisions() { return std::exchange(found_, {}); }

    struct Filled {
        std::string bytes;
        std::size_t count = 0;
        std::map<std::size_t, std::string> remarks; ///< By student.
    };
    /// `scores` are by student, and out of `most`.
    [[nodiscard]] Filled fill(const Gradebook& gradebook, const std::vector<Figure>& scores, double most);

private:
    void decide(const std::string& student, const std::string& text, const std::string& file);

    std::string name_;
    ColumnCells& column_;
    std::map<std::string, std::string> theirs_; ///< What people decided, by student.
    Decisions found_;
};

} // namespace mdriver
