#pragma once

#include "mdriver/source/c_source.hpp"
#include "mdriver/support/files.hpp"

#include <map>
#include <optional>
#include <set>

namespace mdriver {

/// C files after preprocessing: the macros that they leave defined, and their code. Only headers that are
/// included in quotes are read, and a macro's `#` and `##` are left as they are.
class Macros {
public:
    /// `flags` are a compiler's; its -D, -U, -I and -m32 options count.
    explicit Macros(const Strings& flags = {});

    /// A file that does not exist is passed over.
    void read(const fs::path& file);

    /// Whether a macro without parameters has this name.
    [[nodiscard]] bool has(const std::string& name) const;
    [[nodiscard]] std::size_t line_of(const std::string& name) const { return macros_.at(name).line; }
    [[nodiscard]] const fs::path& file_of(const std::string& name) const { return macros_.at(name).file; }

    /// The macro's tokens, with other macros expanded.
    [[nodiscard]] Strings expansion(const std::string& name) const { return expanded({&name, 1}); }

    /// Nothing unless the macro is a constant.
    [[nodiscard]] std::optional<double> value(const std::string& name) const;

    /// The tokens that the compiler would see.
    [[nodiscard]] const Strings& code() const { return code_; }
    [[nodiscard]] const std::set<fs::path>& files() const { return files_; }

private:
    struct Macro {
        std::optional<Strings> parameters;
        Strings body;
        fs::path file;
        std::size_t line = 0;
    };

    void read(const CSource& source, const fs::path& file);
    void obey(Tokens directive, const fs::path& file);
    [[nodiscard]] bool condition_holds(Tokens directive) const;
    [[nodiscard]] Strings expanded(Words tokens) const;
    void expand(Words tokens, Strings& result, Strings& active, int& budget) const;

    std::map<std::string, Macro> macros_;
    std::vector<fs::path> include_folders_;
    std::set<fs::path> files_;
    Strings code_;
    int pointer_bytes_ = 8;
};

} // namespace mdriver
