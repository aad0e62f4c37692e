#pragma once

// Keeps a student's names apart from the runner's and the C library's, and sends certain calls to the
// runner's adapters. It works on object files, so no macro or declaration in the source can get round it.

#include "mdriver/course/course.hpp"
#include "mdriver/support/text.hpp"
#include "mdriver/toolchain/elf_file.hpp"

#include <set>

namespace mdriver {

inline constexpr std::string_view student_prefix = "student_";

/// The names that the objects define for each other.
std::set<std::string> defined_names(const std::vector<ElfFile>& objects);

/// The names that they need from elsewhere.
std::set<std::string> needed_names(const std::vector<ElfFile>& objects);

bool has_adapter(const std::string& name);

/// Why an object could run code before the runner is in control, or empty.
std::string find_loader_trick(const ElfFile& object);

/// The new names, by the old ones. A needed name goes to the first adapter `PREFIX + name` that the runner
/// has.
std::map<std::string, std::string> renamings(const std::vector<ElfFile>& objects, const Interface& interface,
                                             const Strings& adapter_prefixes);

/// Options for objcopy that take an object's constructors away from the loader.
Strings constructor_options(const ElfFile& object);

} // namespace mdriver
