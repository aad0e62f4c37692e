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
    std::string group; ///< Its heading in the help; empty for a command's own flags.
};

using Flags = std::vector<Flag>;

inline Flags grouped(const std::string& group, Flags flags) {
    for (Flag& flag : flags)
        flag.group = group;
    return flags;
}

struct Example {
    std::string command;
    std::string purpose;
};

struct Usage {
    std::string name;
    std::string summary;
    std::vector<Example> examples;
    std::string footer;
};

/// Stores each value in its flag's place. Returns false if it printed help instead. Throws InputError.
bool parse_flags(const Usage& usage, const Flags& flags, const Strings& arguments);

/// The flags that have a value, as a user would type them.
std::string typed_form(const Flags& flags);

// A flag's value, checked. These throw InputError.
std::uint64_t count_from(const std::string& text, std::string_view flag, std::uint64_t least,
                         std::uint64_t most);
std::uint64_t size_from(const std::string& text, std::string_view flag, std::uint64_t least,
                        std::uint64_t most);

} // namespace mdriver
