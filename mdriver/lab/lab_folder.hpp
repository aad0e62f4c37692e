#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/course/settings.hpp"
#include "mdriver/lab/c_macros.hpp"
#include "mdriver/lab/makefile.hpp"

#include <optional>

namespace mdriver {

using Paths = std::vector<fs::path>;

/// An allocator's files, and how its folder says to build them.
struct Sources {
    Paths files;  ///< The first defines `mm_init`.
    Paths spares; ///< Other C files beside it, for when the link lacks something.
    Paths include_folders;
    Strings flags;
    int bits = 0; ///< 0 if nothing says.
    /// In `grade`: the one folder that holds the files and headers, and in which they are built.
    fs::path workspace;
};

/// A folder with a stock driver's config.h and Makefile, either or neither.
class LabFolder {
public:
    /// The working folder is the empty path.
    explicit LabFolder(fs::path folder);

    /// The source's own folder if that looks like a lab's, else the working folder.
    static LabFolder around(const fs::path& source);

    /// The files that the Makefile builds into the driver as its allocator, else mm.c, else none.
    [[nodiscard]] Paths allocator_files(const std::string& usual_name = "mm.c") const;

    /// The course: `edition` if given (a name or a file), else mdriver.toml, else the edition that the
    /// source and config.h point to. A stock edition takes its settings from config.h.
    [[nodiscard]] Course course(const std::string& edition, const Paths& files) const;

    /// How to build `files`.
    [[nodiscard]] Sources sources(const Paths& files, const Course& course) const;

    /// The flags, headers and width for a source of this name, which need not exist.
    [[nodiscard]] Sources recipe(const fs::path& source, const Course& course) const;

    /// config.h as the keys of a course file.
    [[nodiscard]] Settings config() const;

private:
    [[nodiscard]] std::optional<Strings> make_flags(const fs::path& source) const;
    [[nodiscard]] Macros config_macros() const;

    fs::path folder_;
    std::optional<Makefile> makefile_;
};

/// The files' text, one after another.
CSource read_c_sources(const Paths& files);

/// Whether a C file is part of a stock driver, by its name.
bool is_driver_file(const fs::path& path);

/// The other C files in the folder of `source` that are no driver, program or allocator of their own.
Paths spare_files(const fs::path& source);

} // namespace mdriver
