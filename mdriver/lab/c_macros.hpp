#pragma once

#include "mdriver/lab/c_source.hpp"

#include <map>

namespace mdriver {

/// The macros without parameters that a header leaves defined, after its `#if`s.
class Macros {
public:
    /// `flags` are a compiler's; its -D options count.
    Macros(const CSource& header, const Strings& flags);

    [[nodiscard]] bool has(const std::string& name) const { return macros_.contains(name); }
    [[nodiscard]] std::size_t line_of(const std::string& name) const { return macros_.at(name).line; }

    /// The macro's tokens, with other macros expanded.
    [[nodiscard]] Strings expansion(const std::string& name) const;

private:
    struct Macro {
        Strings body;
        std::size_t line = 0;
    };

    void read(const CSource& source);
    [[nodiscard]] bool condition_holds(Tokens directive) const;
    void expand(const std::string& token, Strings& result, int& budget) const;

    std::map<std::string, Macro> macros_;
};

} // namespace mdriver
