#include "mdriver/course/settings.hpp"
#include "mdriver/support/errors.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

namespace mdriver {
namespace {

Setting::Value value_of(const toml::node& node) {
    if (const auto* flag = node.as_boolean())
        return flag->get();
    if (const auto* whole = node.as_integer())
        return static_cast<double>(whole->get());
    if (const auto* number = node.as_floating_point())
        return number->get();
    if (const auto* text = node.as_string())
        return text->get();
    if (node.is_date() || node.is_date_time()) {
        std::ostringstream out;
        out << toml::toml_formatter(node);
        return out.str();
    }
    const toml::array* array = node.as_array();
    if (array == nullptr)
        return {};
    Strings items;
    for (const toml::node& item : *array) {
        if (!item.is_string())
            return {};
        items.push_back(item.as_string()->get());
    }
    return items;
}

void flatten(const toml::table& table, const std::string& prefix, Settings& settings) {
    for (const auto& [key, node] : table) {
        const std::string name = prefix + std::string(key.str());
        if (const toml::table* inner = node.as_table())
            flatten(*inner, name + ".", settings);
        else
            settings.push_back({name, value_of(node), key.source().begin.line});
    }
}

std::string format_string(const std::string& text) {
    std::ostringstream out;
    out << toml::toml_formatter(toml::value<std::string>(text), toml::format_flags::allow_unicode_strings);
    return out.str();
}

std::string format_value(const Setting::Value& value) {
    if (const auto* flag = std::get_if<bool>(&value))
        return *flag ? "true" : "false";
    if (const auto* number = std::get_if<double>(&value))
        return formatted("{:.15g}", *number);
    if (const auto* text = std::get_if<std::string>(&value))
        return format_string(*text);
    Strings items = std::get<Strings>(value);
    std::transform(items.begin(), items.end(), items.begin(), format_string);
    const std::string one_line = join(items, ", ");
    return one_line.size() <= 80 ? "[" + one_line + "]" : "[\n    " + join(items, ",\n    ") + ",\n]";
}

std::string table_of(const Setting& setting) {
    const std::size_t dot = setting.key.find('.');
    return dot == std::string::npos ? "" : setting.key.substr(0, dot);
}

} // namespace

Settings parse_settings(std::string_view toml, const std::string& file) {
    Settings settings;
    try {
        flatten(toml::parse(toml), "", settings);
    } catch (const toml::parse_error& error) {
        const std::size_t line = error.source().begin.line;
        const Strings lines = split(toml, '\n');
        const bool curly =
            line - 1 < lines.size() && (contains(lines[line - 1], "“") || contains(lines[line - 1], "‘"));
        throw InputError(file, line,
                         curly ? "curly quotes are not TOML; write straight ones (\")"
                               : printable(error.description()));
    }
    std::stable_sort(settings.begin(), settings.end(),
                     [](const auto& left, const auto& right) { return left.line < right.line; });
    return settings;
}

std::string format_settings(const Settings& settings) {
    Strings tables{""};
    for (const Setting& setting : settings)
        if (!is_one_of(table_of(setting), tables))
            tables.push_back(table_of(setting));
    std::string text;
    for (const std::string& table : tables) {
        if (!table.empty())
            text += formatted("\n[{}]\n", table);
        for (const Setting& setting : settings)
            if (table_of(setting) == table)
                text += formatted("{} = {}\n", setting.key.substr(table.empty() ? 0 : table.size() + 1),
                                  format_value(setting.value));
    }
    return text;
}

} // namespace mdriver
