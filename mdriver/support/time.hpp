#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mdriver {

inline constexpr std::int64_t seconds_a_day = 86400;

/// A date and time, as someone wrote it.
struct Time {
    std::int64_t clock = 0;             ///< Seconds from 1970 to what the clock showed.
    std::optional<std::int64_t> offset; ///< Seconds east of UTC, if it was stated.
    bool has_seconds = true;
};

/// Reads "2026-03-01 23:59", ISO 8601, "1.3.2026 23:59", "Mar 1, 2026 1159 PM" and the like. It gives the
/// last second of a minute or a day that is named alone. Nothing for 3/1/2026, which has two meanings.
std::optional<Time> parse_time(std::string_view text);

Time time_now();

/// "2026-03-01 23:59".
std::string format_clock(std::int64_t clock);

class TimeZone {
public:
    /// This machine's.
    TimeZone() = default;
    explicit TimeZone(std::int64_t offset) : offset_(offset) {}

    /// For "Europe/Berlin", "UTC" or "+01:00". Nothing if this machine does not know it.
    static std::optional<TimeZone> named(const std::string& name);

    /// What a clock here shows at that time. One without an offset is taken to be from here. No other thread
    /// may use the environment meanwhile.
    [[nodiscard]] std::int64_t clock_at(const Time& time) const;

    /// Empty for this machine's.
    [[nodiscard]] std::string name() const;

private:
    std::string name_;
    std::optional<std::int64_t> offset_;
};

} // namespace mdriver
