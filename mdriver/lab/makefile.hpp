#pragma once

#include "mdriver/lab/make_variables.hpp"

#include <set>

namespace mdriver {

/// A C file that a Makefile compiles, and the words of the command that would.
struct MadeSource {
    std::string path;
    Strings flags;
};

/// A lab's Makefile, read as text.
class Makefile {
public:
    explicit Makefile(std::string_view text);

    /// What goes into `mdriver`, or into the default goal if there is no such target.
    [[nodiscard]] std::vector<MadeSource> driver_sources() const;

    /// CPPFLAGS and CFLAGS, for a file that no rule names.
    [[nodiscard]] Strings general_flags() const;

private:
    struct Rule {
        Strings prerequisites;
        Strings assignments;
        Strings recipe;
    };

    void read_rule(std::string_view line);
    bool read_conditional(std::string_view line);
    [[nodiscard]] bool condition_holds(std::string_view word, std::string_view rest) const;
    [[nodiscard]] Rule rule_for(const std::string& target) const;
    void collect(const std::string& target, MakeVariables variables, std::set<std::string>& seen,
                 std::vector<MadeSource>& sources) const;

    struct Branch {
        bool active;
        bool taken;
    };

    MakeVariables variables_;
    std::map<std::string, Rule> rules_;
    std::string default_goal_;
    Strings open_targets_;
    std::vector<Branch> branches_{{true, true}};
};

} // namespace mdriver
