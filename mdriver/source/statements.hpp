#pragma once

#include "mdriver/source/source_text.hpp"
#include "mdriver/support/tokens.hpp"

namespace mdriver {

struct MacroDefinition {
    std::size_t line = 0;
    Strings parameters;
    Strings body;
};

using MacroTable = std::map<std::string, MacroDefinition>;

struct FunctionDefinition {
    Strings parameters;
    int first_line = 0; ///< Of its opening brace.
    int last_line = 0;
    std::size_t statements = 0;
    bool has_branch = false;
};

/// The allocator's source as statements, without preprocessing it: enough to see which line feeds which.
class Statements {
public:
    explicit Statements(SourceText& text) : text_(text) {}

    /// The tokens of the line, and of others that its statement runs over.
    const Strings& at(const SourceLocation& place);

    /// The statement before that one.
    Strings before(const SourceLocation& place);

    /// How an `if` or a loop bears on a later line of its function.
    enum class Control : std::uint8_t {
        none,
        may_skip, ///< It has a `return`, `break` or the like.
        encloses,
    };
    Control control(const SourceLocation& branch, int line);

    /// The line of the `for`, `while` or `do` of the innermost loop that the place is in; 0 for none.
    int loop_around(const SourceLocation& place);

    /// Null if it is not found, as when a macro defines it.
    const FunctionDefinition* function(const SourceLocation& place);

    const MacroTable& macros(const std::string& file) { return parsed(file).macros; }

private:
    struct Parsed {
        std::vector<Token> code; ///< Without directives.
        MacroTable macros;
        std::multimap<std::string, FunctionDefinition> functions;
    };

    const Parsed& parsed(const std::string& file);

    SourceText& text_;
    std::map<std::string, Parsed> files_;
    // A request that loops asks about the same lines thousands of times.
    std::map<std::pair<int, std::string>, Strings> statements_;
    std::map<std::tuple<int, int, std::string>, Control> controls_;
};

/// Whether the statement gives the variable a value, and whether that leaves nothing of the old one.
enum class Assigns : std::uint8_t { no, partly, wholly };
Assigns assigns(const Strings& statement, const std::string& variable);

/// The names that it reads, without members and without the variable that it sets.
Strings names_read(Words statement);

/// The arguments of its first call of `function`.
std::vector<Words> arguments_of(const Strings& statement, const std::string& function);

bool has_any(Words statement, const Strings& tokens);

inline bool is_branch(Words statement) {
    return has_any(statement, {"if", "while", "for", "switch"});
}

} // namespace mdriver
