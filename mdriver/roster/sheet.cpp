#include "mdriver/roster/sheet.hpp"

#include "mdriver/support/decode.hpp"

#include <algorithm>

namespace mdriver {

Sheet::Sheet(std::string bytes, char separator) : bytes_(std::move(bytes)), separator_(separator) {
    const std::string start = bytes_.substr(0, 4) + "    ";
    big_endian_ = start.starts_with("\xFE\xFF") || start[0] == '\0';
    if (big_endian_ || start.starts_with("\xFF\xFE") || start[1] == '\0')
        unit_ = (big_endian_ ? start[1] : start[2]) == '\0' && start[big_endian_ ? 0 : 3] == '\0' ? 4 : 2;
    std::size_t at = unit_at(0) == 0xFEFF ? unit_ : start.starts_with("\xEF\xBB\xBF") ? 3 : 0;

    for (std::size_t line = 1; at < bytes_.size(); ++line, at += unit_) {
        Row row{{}, line};
        for (row.cells.push_back(read_cell(at, line)); unit_at(at) == static_cast<unsigned>(separator_);)
            row.cells.push_back(read_cell(at += unit_, line));
        at += unit_at(at) == '\r' && unit_at(at + unit_) == '\n' ? unit_ : 0;
        if (ranges::any_of(row.cells, [](const Cell& cell) { return !cell.text.empty(); }))
            rows_.push_back(std::move(row));
    }
}

Sheet::Cell Sheet::read_cell(std::size_t& at, std::size_t& line) {
    const std::size_t from = at;
    while (unit_at(at) == ' ')
        at += unit_;
    const bool quoted = unit_at(at) == '"';
    const std::size_t first_line = line;
    bool in_quotes = false;
    for (; at < bytes_.size(); at += unit_) {
        const unsigned unit = unit_at(at);
        in_quotes ^= quoted && unit == '"';
        if (!in_quotes && (unit == static_cast<unsigned>(separator_) || unit == '\r' || unit == '\n'))
            break;
        line += unit == '\n' ? 1 : 0;
    }
    if (in_quotes)
        unclosed_line_ = first_line;
    at = std::min(at, bytes_.size());
    std::string text(trim(decode(from, at)));
    if (quoted && text.size() > 1 && text.back() == '"')
        text = replace_all(text.substr(1, text.size() - 2), "\"\"", "\"");
    for (const auto& [odd, plain] :
         {std::pair{"\xC2\xA0", " "}, {"\xE2\x80\x8B", ""}, {"\xEF\xBB\xBF", ""}, {"\x1A", ""}})
        text = replace_all(text, odd, plain);
    return {std::string(trim(text)), from, at};
}

std::string Sheet::with_column(std::size_t column, const std::map<std::size_t, std::string>& texts) const {
    std::string filled;
    std::size_t copied = 0;
    for (const auto& [row, text] : texts) {
        const std::vector<Cell>& cells = rows_[row].cells;
        const std::size_t lacking = column + 1 - std::min(column + 1, cells.size());
        const Cell& cell = cells[column - lacking];
        const bool quoted =
            contains(text, {&separator_, 1}) || (cell.from < cell.to && unit_at(cell.from) == '"');
        filled += bytes_.substr(copied, (lacking > 0 ? cell.to : cell.from) - copied) +
                  encode(std::string(lacking, separator_) + (quoted ? '"' + text + '"' : text));
        copied = cell.to;
    }
    return filled + bytes_.substr(copied);
}

unsigned Sheet::unit_at(std::size_t at) const {
    unsigned unit = 0;
    for (std::size_t byte = 0; byte < unit_ && at + unit_ <= bytes_.size(); ++byte)
        unit = unit << 8 | static_cast<unsigned char>(bytes_[at + (big_endian_ ? byte : unit_ - 1 - byte)]);
    return unit;
}

std::string Sheet::encode(std::string_view ascii) const {
    std::string bytes(ascii.size() * unit_, '\0');
    for (std::size_t at = 0; at < ascii.size(); ++at)
        bytes[at * unit_ + (big_endian_ ? unit_ - 1 : 0)] = ascii[at];
    return bytes;
}

// The blanks in front show the decoder which encoding it is.
std::string Sheet::decode(std::size_t from, std::size_t to) const {
    return decode_text(encode("    ") + bytes_.substr(from, to - from));
}

} // namespace mdriver
