#include "mdriver/support/time.hpp"
#include "mdriver/testing/catch.hpp"

using namespace mdriver;

namespace {

std::string shown_in(const std::string& zone, const std::string& text) {
    const std::optional<Time> time = parse_time(text);
    const std::optional<TimeZone> place = TimeZone::named(zone);
    return time && place ? format_clock(place->clock_at(*time)) : "unread";
}

} // namespace

TEST_CASE("times are read as platforms and people write them") {
    for (const char* text :
         {"2026-03-01 21:05", "2026-03-01T21:05:10", "2026/3/1 9:05 p.m.", "1.3.2026 21:05",
          "Mar 1, 2026 905 PM", "Sunday, 1 March 2026, 9:05 PM", "Sonntag, 1. März 2026, 21:05",
          "domingo, 1 de marzo de 2026, 21:05", "2026-03-01 21:05:00.861687000 Z",
          "2026-03-01T14:05:00-07:00", "20260301210500000"}) {
        INFO(text);
        CHECK(shown_in("UTC", text) == "2026-03-01 21:05");
    }
    CHECK(shown_in("UTC", "2026-03-01") == "2026-03-01 23:59");
    CHECK(shown_in("UTC", "Mar 1, 2026 1205 AM") == "2026-03-01 00:05");
}

TEST_CASE("a time with two meanings or none is not read") {
    for (const char* text :
         {"3/1/2026", "03-01-2026 10:00", "2026-02-30", "2026-03-01 24:10", "2026-03-01 10:00 CST",
          "tomorrow", "", "2026-03", "2026-03-01 2359", "2026-257-01", "not 2026-03-01"}) {
        INFO(text);
        CHECK_FALSE(parse_time(text));
    }
}

TEST_CASE("a zone follows summer time and an unknown one is refused") {
    CHECK(shown_in("America/New_York", "2026-03-02 04:30 Z") == "2026-03-01 23:30");
    CHECK(shown_in("America/New_York", "2026-04-02 04:30 Z") == "2026-04-02 00:30");
    CHECK(shown_in("America/New_York", "2026-04-02 04:30") == "2026-04-02 04:30");
    CHECK(shown_in("+05:30", "2026-04-02 04:30 Z") == "2026-04-02 10:00");
    CHECK_FALSE(TimeZone::named("America/Pittsburgh"));
}
