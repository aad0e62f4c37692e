#pragma once

#include "mdriver/grade/decide/adjustments.hpp"
#include "mdriver/support/time.hpp"

namespace mdriver {

struct Lateness {
    bool is_late = false;
    int days = 0;
    bool has_no_time = false; ///< Nothing says when it came, so it counts as on time.
    std::string doubt;        ///< Why the days cannot be counted.
    std::string dates;        ///< When it came and when it was due.
};

/// The course's due date, and what missing it costs.
class Deadline {
public:
    /// Throws InputError, naming `file`, if the policy lacks something or names an unknown zone.
    Deadline(LatePolicy policy, const std::string& file);

    [[nodiscard]] Lateness judge(const HandIn& hand_in, const Adjustment& adjustment) const;
    [[nodiscard]] double penalty(double points, int days) const;
    [[nodiscard]] bool costs() const { return policy_.costs(); }

    /// Whether the student has an extension that has not run out.
    [[nodiscard]] bool is_still_open(const Adjustment& adjustment) const;

    /// A sentence on the due date and its zone; empty if there is none.
    [[nodiscard]] std::string describe() const;

private:
    LatePolicy policy_;
    TimeZone zone_;
};

} // namespace mdriver
