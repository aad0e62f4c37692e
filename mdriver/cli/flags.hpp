#pragma once

#include "mdriver/support/text.hpp"

#include <variant>

namespace mdriver {

/// A flag, or an operand if its name has no dash.
struct Flag {
    std::string names; ///< As in "-f,--file".
    std::variant<bool*, std::string*, Strings*> place;
    std::string value; ///< What its value is called in help; `a|b` lists the choices.
    std::string help;
    bool required = false;
};

using Flags = std::vector<Flag>;

inline void append(Flags& to, const Flags& more) {
    to.insert(to.end(), more.begin(), more.end());
}

struct Usage {
    std::string name;
    std::string summary;
    std::string footer;
};

/// Stores each value in its flag's place. Returns false if it printed help instead. Throws InputError.
bool parse_flags(const Usage& usage, const Flags& flags, const Strings& arguments);

// A flag's value, checked. These throw InputError.
std::uint64_t count_from(const std::string& text, std::string_view flag, std::uint64_t least,
                         std::uint64_t most);
std::uint64_t size_from(const std::string& text, std::string_view flag, std::uint64_t least,
                        std::uint64_t most);

} // namespace mdriver
