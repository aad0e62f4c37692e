#pragma once

#include "mdriver/grade/row.hpp"

namespace mdriver {

/// The version of a grading folder's layout.
inline constexpr int grading_folder_version = 1;

/// Where `grade` writes. Every file appears whole or not at all, and a student's result last, so a run
/// that is killed can be resumed. docs/grading.md lists the files.
class GradingFolder {
public:
    /// Throws InputError if the folder holds other things of the same names, or another run is using it.
    explicit GradingFolder(fs::path path);

    /// The stored result, if it was made from `key`.
    [[nodiscard]] std::optional<Summary> find_result(const Row& row, const std::string& key) const;
    [[nodiscard]] Summary store_result(const Row& row, const std::string& key, const Report& report) const;
    void forget_result(const Row& row) const;

    void store_sources(const Row& row, const StudentFiles& student) const;
    void store_feedback(const Row& row, const std::string& text) const;

    /// Writes grades.csv and grades.json, and removes what is left of students who are no longer there.
    void store_grades(const std::vector<Row>& rows, double most_points) const;

    [[nodiscard]] const fs::path& path() const { return path_; }

private:
    [[nodiscard]] fs::path result_of(const Row& row) const;
    void store_json(const std::vector<Row>& rows, double most_points) const;

    fs::path path_;
    Descriptor lock_;
};

/// Gives each row a name for its files.
void name_files(std::vector<Row>& rows);

/// Who the platform or the source says took part.
Strings team_of(const Row& row);

} // namespace mdriver
