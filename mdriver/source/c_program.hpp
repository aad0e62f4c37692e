#pragma once

#include "mdriver/support/tokens.hpp"

#include <map>
#include <optional>

namespace mdriver {

/// A statement of a function's body. It refers to the program's tokens.
struct Statement {
    enum class Form : std::uint8_t { plain, block, branch, loop };

    Form form = Form::plain;
    Words all;
    Words head; ///< A plain one without its `;`; what `if`, `for`, `while` or `switch` has in brackets.
    std::vector<Statement> body; ///< A branch has one or, with `else`, two.
};

/// Preprocessed C, cut into functions and declarations. `code` must outlive it.
class CProgram {
public:
    struct Function {
        Words all;
        Words parameters;
        Words body; ///< Within the braces.
    };

    explicit CProgram(Words code);

    [[nodiscard]] Words code() const { return code_; }
    [[nodiscard]] const std::map<std::string, Function>& functions() const { return functions_; }

    /// Empty if there is no such function.
    [[nodiscard]] Words body_of(const std::string& name) const;

    /// What stands outside any function, each without its `;`.
    [[nodiscard]] const std::vector<Words>& declarations() const { return declarations_; }

private:
    Words code_;
    std::map<std::string, Function> functions_;
    std::vector<Words> declarations_;
};

std::vector<Statement> parse_statements(Words body);

/// Where the tokens of `phrase` first occur in a row. In it, `?` stands for any token and `#` for a number.
std::optional<Words> find_phrase(Words code, std::string_view phrase);

inline bool has_phrase(Words code, std::string_view phrase) {
    return find_phrase(code, phrase).has_value();
}

} // namespace mdriver
