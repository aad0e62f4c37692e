#pragma once

#include "mdriver/roster/sheet_layout.hpp"

#include <map>

namespace mdriver {

/// A student, as a roster or a gradebook lists them.
struct Student {
    Person person;
    Platform id_platform = Platform::folder; ///< Whose number `person.platform_id` is, if that is known.
    std::string identifier;                  ///< The whole cell, such as "Participant 21".
    std::string group;
    std::string group_label; ///< See `Column`.
    std::string submitted;
    std::string due;                         ///< An extension that was given on the platform.
    bool has_draft = false;                  ///< They uploaded files, and did not hand them in.
    std::map<std::string, std::size_t> rows; ///< By question. Most sheets have one question, with no name.

    /// The same in every export of the class.
    [[nodiscard]] std::string key() const { return person.key(); }
};

/// The students of a class: a platform's export, a CSV file, or a name on each line.
class Roster {
public:
    /// Throws InputError.
    Roster(std::string file, const std::string& bytes);
    explicit Roster(const fs::path& path) : Roster(path, read_sheet_file(path)) {}

    [[nodiscard]] const std::vector<Student>& students() const { return students_; }
    [[nodiscard]] const Sheet& sheet() const { return sheet_; }
    [[nodiscard]] const SheetLayout& layout() const { return layout_; }
    [[nodiscard]] const std::string& file() const { return file_; }

    /// Null if the file has none.
    [[nodiscard]] const Sheet::Row* headings() const {
        return layout_.header ? &sheet_.rows()[*layout_.header] : nullptr;
    }

private:
    std::string file_;
    Sheet sheet_;
    SheetLayout layout_;
    std::vector<Student> students_;
};

} // namespace mdriver
