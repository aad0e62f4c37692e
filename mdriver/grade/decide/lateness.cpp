#include "mdriver/grade/decide/lateness.hpp"

#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {

Deadline::Deadline(LatePolicy policy, const std::string& file) : policy_(std::move(policy)) {
    const std::optional<Time> due = parse_time(policy_.due);
    if (!policy_.time_zone.empty()) {
        const auto zone = TimeZone::named(policy_.time_zone);
        if (!zone)
            throw InputError(formatted("{}: late.time_zone: this machine knows no zone {}; write one such as "
                                       "\"America/New_York\" or \"+01:00\", and install tzdata if that fails",
                                       file, quote(policy_.time_zone)));
        zone_ = *zone;
    } else if (due && due->offset) {
        zone_ = TimeZone(*due->offset);
    } else if (costs()) {
        throw InputError(
            formatted("{}: a late penalty needs late.time_zone, such as \"America/New_York\"", file));
    }
    if (costs() && !due)
        throw InputError(formatted("{}: a late penalty needs late.due or --due", file));
}

Lateness Deadline::judge(const HandIn& hand_in, const std::string& extension,
                         const std::string& stated) const {
    const std::optional<Time> due_time = parse_time(extension.empty() ? policy_.due : extension);
    if (!due_time)
        return {hand_in.receipt.is_marked_late};
    const std::int64_t due = zone_.clock_at(*due_time);
    const std::int64_t last_moment = due + static_cast<std::int64_t>(60 * policy_.grace_minutes);
    const std::string& submitted = stated.empty() ? hand_in.receipt.submitted : stated;

    if (const std::optional<Time> time = parse_time(submitted)) {
        // A time without seconds counts from the start of its minute.
        const std::int64_t clock = zone_.clock_at(*time) - (time->has_seconds ? 0 : 59);
        const std::int64_t days =
            std::max<std::int64_t>(0, (clock - last_moment + seconds_a_day - 1) / seconds_a_day);
        return {days > 0, static_cast<int>(days), false, "",
                formatted("handed in {}, due {}", format_clock(clock), format_clock(due))};
    }
    if (zone_.clock_at({hand_in.seen, 0}) <= last_moment &&
        (!hand_in.receipt.is_marked_late || !extension.empty()))
        return {};
    if (hand_in.receipt.is_marked_late)
        return {.is_late = true, .doubt = "it is marked late, and the export does not say by how much"};
    if (!submitted.empty())
        return {.doubt = formatted("its time, {}, cannot be read", quote(submitted))};
    if (hand_in.sender.platform == Platform::canvas && !hand_in.receipt.attempt.empty())
        return {}; // Canvas would have marked it.
    if (hand_in.came_after != 0 && zone_.clock_at({hand_in.came_after, 0}) > last_moment)
        return {.is_late = true,
                .doubt = "it was not there at a run after the due date, and nothing says when it came"};
    return {.has_no_time = true};
}

double Deadline::penalty(double points, int days) const {
    return std::min(days * (points * policy_.percent_per_day / 100 + policy_.points_per_day),
                    std::max(points, 0.0) * policy_.most_percent / 100);
}

bool Deadline::is_open_at(std::int64_t moment, const std::string& extension) const {
    const std::optional<Time> due = parse_time(extension.empty() ? policy_.due : extension);
    return due && zone_.clock_at({moment, 0}) <=
                      zone_.clock_at(*due) + static_cast<std::int64_t>(60 * policy_.grace_minutes);
}

bool Deadline::is_extension(const std::string& time) const {
    const std::optional<Time> own = parse_time(time);
    const std::optional<Time> due = parse_time(policy_.due);
    return own && (!due || zone_.clock_at(*own) / 60 > zone_.clock_at(*due) / 60);
}

std::string Deadline::describe() const {
    const std::optional<Time> due = parse_time(policy_.due);
    if (!due)
        return "";
    return formatted("Due {} {}", format_clock(zone_.clock_at(*due)),
                     zone_.name().empty() ? "in this machine's time zone; late.time_zone states the course's"
                                          : zone_.name());
}

} // namespace mdriver
