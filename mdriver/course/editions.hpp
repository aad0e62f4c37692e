#pragma once

#include "mdriver/course/course.hpp"

namespace mdriver {

/// The stock editions, oldest first.
const std::vector<Course>& editions();

/// Courses that changed an edition's driver, by name.
const std::vector<Course>& presets();

/// An edition or a preset. Throws InputError if there is none of that name.
const Course& edition_named(std::string_view name);

/// A course file: the edition that it names, with its own keys applied. Throws InputError.
Course read_course_file(const fs::path& path);

} // namespace mdriver
