#include "mdriver/support/units.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/support/text.hpp"

#include <charconv>
#include <cmath>

namespace mdriver {

std::optional<std::uint64_t> parse_count(std::string_view text) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size())
        return std::nullopt;
    return value;
}

std::optional<std::uint64_t> parse_size(std::string_view text) {
    text = trim(text);
    double number = 0;
    const auto [end, error] =
        std::from_chars(text.data(), text.data() + text.size(), number, std::chars_format::fixed);
    if (error != std::errc{} || !(number >= 0))
        return std::nullopt;

    const std::string unit = lowercase(trim(text.substr(static_cast<std::size_t>(end - text.data()))));
    if (unit.empty() || unit == "b") {
        if (number != std::floor(number))
            return std::nullopt;
    } else {
        const std::size_t power = std::string_view("kmgt").find(unit[0]);
        if (power == not_found || !is_one_of(unit.substr(1), {"", "b", "ib"}))
            return std::nullopt;
        number = std::ldexp(number, 10 * static_cast<int>(power + 1));
    }
    if (number >= 0x1p63)
        return std::nullopt;
    return static_cast<std::uint64_t>(number);
}

std::string format_size(std::uint64_t bytes) {
    if (bytes < 10 * KiB && (bytes < KiB || bytes % KiB != 0))
        return count_of(bytes, "byte");
    auto value = static_cast<double>(bytes) / KiB;
    const char* prefix = "KMGTPE";
    for (; value >= 1024; value /= 1024)
        ++prefix;
    return formatted("{:.{}f} {}iB", value, value == std::floor(value) ? 0 : 1, *prefix);
}

} // namespace mdriver
