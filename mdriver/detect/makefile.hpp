#pragma once

#include "mdriver/detect/make_variables.hpp"

#include <list>
#include <set>

namespace mdriver {

/// A C file that a Makefile compiles, and the words of the command that would, the compiler first.
struct MadeSource {
    std::string path;
    Strings flags;
    bool in_archive = false; ///< It is linked only if something needs it.
};

struct MadeProgram {
    std::string name;
    std::vector<MadeSource> sources;
    bool by_default = false; ///< Plain `make` builds it.
};

/// A lab's Makefile, read as text.
class Makefile {
public:
    /// Throws InputError if the file cannot be read.
    explicit Makefile(const fs::path& path);

    /// The programs that it links: first those of the default goal, in their order.
    [[nodiscard]] std::vector<MadeProgram> programs() const;

    /// CPPFLAGS and CFLAGS, for a file that no rule names.
    [[nodiscard]] Strings general_flags() const;

private:
    struct Rule {
        Strings prerequisites;
        Strings assignments;
        Strings recipe;
    };

    void read(const fs::path& path);
    void read_rule(std::string_view line);
    bool read_conditional(std::string_view line);
    [[nodiscard]] bool condition_holds(std::string_view word, std::string_view rest) const;
    [[nodiscard]] std::string goal() const;
    [[nodiscard]] bool can_make(const std::string& target) const;
    [[nodiscard]] Rule rule_for(const std::string& target) const;
    void find_programs(const std::string& target, MakeVariables variables, std::set<std::string>& seen,
                       std::vector<MadeProgram>& programs) const;
    void collect(const std::string& target, MakeVariables variables, std::set<std::string>& seen,
                 std::vector<MadeSource>& sources) const;

    struct Branch {
        bool active;
        bool taken;
    };

    fs::path folder_;
    int files_read_ = 0;
    MakeVariables variables_;
    std::map<std::string, Rule> rules_;
    std::list<std::pair<std::string, Rule>> patterns_; ///< Several may have the same target.
    std::string default_goal_;
    std::vector<Rule*> open_rules_; ///< Those that a line of a recipe would belong to, while reading.
    std::vector<Branch> branches_{{true, true}};
};

} // namespace mdriver
