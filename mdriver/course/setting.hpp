#pragma once

#include "mdriver/support/text.hpp"

#include <variant>

namespace mdriver {

/// One key of a course file, wherever it was read from.
struct Setting {
    using Value = std::variant<std::monostate, bool, double, std::string, Strings>;

    std::string key; ///< Dotted, as in `score.util_points`.
    Value value;     ///< Empty for a TOML type that no key takes.
    std::size_t line = 0;
    std::string file; ///< Where it was read, if that is not the file that is being applied.
};

using Settings = std::vector<Setting>;

/// Replaces the key's value, or with an empty one removes it.
inline void set(Settings& settings, const std::string& key, Setting::Value value) {
    std::erase_if(settings, [&](const Setting& setting) { return setting.key == key; });
    if (!std::holds_alternative<std::monostate>(value))
        settings.push_back({key, std::move(value)});
}

} // namespace mdriver
