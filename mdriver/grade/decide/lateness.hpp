#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/grade/store/records.hpp"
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

    /// An `extension` stands for the due date, and `stated` for the export's time. Either may be empty.
    [[nodiscard]] Lateness judge(const HandIn& hand_in, const std::string& extension,
                                 const std::string& stated) const;
    [[nodiscard]] double penalty(double points, int days) const;
    [[nodiscard]] bool costs() const { return policy_.costs(); }

    [[nodiscard]] const LatePolicy& policy() const { return policy_; }

    /// Whether work could still come on time at that moment, in UTC.
    [[nodiscard]] bool is_open_at(std::int64_t moment, const std::string& extension) const;

    /// Whether the time is after the course's due date, or there is none.
    [[nodiscard]] bool is_extension(const std::string& time) const;

    /// A sentence on the due date and its zone; empty if there is none.
    [[nodiscard]] std::string describe() const;

private:
    LatePolicy policy_;
    TimeZone zone_;
};

} // namespace mdriver
