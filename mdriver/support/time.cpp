#include "mdriver/support/time.hpp"

#include "mdriver/support/files.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/support/text.hpp"

#include <algorithm>
#include <chrono>
#include <ctime>

namespace mdriver {
namespace {

bool is_time_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

/// 1 to 12 for a month in English, German, French or Spanish; otherwise 0.
int month_named(const std::string& word) {
    static const Strings months = split(
        "jan january januar janvier janv enero ene,feb february februar février févr febrero,mar march märz "
        "mars marzo,apr april avril avr abril abr,may mai mayo,jun june juni juin junio,jul july juli "
        "juillet "
        "juil julio,aug august août agosto ago,sep sept september septembre septiembre,oct october oktober "
        "okt octobre octubre,nov november novembre noviembre,dec december dezember dez décembre déc "
        "diciembre dic",
        ',');
    for (int month = 1; month <= 12; ++month)
        if (is_one_of(word, words(months[month - 1])))
            return month;
    return 0;
}

/// "+01:00", "-0700" or "+1".
std::optional<std::int64_t> parse_offset(std::string_view text) {
    if (text.size() < 2 || text.size() > 6 || !contains("+-", text.substr(0, 1)))
        return std::nullopt;
    const std::string digits = replace_all(text.substr(1), ":", "");
    const auto number = parse_count(digits);
    if (!number)
        return std::nullopt;
    const auto hhmm = static_cast<std::int64_t>(digits.size() <= 2 ? *number * 100 : *number);
    if (hhmm > 1400 || hhmm % 100 > 59)
        return std::nullopt;
    return (text[0] == '-' ? -60 : 60) * (hhmm / 100 * 60 + hhmm % 100);
}

class TimeReader {
public:
    explicit TimeReader(std::string text) : text_(std::move(text)) {}

    std::optional<Time> read() {
        while (at_ < text_.size())
            if (!take_next())
                return std::nullopt;
        // Brightspace writes 9:05 as 905.
        if (clock_.empty() && date_.size() == (month_ != 0 ? 3U : 4U) &&
            (half_ || (month_ != 0 && date_.back().is_year))) {
            const int hmm = date_.back().value;
            clock_ = hmm < 100 ? std::vector{hmm, 0} : std::vector{hmm / 100, hmm % 100};
            date_.pop_back();
        }
        const auto day = days();
        const auto second = seconds();
        if (!day || !second || (has_other_words_ && month_ == 0))
            return std::nullopt;
        return Time{*day * seconds_a_day + *second, offset_, clock_.size() == 3};
    }

private:
    struct Number {
        int value;
        bool is_year;
        char after;
    };

    [[nodiscard]] char peek() const { return at_ < text_.size() ? text_[at_] : ' '; }

    std::string take_while(bool (*test)(char)) {
        const std::size_t from = at_;
        while (at_ < text_.size() && test(text_[at_]))
            ++at_;
        return text_.substr(from, at_ - from);
    }

    bool take_next() {
        constexpr auto is_letter = [](char letter) { return letter < 0 || (letter >= 'a' && letter <= 'z'); };
        if (is_time_digit(peek()))
            return take_number();
        if (is_letter(peek()))
            return take_word(take_while(is_letter));
        const char sign = text_[at_++];
        if (clock_.empty() || (sign != '+' && sign != '-'))
            return contains(" ,./-", {&sign, 1});
        offset_ =
            parse_offset(sign + take_while([](char each) { return is_time_digit(each) || each == ':'; }));
        return offset_.has_value();
    }

    bool take_number() {
        const std::string digits = take_while(is_time_digit);
        if (digits.size() > 4)
            return false;
        if (peek() != ':') {
            date_.push_back({std::stoi(digits), digits.size() == 4, peek()});
            return true;
        }
        if (!clock_.empty())
            return false;
        for (clock_ = {std::stoi(digits)}; peek() == ':';) {
            ++at_;
            const std::string part = take_while(is_time_digit);
            if (part.size() != 2)
                return false;
            clock_.push_back(std::stoi(part));
        }
        if (peek() == '.' && clock_.size() == 3) {
            ++at_;
            take_while(is_time_digit);
        }
        return true;
    }

    bool take_word(const std::string& word) {
        if (word == "am" || word == "pm")
            half_ = word == "pm" ? 12 : 0;
        else if (is_one_of(word, {"z", "utc", "gmt"}))
            offset_ = offset_.value_or(0);
        else if (const int month = month_named(word); month != 0)
            month_ = month;
        else if (!clock_.empty() && word != "uhr")
            return false; // A zone such as CST, which could be any of three.
        else
            has_other_words_ |= word != "t" && word != "uhr";
        return true;
    }

