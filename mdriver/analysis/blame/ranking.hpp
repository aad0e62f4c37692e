#pragma once

#include "mdriver/analysis/blame/code_map.hpp"
#include "mdriver/analysis/blame/request_view.hpp"
#include "mdriver/source/statements.hpp"

namespace mdriver {

/// For each line, the number of sound requests that ran it.
using SoundRuns = std::map<SourceLocation, std::size_t>;

/// Weighs the lines of one request. A clue counts against its own line, its callers, and the lines that
/// fed or steered those; and counts for less where sound requests have often run the line.
class Ranking {
public:
    Ranking(const RequestView& view, const CodeMap& code, Statements& statements,
            const SoundRuns& sound_runs);

    void add(const Clue& clue);

    /// Likeliest first, and with no `code` filled in. `others` rank other failures of the same allocator.
    std::vector<Suspect> best(std::size_t count, const std::vector<const Ranking*>& others);

private:
    struct Charge {
        double weight;
        double certainty;

        [[nodiscard]] Charge scaled(double by) const { return {weight * by, certainty * 0.6}; }
    };

    struct Case {
        double strongest = 0;
        double total = 0;
        std::string why;

        [[nodiscard]] double score() const {
            return strongest + 0.2 * std::min(total - strongest, 1.5 * strongest);
        }
    };

    [[nodiscard]] double novelty(const SourceLocation& line) const;
    [[nodiscard]] SourceLocation return_taken(ActionIndex action, const SourceLocation& filed) const;
    void charge(const SourceLocation& line, Charge charge, const std::string& why);
    [[nodiscard]] Charge inherited(Charge share, const SourceLocation& user, double part) const;
    [[nodiscard]] double with_opinions(const SourceLocation& line,
                                       const std::vector<const Ranking*>& others) const;
    void charge_refusal(const Clue& clue);
    void add_lines_around(ActionIndex action);
    void charge_skipping_branches(const SourceLocation& line, Charge share);
    bool charge_size_arithmetic(const SourceLocation& entry, Charge share, const std::string& why);
    void follow_names(const Backtrace& frames, std::size_t depth, int below, const Strings& names,
                      Charge charge, int steps);
    void follow_result(const std::string& function, const SourceLocation& user, Charge charge, int steps);
    void charge_enclosing_branch(const SourceLocation& line, const SourceLocation& user, Charge share);
    void follow_branches(const SourceLocation& line, Charge charge);
    [[nodiscard]] std::vector<SourceLocation> ran_above(const SourceLocation& line, int below) const;
    bool is_accessor(const SourceLocation& line);
    bool computes_arguments(const SourceLocation& line, const std::string& function);
    std::string new_macros(const SourceLocation& line);

    const RequestView& view_;
    const CodeMap& code_;
    Statements& statements_;
    const SoundRuns& sound_runs_;
    std::set<SourceLocation> ran_;
    std::map<SourceLocation, Case> cases_;
};

} // namespace mdriver
