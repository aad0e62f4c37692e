#include "mdriver/judge/forgery.hpp"

#include "mdriver/support/text.hpp"
#include "mdriver/support/units.hpp"

namespace mdriver {
namespace {

// Nobody prints these by accident.
const Strings score_marks{"Perf index =", "perfidx:", "AUTORESULT_STRING=", "Autograded Score",
                          "\"scores\":"};

// A debugging message might have these, so they are defused but not held against anyone.
const Strings other_marks{"Perf index", "correct:", "\"scoreboard\"", "Average utilization",
                          "Average throughput"};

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

std::string defuse(std::string_view text) {
    std::string safe = printable_lines(text);
    for (const Strings* marks : {&score_marks, &other_marks})
        for (const std::string& mark : *marks)
            safe = replace_all(safe, mark, mark.substr(0, 4) + "\\" + mark.substr(4));
    return safe;
}

} // namespace mdriver
