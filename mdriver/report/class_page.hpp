#pragma once

#include "mdriver/score/report.hpp"

namespace mdriver {

struct ClassPageRow {
    std::string student;
    std::string name;
    std::string file_name; ///< Of its feedback; empty if there is none.
    std::string status;
    Figure score, valid_traces, util, kops, tuned_gain;
    bool is_late = false;
    Strings faults;
    Strings to_do;
    Strings notes;
    Strings source; ///< The parts of its path from the page; empty if there is none.
    bool is_replaced = false;
};

/// One HTML file: the scores, util against throughput, the commonest faults, and a table that sorts.
std::string format_class_page(const std::string& title, const std::vector<ClassPageRow>& rows,
                              double most_points);

} // namespace mdriver
