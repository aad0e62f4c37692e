#include "mdriver/cli/flags.hpp"

#include "mdriver/cli/console.hpp"
#include "mdriver/cli/help.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/units.hpp"

#include <CLI/CLI.hpp>

namespace mdriver {
namespace {

CLI::Option* add(CLI::App& app, const Flag& flag) {
    if (bool* const* on = std::get_if<bool*>(&flag.place))
        return app.add_flag(flag.names, **on, flag.help);
    if (std::string* const* text = std::get_if<std::string*>(&flag.place))
        return app.add_option(flag.names, **text, flag.help)->take_last()->type_name(flag.value);
    return app.add_option(flag.names, *std::get<Strings*>(flag.place), flag.help)
        ->allow_extra_args(!flag.names.starts_with('-'))
        ->type_name(flag.value);
}

void check_choice(const Flag& flag) {
    std::string* const* text = std::get_if<std::string*>(&flag.place);
    const Strings choices = split(flag.value, '|');
    if (text != nullptr && !(*text)->empty() && choices.size() > 1 && flag.value == lowercase(flag.value) &&
        !is_one_of(**text, choices))
        throw InputError(formatted("{} must be one of {}, not {}{}", flag.names, join(choices, ", "),
                                   quote(**text), (*text)->size() > 3 ? suggestion(**text, choices) : ""));
}

[[noreturn]] void refuse(const std::string& argument, const Usage& usage, const Flags& flags) {
    Strings names;
    for (const Flag& flag : flags)
        append(names, split(flag.names, ','));
    const std::string near =
        argument.starts_with('-') && argument.size() > 2 ? suggestion(split(argument, '=')[0], names) : "";
    throw InputError(formatted("{} {}{}", argument.starts_with('-') ? "unknown flag" : "unexpected argument",
                               quote(argument), near.empty() ? "; see " + usage.name + " -h" : near));
}

} // namespace

bool parse_flags(const Usage& usage, const Flags& flags, const Strings& arguments) {
    // The parser would take `-edition` for several short flags.
    for (auto each = arguments.begin(); each != arguments.end() && *each != "--"; ++each)
        for (const Flag& flag : flags)
            if (each->size() > 2 && is_one_of("-" + *each, split(flag.names, ',')))
                refuse(*each, usage, flags);
    CLI::App app(usage.summary, usage.name);
    for (const Flag& flag : flags)
        add(app, flag)->required(flag.required);
    try {
        app.parse(Strings(arguments.rbegin(), arguments.rend()));
    } catch (const CLI::CallForHelp&) {
        print_out(format_help(usage, flags));
        return false;
    } catch (const CLI::ParseError& error) {
        if (!app.remaining().empty())
            refuse(app.remaining()[0], usage, flags);
        throw InputError(formatted("{}; see {} -h", printable(error.what()), usage.name));
    }
    for (const Flag& flag : flags)
        check_choice(flag);
    return true;
}

std::string typed_form(const Flags& flags) {
    Strings parts;
    for (const Flag& flag : flags) {
        const std::string name = flag.names.starts_with('-') ? split(flag.names, ',')[0] + " " : "";
        if (bool* const* on = std::get_if<bool*>(&flag.place); on != nullptr && **on)
            parts.emplace_back(trim(name));
        if (std::string* const* text = std::get_if<std::string*>(&flag.place);
            text != nullptr && !(*text)->empty())
            parts.push_back(name + shell_word(**text));
        if (Strings* const* texts = std::get_if<Strings*>(&flag.place))
            for (const std::string& text : **texts)
                parts.push_back(name + shell_word(text));
    }
    return join(parts, " ");
}

std::uint64_t count_from(const std::string& text, std::string_view flag, std::uint64_t least,
                         std::uint64_t most) {
    const auto count = parse_count(text);
    if (!count || *count < least || *count > most)
        throw InputError(
            formatted("{} takes a number from {} to {}, not {}", flag, least, most, quote(text)));
    return *count;
}

std::uint64_t size_from(const std::string& text, std::string_view flag, std::uint64_t least,
                        std::uint64_t most) {
    const auto size = parse_size(text);
    if (!size || *size < least || *size > most)
        throw InputError(formatted("{} takes a size such as 64K or 20M, from {} to {}, not {}", flag,
                                   format_size(least), format_size(most), quote(text)));
    return *size;
}

} // namespace mdriver
