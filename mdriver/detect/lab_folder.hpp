#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/course/settings.hpp"
#include "mdriver/detect/lab_files.hpp"
#include "mdriver/source/sources.hpp"

#include <optional>

namespace mdriver {

/// A folder with a stock driver's files, or with none of them.
class LabFolder {
public:
    /// The working folder is the empty path.
    explicit LabFolder(fs::path folder);

    /// The source's own folder or the one above it, if that looks like a lab's, else the working folder.
    static LabFolder around(const fs::path& source);

    /// The files that the Makefile builds into the driver as its allocator, else mm.c, else none. `edition`
    /// is as for `course`, and may say which file it is.
    [[nodiscard]] Paths allocator_files(const std::string& edition = "") const;

    /// Allocators for which the Makefile builds other drivers than that of `source`.
    [[nodiscard]] Paths other_allocators(const fs::path& source) const;

    /// The course: `edition` if given (a name or a file), else mdriver.toml, else the one that the folder's
    /// files and the allocator's `files` point to. An edition or preset takes its constants from the folder.
    [[nodiscard]] Course course(const std::string& edition, const Paths& files) const;

    /// How to build `files`.
    [[nodiscard]] Sources sources(const Paths& files, const Course& course) const;

    /// The flags, headers and width for a source of this name, which need not exist.
    [[nodiscard]] Sources recipe(const fs::path& source, const Course& course) const;

    /// Whether it holds a driver's source or config.h.
    [[nodiscard]] bool is_stock() const;

    [[nodiscard]] const fs::path& path() const { return folder_; }

private:
    [[nodiscard]] const LabFiles& files_for(const fs::path& source) const;
    [[nodiscard]] fs::path course_file(const std::string& edition) const;
    void add_allocator_files(Course& course, const Paths& files) const;

    fs::path folder_;
    std::optional<Makefile> makefile_;
    mutable std::map<fs::path, LabFiles> found_;
};

} // namespace mdriver
