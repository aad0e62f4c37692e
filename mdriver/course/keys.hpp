#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/course/setting_value.hpp"

#include <functional>

namespace mdriver {

/// What a key bears on, and so what `grade` must do again when it changes.
enum class Bearing : std::uint8_t {
    measuring, ///< Everyone is measured again.
    choosing,  ///< It chooses traces or files. Everyone is measured again if other ones are chosen.
    limiting,  ///< Those who failed are measured again, since nobody else met the limit.
    scoring,   ///< The stored measurements are scored again.
    showing,   ///< No measurement or score changes.
};

struct Key {
    std::string name; ///< If it ends in a dot, the course chooses the rest.
    Bearing bearing;
    std::function<void(const SettingValue&)> store;
    std::function<std::string()> read;
};

/// Every key of a course file, bound to its place in `course`. docs/course-file.md describes them.
std::vector<Key> keys_of(Course& course);

/// The name and value of each key with this bearing.
std::vector<std::pair<std::string, std::string>> values_of(Course course, Bearing bearing);

} // namespace mdriver
