#pragma once

#include "mdriver/grade/store/records.hpp"

#include <variant>

namespace mdriver {

/// The version of a grading folder's layout.
inline constexpr int grading_folder_version = 3;

/// Where `grade` writes. All that it knows is in store/, and the other files are made from that. Sources and
/// measurements are named by what they hold, and the record that names them is replaced in one step, so a
/// kill loses nothing. docs/grading.md lists the files.
class GradingFolder {
public:
    /// Throws InputError if the folder holds other things of the same names, or another run is using it.
    explicit GradingFolder(fs::path path);

    [[nodiscard]] const fs::path& path() const { return path_; }
    [[nodiscard]] fs::path store() const { return path_ / "store"; }
    [[nodiscard]] fs::path filled_gradebook() const { return path_ / "gradebook.csv"; }

    /// Throws InputError if it is damaged.
    [[nodiscard]] std::variant<ClassRecord, RecordOfFormat2> read_any_record() const;
    void write_record(const ClassRecord& record) const;

    /// Keeps a roster or a gradebook, and returns its digest.
    [[nodiscard]] std::string store_list(const std::string& bytes) const;
    [[nodiscard]] fs::path list_file(const std::string& digest) const;

    /// Returns their digest, for `HandIn::contents`.
    [[nodiscard]] std::string store_sources(const SourceFiles& files) const;
    [[nodiscard]] SourceFiles sources_of(const HandIn& hand_in) const;

    [[nodiscard]] fs::path measurement_file(const HandIn& hand_in, const std::string& conditions) const;
    [[nodiscard]] std::optional<StoredMeasurement> find_measurement(const HandIn& hand_in,
                                                                    const std::string& conditions) const;
    void store_measurement(const HandIn& hand_in, const std::string& conditions,
                           const StoredMeasurement& measurement) const;

private:
    [[nodiscard]] std::uint64_t version() const;

    fs::path path_;
    Descriptor lock_;
};

/// The files below a folder, by their path from it.
SourceFiles read_source_folder(const fs::path& folder);

} // namespace mdriver
