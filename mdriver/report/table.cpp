#include "mdriver/report/table.hpp"

#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

std::string csv_cell(const std::string& text) {
    std::string cell = printable(text);
    const std::string_view start = trim(cell).substr(0, 1);
    const bool is_negative_number =
        cell.size() > 1 && cell[0] == '-' && cell.find_first_not_of("0123456789.", 1) == not_found;
    if (!start.empty() && contains("=+-@", start) && !is_negative_number)
        cell.insert(0, "'");
    return cell.find_first_of(",;\"") == std::string::npos ? cell
                                                           : '"' + replace_all(cell, "\"", "\"\"") + '"';
}

std::size_t width_of(const std::string& cell) {
    return static_cast<std::size_t>(ranges::count_if(cell, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

} // namespace

std::string format_figure(std::optional<double> value, double scale, int decimals, const char* unit) {
    return value ? formatted("{:.{}f}{}", *value * scale, decimals, unit) : "--";
}

std::string format_table(const Rows& rows, std::size_t left) {
    std::vector<std::size_t> widths;
    for (const Strings& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column)
            widths[column] = std::max(widths[column], width_of(printable(row[column])));
    }
    std::string text;
    for (const Strings& row : rows) {
        std::string line;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string cell = printable(row[column]);
            const std::string padding(widths[column] - width_of(cell), ' ');
            line += (column < left ? cell + padding : padding + cell) + "  ";
        }
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

std::string format_csv(const Rows& rows) {
    std::string text;
    for (Strings row : rows) {
        std::transform(row.begin(), row.end(), row.begin(), csv_cell);
        text += join(row, ",") + "\n";
    }
    return text;
}

} // namespace mdriver