    [[nodiscard]] std::optional<std::int64_t> days() const {
        if (date_.size() != (month_ != 0 ? 2U : 3U) || date_[0].is_year == date_.back().is_year)
            return std::nullopt;
        const bool year_first = date_[0].is_year;
        if (month_ == 0 && !year_first && date_[0].after != '.')
            return std::nullopt;
        const int month = month_ != 0 ? month_ : date_[1].value;
        const int day = (year_first ? date_.back() : date_[0]).value;
        const int year = (year_first ? date_[0] : date_.back()).value;
        const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
        if (month > 12 || day > 31 || year < 1970 || !date.ok())
            return std::nullopt;
        return std::chrono::sys_days(date).time_since_epoch().count();
    }

    [[nodiscard]] std::optional<std::int64_t> seconds() const {
        if (clock_.empty())
            return half_ ? std::nullopt : std::optional(seconds_a_day - 1);
        const int second = clock_.size() == 3 ? clock_[2] : 59;
        if (clock_.size() > 3 || clock_[0] > (half_ ? 12 : 23) || clock_[1] > 59 || second > 60)
            return std::nullopt;
        return ((half_ ? clock_[0] % 12 + *half_ : clock_[0]) * 60 + clock_[1]) * 60 + second;
    }

    std::string text_;
    std::size_t at_ = 0;
    std::vector<Number> date_;
    std::vector<int> clock_;
    int month_ = 0;
    std::optional<int> half_;
    std::optional<std::int64_t> offset_;
    bool has_other_words_ = false;
};

} // namespace

std::optional<Time> parse_time(std::string_view text) {
    constexpr std::size_t longest = 100;
    if (text.size() > longest)
        return std::nullopt;
    std::string plain = lowercase(trim(text));
    for (const auto& [odd, usual] :
         {std::pair{"\u00a0", " "}, {"\u202f", " "}, {"a.m.", "am"}, {"p.m.", "pm"}, {"_", ":"}})
        plain = replace_all(plain, odd, usual);
    // Sakai's older time stamps are digits alone, in UTC.
    if ((plain.size() == 14 || plain.size() == 17) && ranges::all_of(plain, is_time_digit))
        plain = formatted("{}-{}-{} {}:{}:{}z", plain.substr(0, 4), plain.substr(4, 2), plain.substr(6, 2),
                          plain.substr(8, 2), plain.substr(10, 2), plain.substr(12, 2));
    return TimeReader(plain).read();
}

Time time_now() {
    return {std::time(nullptr), 0};
}

std::string format_clock(std::int64_t clock) {
    std::tm parts{};
    gmtime_r(&clock, &parts);
    return formatted("{}-{:02}-{:02} {:02}:{:02}", parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                     parts.tm_hour, parts.tm_min);
}

std::optional<TimeZone> TimeZone::named(const std::string& name) {
    if (const auto offset = lowercase(name) == "utc" ? 0 : parse_offset(name))
        return TimeZone(*offset);
    // The C library takes a name that it does not know for UTC.
    const char* folder = std::getenv("TZDIR");
    const fs::path file = fs::path(folder != nullptr ? folder : "/usr/share/zoneinfo") / name;
    if (name.starts_with('/') || contains(name, "..") || !is_file(file) ||
        !read_file(file).starts_with("TZif"))
        return std::nullopt;
    TimeZone zone;
    zone.name_ = name;
    return zone;
}

std::int64_t TimeZone::clock_at(const Time& time) const {
    if (!time.offset)
        return time.clock;
    const std::time_t instant = time.clock - *time.offset;
    if (offset_)
        return instant + *offset_;
    std::optional<std::string> before;
    if (const char* usual = std::getenv("TZ"))
        before = usual;
    if (!name_.empty())
        setenv("TZ", name_.c_str(), 1);
    tzset();
    std::tm parts{};
    localtime_r(&instant, &parts);
    if (before)
        setenv("TZ", before->c_str(), 1);
    else
        unsetenv("TZ");
    return instant + parts.tm_gmtoff;
}

std::string TimeZone::name() const {
    if (!offset_)
        return name_;
    const std::int64_t minutes = std::abs(*offset_) / 60;
    return minutes == 0 ? "UTC"
                        : formatted("UTC{}{:02}:{:02}", *offset_ < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

} // namespace mdriver
