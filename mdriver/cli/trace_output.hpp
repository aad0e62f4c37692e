#pragma once

#include "mdriver/capture/heap_log.hpp"
#include "mdriver/cli/flags.hpp"
#include "mdriver/course/course.hpp"

namespace mdriver {

/// The flags of the commands that write a trace.
class TraceOutput {
public:
    Flags flags();
    Flags capture_flags();

    /// Throws InputError now, rather than after the work.
    void check() const;

    [[nodiscard]] Course course() const;
    [[nodiscard]] CaptureOptions capture_options() const;
    [[nodiscard]] bool is_standard_output() const { return path_ == "-"; }

    /// Writes it, and says so on standard error, followed by `remarks`.
    void write(Trace trace, const std::string& remarks = "") const;

private:
    std::string path_ = "-";
    std::string edition_, weight_, most_requests_;
    bool free_all_ = false, no_zero_ = false;
};

} // namespace mdriver
