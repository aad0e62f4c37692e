#include "mdriver/course/setting_value.hpp"

#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {

bool SettingValue::flag() const {
    const auto* flag = std::get_if<bool>(&setting_.value);
    if (flag == nullptr)
        refuse("must be true or false, without quotes");
    return *flag;
}

double SettingValue::number(double least, double most) const {
    const auto* number = std::get_if<double>(&setting_.value);
    if (number == nullptr)
        refuse("must be a number, without quotes");
    if (!(*number >= least && *number <= most))
        refuse(formatted("must be from {:.15g} to {:.15g}, not {:.15g}", least, most, *number));
    return *number;
}

std::uint64_t SettingValue::size(std::uint64_t least, std::uint64_t most) const {
    const auto bytes = parse_size(text());
    if (!bytes)
        refuse(formatted("must be a size such as 4096 or \"20M\", not {}", quote(text())));
    if (*bytes < least || *bytes > most)
        refuse(formatted("must be from {} to {}", format_size(least), format_size(most)));
    return *bytes;
}

std::string SettingValue::text() const {
    if (const auto* number = std::get_if<double>(&setting_.value))
        return formatted("{:.15g}", *number);
    const auto* text = std::get_if<std::string>(&setting_.value);
    if (text == nullptr || text->find('\0') != std::string::npos)
        refuse("must be text in quotes");
    return *text;
}

Strings SettingValue::list() const {
    const auto* items = std::get_if<Strings>(&setting_.value);
    if (items == nullptr)
        refuse(R"(must be a list of text, such as ["one", "two"])");
    return *items;
}

std::string SettingValue::c_name() const {
    if (!is_identifier(text()))
        refuse(formatted("must be the name of a C function, not {}", quote(text())));
    return text();
}

Expression SettingValue::formula() const try {
    const auto* number = std::get_if<double>(&setting_.value);
    return number != nullptr ? Expression::number(*number) : parse_formula(text());
} catch (const ExpressionError& error) {
    refuse(formatted("is no formula: {}", error.what()));
}

std::string SettingValue::own_name() const {
    std::string name = setting_.key.substr(setting_.key.rfind('.') + 1);
    if (!is_identifier(name))
        refuse("must be named with letters, digits and _, and not start with a digit");
    return name;
}

std::size_t SettingValue::choice(const Strings& names) const {
    const auto found = ranges::find(names, lowercase(trim(text())));
    if (found == names.end())
        refuse(formatted("must be one of {}, not {}", join(names, ", "), quote(text())));
    return static_cast<std::size_t>(found - names.begin());
}

void SettingValue::refuse(std::string_view problem) const {
    throw InputError(setting_.file.empty() ? file_ : setting_.file, setting_.line,
                     formatted("{} {}", printable(setting_.key), problem));
}

} // namespace mdriver
