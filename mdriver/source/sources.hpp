#pragma once

#include "mdriver/source/c_source.hpp"
#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"

namespace mdriver {

/// An allocator's files, and how its folder says to build them.
struct Sources {
    Paths files;  ///< The first defines `mm_init`.
    Paths spares; ///< Other C files beside it, for when the link lacks something.
    Paths include_folders;
    Strings flags;
    int bits = 0; ///< 0 if nothing says.
    /// In `grade`: the one folder that holds the files and headers, and in which they are built.
    fs::path workspace;
    std::string compiler;   ///< As the course names it; empty for the machine's usual one.
    Strings fatal_warnings; ///< The Makefile's -Werror and what goes with it, which `flags` leaves out.
};

/// The files' text, one after another.
CSource read_c_sources(const Paths& files);

} // namespace mdriver
