#pragma once

#include "mdriver/roster/sheet.hpp"
#include "mdriver/roster/submission.hpp"

#include <optional>

namespace mdriver {

/// The students of a class: a platform's export, a CSV file, or a name on each line.
class Roster {
public:
    struct Student {
        Person person;
        std::size_t row;
    };

    /// Throws InputError.
    explicit Roster(const fs::path& path);

    /// The one student who can be `person`. Ids count before logins, and logins before names.
    [[nodiscard]] std::optional<std::size_t> find(const Person& person, Platform platform) const;

    [[nodiscard]] const std::vector<Student>& students() const { return students_; }
    [[nodiscard]] const Sheet& sheet() const { return sheet_; }
    [[nodiscard]] const std::string& file() const { return file_; }

    /// Null if the file has none.
    [[nodiscard]] const Sheet::Row* headings() const { return header_ ? &sheet_.rows()[*header_] : nullptr; }

private:
    using Index = std::multimap<std::string, std::size_t>;

    void add(const Person& person, std::size_t row);

    std::string file_;
    Sheet sheet_;
    std::optional<std::size_t> header_;
    Platform platform_ = Platform::folder;
    std::vector<Student> students_;
    Index by_id_, by_login_, by_name_;
};

/// Lower case, with only letters and digits: "Doe, Jane" is "doejane", as in Canvas's file names.
std::string squash(std::string_view text);

} // namespace mdriver
