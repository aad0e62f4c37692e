#include "mdriver/course/settings.hpp"
#include "mdriver/support/errors.hpp"

// toml++ asserts on some mistakes, such as "[=", before it reports them.
#define TOML_ASSERT(condition) static_cast<void>(0)
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

namespace mdriver {
namespace {

// toml++'s test for blanks is undefined on many characters beyond ASCII, such as é. So it is shown each such
// byte as this mark and two hex digits, which only a string or a comment can hold.
constexpr std::string_view byte_mark = "~`";

std::string as_ascii(std::string_view text) {
    std::string ascii;
    for (const unsigned char byte : text.substr(text.starts_with("\xEF\xBB\xBF") ? 3 : 0))
        ascii += byte < 0x80 && byte != '~' ? std::string(1, static_cast<char>(byte))
                                            : formatted("{}{:02x}", byte_mark, byte);
    return ascii;
}

std::string from_ascii(std::string_view ascii) {
    std::string text;
    for (std::size_t at = ascii.find(byte_mark); at != not_found && at + 4 <= ascii.size();
         at = ascii.find(byte_mark)) {
        text += ascii.substr(0, at);
        text += static_cast<char>(std::strtol(std::string(ascii.substr(at + 2, 2)).c_str(), nullptr, 16));
        ascii.remove_prefix(at + 4);
    }
    return text.append(ascii);
}

Setting::Value value_of(const toml::node& node) {
    if (const auto* flag = node.as_boolean())
        return flag->get();
    if (const auto* whole = node.as_integer())
        return static_cast<double>(whole->get());
    if (const auto* number = node.as_floating_point())
        return number->get();
    if (const auto* text = node.as_string())
        return from_ascii(text->get());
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
        items.push_back(from_ascii(item.as_string()->get()));
    }
    return items;
}

void flatten(const toml::table& table, const std::string& prefix, Settings& settings) {
    for (const auto& [key, node] : table) {
        const std::string name = prefix + from_ascii(key.str());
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

std::string describe_mistake(const std::string& line, std::string_view description) {
    if (contains(line, "“") || contains(line, "‘"))
        return R"(curly quotes are not TOML; write straight ones ("))";
    if (contains(as_ascii(line.substr(0, line.find_first_of("\"'#"))), byte_mark) ||
        contains(description, "'~"))
        return "a character that is not plain ASCII, perhaps a no-break space, stands outside quotes";
    return printable(description);
}

std::string table_of(const Setting& setting) {
    const std::size_t dot = setting.key.find('.');
    return dot == std::string::npos ? "" : setting.key.substr(0, dot);
}

} // namespace

Settings parse_settings(std::string_view toml, const std::string& file) {
    Settings settings;
    try {
        flatten(toml::parse(as_ascii(toml)), "", settings);
    } catch (const toml::parse_error& error) {
        const std::size_t line = error.source().begin.line;
        const Strings lines = split(toml, '\n');
        throw InputError(
            file, line,
            describe_mistake(line - 1 < lines.size() ? lines[line - 1] : "", error.description()));
    }
    ranges::stable_sort(settings, [](const auto& left, const auto& right) { return left.line < right.line; });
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
