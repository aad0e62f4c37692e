#pragma once

// Distributions ship fmt's compiled part only as a shared library, so it is used header-only. That would
// compile all of it into every file that calls fmt::format; through `formatted` it is compiled once.

#include <fmt/format.h>

#include <string>
#include <variant>
#include <vector>

namespace mdriver {

/// For a pattern that is known only at run time. Throws fmt::format_error.
std::string formatted_from(fmt::string_view pattern, fmt::format_args arguments);

/// What a template calls `{name}`.
struct Field {
    std::string name;
    std::variant<double, std::size_t, std::string> value;
};

/// A template with its fields filled in. Throws fmt::format_error.
std::string filled_in(const std::string& pattern, const std::vector<Field>& fields);

/// As `fmt::format`.
template <class... Arguments>
std::string formatted(fmt::format_string<const Arguments&...> pattern, const Arguments&... arguments) {
#if FMT_VERSION >= 100000
    return formatted_from(pattern.get(), fmt::make_format_args(arguments...));
#else
    return formatted_from(pattern, fmt::make_format_args(arguments...));
#endif
}

} // namespace mdriver
