#pragma once

// What labs and autograders are both made of.

#include "mdriver/detect/lab_folder.hpp"

#include <map>

namespace mdriver {

/// The course as the keys of a course file: its own file's, or what its config.h and Makefile say.
Settings settings_of(const Course& course);

/// A file of templates/, with each `@NAME@` replaced.
std::string fill_template(const std::string& name, const std::map<std::string, std::string>& fields = {});

/// The running program.
std::string own_bytes();

/// This kind of processor, as `uname -m` names it.
std::string machine_name();

/// A sentence if a package made on `machine` will not run on the grading platforms, else empty.
std::string platform_warning(const std::string& machine);

/// A sentence if this program needs libraries that another machine may lack, else empty.
std::string portability_warning();

} // namespace mdriver
