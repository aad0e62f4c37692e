#pragma once

#include "mdriver/support/text.hpp"

#include <map>

namespace mdriver {

/// A CSV file in any encoding, whose cells can be changed while every other byte stays as it was.
class Sheet {
public:
    struct Cell {
        std::string text; ///< Unquoted and trimmed.
        std::size_t from = 0;
        std::size_t to = 0;
    };

    struct Row {
        std::vector<Cell> cells;
        std::size_t line = 0;

        /// Empty beyond the row's end.
        [[nodiscard]] std::string at(std::size_t column) const {
            return column < cells.size() ? cells[column].text : "";
        }
    };

    /// Rows with nothing in them are left out. `unclosed_line` tells of a quote that never ends.
    Sheet(std::string bytes, char separator);

    [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
    [[nodiscard]] char separator() const { return separator_; }
    [[nodiscard]] std::size_t unclosed_line() const { return unclosed_line_; }

    /// The file with ASCII `texts`, by row, in one column.
    [[nodiscard]] std::string with_column(std::size_t column,
                                          const std::map<std::size_t, std::string>& texts) const;

private:
    [[nodiscard]] unsigned unit_at(std::size_t at) const;
    [[nodiscard]] std::string encode(std::string_view ascii) const;
    [[nodiscard]] std::string decode(std::size_t from, std::size_t to) const;
    Cell read_cell(std::size_t& at, std::size_t& line);

    std::string bytes_;
    char separator_;
    std::size_t unit_ = 1;
    bool big_endian_ = false;
    std::vector<Row> rows_;
    std::size_t unclosed_line_ = 0;
};

} // namespace mdriver
