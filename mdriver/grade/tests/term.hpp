#pragma once

#include "mdriver/grade/grade_class.hpp"
#include "mdriver/grade/journal/format_2.hpp"
#include "mdriver/grade/summary_text.hpp"
#include "mdriver/grade/tests/platforms.hpp"
#include "mdriver/testing/lab.hpp"

namespace mdriver::testing {

/// A grading folder through a term. No code runs: each hand-in states the share of the points that it earns.
class Term : public Lab {
public:
    /// The lab is out of 50 and due on 1 March 2026, and a late day costs 10%. It is now April.
    explicit Term(std::vector<Pupil> everyone, std::string its_platform = "canvas")
        : pupils(std::move(everyone)), platform(std::move(its_platform)) {
        course.title = "Malloc Lab";
        course.late = {"2026-03-01 23:59", "+00:00", 10};
        course.seen = {"mdriver.toml", {}, 50};
        set_day("2026-04-20");
    }

    void set_day(const std::string& day) { now_ = parse_time(day).value_or(Time()).clock; }

    /// For the next run's export. It came at noon on a day of March.
    Term& send(const std::string& label, int percent, int day = 1,
               Arrival::Role role = Arrival::Role::offered) {
        arrivals.push_back({{.sender = {label, Platform::folder, {{label, {label}}}},
                             .receipt = {.submitted = formatted("2026-03-{:02} 12:00", day)},
                             .standing = Standing::graded,
                             .contents = formatted("{} {}", percent, ++serial_)},
                            role});
        return *this;
    }

    /// Downloads the gradebook, as a file that is newer than any before.
    std::string download(const std::string& text = "") {
        const fs::path file = write("book.csv", text.empty() ? gradebook_of(platform, pupils) : text);
        fs::last_write_time(file, fs::file_time_type::clock::now() + std::chrono::seconds(++serial_));
        return file;
    }

    /// With a new roster and gradebook.
    Term& run_with_lists(ClassRequest request = {}) {
        request.roster = write("roster.csv", roster_of(pupils));
        request.gradebook = download();
        return run(std::move(request));
    }

    Term& adjust(const std::string& file, const std::string& text) {
        return run({.adjustments = {write(file, text)}});
    }

    Term& run(ClassRequest request = {}) {
        const GradingFolder folder(path() / "out");
        if (reads_from_disk)
            record = read_record(folder);
        request.submissions = arrivals.empty() ? "" : path() / "export.zip";
        course.seen.has_late_penalty = course.late.costs();
        course.seen.keys = {{"points", formatted("{}", course.seen.most_points)},
                            {"late.percent_per_day", formatted("{}", course.late.percent_per_day)}};
        const auto measure = [&](const std::vector<HandIn>& hand_ins, int) {
            MeasuredClass measured;
            for (const HandIn& hand_in : hand_ins) {
                const int percent =
                    std::stoi(hand_in.contents) + (hand_in.regraded != 0 ? gain_of_regrade : 0);
                measured.hand_ins.push_back({Summary{to_cents(course.seen.most_points * percent / 100)}});
            }
            return measured;
        };
        const auto save = [&] { reads_from_disk ? folder.write_record(record) : void(); };
        last = ClassRun(request, folder, record, now_)
                   .run(std::exchange(arrivals, {}), course, {measure, save, [](const GradedClass&) {}});
        said = format_class_summary(last, course.seen.most_points, "out", request.dry_run);
        return *this;
    }

    /// By login.
    [[nodiscard]] std::map<std::string, std::string> cells_by_login(const std::string& column = "") const {
        const Gradebook filled(Roster(path() / "out/gradebook.csv"), {column, course.title});
        const People people(filled.roster().students());
        std::map<std::string, std::string> cells;
        for (const Pupil& pupil : pupils)
            if (const auto person = people.find(pupil.login))
                cells[pupil.login] = filled.grade_of(people.all()[*person]);
        return cells;
    }

    /// As in "50/-/12.5?", in the order of the pupils. A question mark shows that the row needs a person.
    [[nodiscard]] std::string cells(const std::string& column = "") const {
        Strings all;
        for (const auto by_login = cells_by_login(column); const Pupil& pupil : pupils) {
            const std::string& cell = by_login.at(pupil.login);
            const Figure number = parse_decimal(cell);
            all.push_back((number         ? formatted("{:g}", *number)
                           : cell.empty() ? "-"
                                          : cell) +
                          (needs_a_person(pupil) ? "?" : ""));
        }
        return join(all, "/");
    }

    [[nodiscard]] bool needs_a_person(const Pupil& pupil) const {
        return ranges::any_of(last.rows, [&](const Row& row) {
            return row.is_listed && !row.to_do.empty() && contains(row.shown_name(), pupil.last);
        });
    }

    void upload() {
        for (auto by_login = cells_by_login(); Pupil & pupil : pupils)
            pupil.cell = by_login[pupil.login];
    }

    std::vector<Pupil> pupils;
    std::string platform;
    CourseFacts course;
    std::vector<Arrival> arrivals;
    int gain_of_regrade = 0;
    bool reads_from_disk = true; ///< Otherwise the record stays in memory, which is much quicker.
    ClassRecord record;
    GradedClass last;
    std::string said; ///< The last run's summary.

private:
    std::int64_t now_ = 0;
    int serial_ = 0;
};

} // namespace mdriver::testing
