#include "mdriver/cli/help.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

bool is_operand(const Flag& flag) {
    return !flag.names.starts_with('-');
}

std::string help_line(const Flag& flag) {
    constexpr std::size_t column = 24;
    const std::string name = is_operand(flag)
                                 ? flag.value
                                 : std::string(trim(replace_all(flag.names, ",", ", ") + " " + flag.value));
    return formatted("  {:<{}}{}{}\n", name, column,
                     name.size() < column ? "" : "\n" + std::string(column + 2, ' '), flag.help);
}

std::string synopsis(const Usage& usage, const Flags& flags) {
    std::string text = usage.name + (flags.empty() ? "" : " [FLAGS]");
    for (const Flag& flag : flags) {
        const std::string word =
            is_operand(flag) ? flag.value + (std::holds_alternative<Strings*>(flag.place) ? "..." : "")
                             : split(flag.names, ',')[0] + " " + flag.value;
        if (flag.required || is_operand(flag))
            text += flag.required ? " " + word : " [" + word + "]";
    }
    return text;
}

} // namespace

std::string format_help(const Usage& usage, const Flags& flags) {
    std::string text = usage.summary + ".\n\nExamples:\n";
    for (const auto& [command, purpose] : usage.examples)
        text += formatted("  {}\n      {}\n", command, purpose);
    text += "\nUsage: " + synopsis(usage, flags) + "\n";

    const auto heading_of = [](const Flag& flag) {
        return is_operand(flag) ? "Arguments" : flag.group.empty() ? "Flags" : flag.group;
    };
    Strings headings;
    for (const Flag& flag : flags)
        if (!is_one_of(heading_of(flag), headings))
            headings.push_back(heading_of(flag));
    for (const std::string& heading : headings) {
        text += "\n" + heading + ":\n";
        for (const Flag& flag : flags)
            text += heading_of(flag) == heading ? help_line(flag) : "";
    }
    return text + (usage.footer.empty() ? "" : "\n" + usage.footer);
}

} // namespace mdriver
