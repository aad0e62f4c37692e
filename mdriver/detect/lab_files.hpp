#pragma once

#include "mdriver/detect/makefile.hpp"
#include "mdriver/source/c_macros.hpp"

namespace mdriver {

/// Which of a lab folder's files are what, for one of its allocators.
struct LabFiles {
    Paths allocator;                 ///< The first defines `mm_init`. Empty if none was found.
    Paths others;                    ///< Allocators for which `make` builds other drivers.
    fs::path driver, memlib, config; ///< Each empty if there is none.
    Paths header_folders;
    std::optional<Strings> allocator_command; ///< The compiler and its options, if the Makefile says.
    Strings driver_command;
};

/// `wanted` is the allocator's source, or only its name, or empty for the one that `make` is mainly for.
LabFiles find_lab_files(const fs::path& folder, const std::optional<Makefile>& makefile,
                        const fs::path& wanted);

/// Whether a C file is part of a stock driver, by its name.
bool is_driver_file(const fs::path& path);

/// The other C files in the folder of `source` that are no driver, program or allocator of their own.
Paths spare_files(const fs::path& source);

bool is_same_file(const fs::path& left, const fs::path& right);

/// Whether the C file defines one of the functions.
bool defines(const fs::path& path, const Strings& functions);

} // namespace mdriver
