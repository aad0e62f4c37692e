#include "mdriver/judge/forgery.hpp"

#include "mdriver/support/text.hpp"
#include "mdriver/support/units.hpp"

#include <utility>

namespace mdriver {
namespace {

// Nobody prints these by accident.
const Strings score_marks{
    "Perf index =", "perfidx:",           "AUTORESULT_STRING=", "Autograded Score",
    "\"scores\":",  "PERFORMANCE INDEX:", "Score: Checkpoint",  "average performance index"};

// A debugging message might have these, so they are defused but not held against anyone.
Strings other_marks{"Perf index", "correct:", "\"scoreboard\"", "Average utilization", "Average throughput"};

} // namespace

std::string find_forged_score(std::string_view output) {
    for (const std::string& line : split(output, '\n')) {
        for (const std::string& mark : score_marks)
            if (contains(line, mark))
                return line;
        if (line.starts_with("correct:") && parse_count(line.substr(8)) > 1U)
            return line;
    }
    return "";
}

void guard_score_lines(const Strings& templates) {
    constexpr std::size_t shortest = 7;
    for (const std::string& line : split(join(templates, "\n"), '\n')) {
        const std::string_view text =
            line.starts_with("{checkpoint}") ? std::string_view(line).substr(12) : line;
        const std::string mark(trim(text.substr(0, text.find('{'))));
        if (mark.size() >= shortest && defuse(mark) == mark)
            other_marks.push_back(mark);
    }
}

std::string defuse(std::string_view text) {
    std::string safe = printable_lines(text);
    for (const Strings* marks : {&score_marks, &std::as_const(other_marks)})
        for (const std::string& mark : *marks)
            safe = replace_all(safe, mark, mark.substr(0, 4) + "\\" + mark.substr(4));
    return safe;
}

} // namespace mdriver
