// Random terms, against a model of the rules in docs/adjustments.md that shares no code with the grader.
// MDRIVER_TERMS sets how many are played.

#include "mdriver/grade/tests/term.hpp"
#include "mdriver/support/random.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

using Team = std::vector<std::size_t>;

/// What the rules give, from a plain account of all that was said.
struct RulesModel {
    struct Work {
        int percent, day;
    };
    /// A cell of an adjustments file, and when it last changed.
    struct Word {
        int value = 0; ///< 0 if it is empty.
        int when = 0;
        int out_of = 0;
    };
    struct Line {
        std::size_t student;
        std::string name;
        Word score, add, due, comment;
        bool is_deleted = false;
    };
    struct Verdict {
        Figure score;
        bool must_ask = false;
    };

    [[nodiscard]] std::optional<std::size_t> sender_for(std::size_t student) const {
        for (const std::size_t sender : {student, partner[student]})
            if (works.contains(sender))
                return sender;
        return std::nullopt;
    }

    [[nodiscard]] std::vector<Line> lines_about(std::size_t student) const {
        std::vector<Line> found;
        for (const auto& [file, lines] : files)
            for (const auto& [name, line] : lines)
                if (line.student == student ||
                    (name.starts_with("team") && line.student == partner[student]) ||
                    (!contains(name, "@") && line.student == sender_for(student)))
                    found.push_back(line);
        return found;
    }

    [[nodiscard]] Verdict verdict_on(std::size_t student, int most, bool is_past_due) const {
        if (dropped.contains(student))
            return {};
        const std::vector<Line> lines = lines_about(student);
        const auto latest = [&](Word Line::*column) {
            Word word;
            for (const Line& line : lines)
                word = (line.*column).value != 0 && (line.*column).when > word.when ? line.*column : word;
            return word;
        };
        const Word set = latest(&Line::score);
        Verdict verdict;
        std::set<std::pair<int, int>> counted;
        double added = 0;
        for (const Line& line : lines) {
            const bool stands =
                line.add.when > set.when || (line.score.value != 0 && line.score.when == set.when);
            const std::pair said(stands ? line.add.value : 0, line.comment.value);
            if (counted.insert(said).second)
                added += said.first;
            else
                verdict.must_ask |= said != std::pair(0, 0);
        }
        const auto sender = sender_for(student);
        if (set.value != 0 ? set.out_of != most : !sender && !is_past_due)
            return {std::nullopt, true};
        double points = set.value;
        if (set.value == 0 && sender) {
            const Work& work = works.at(*sender);
            const int days = std::clamp(work.day - std::max(1, latest(&Line::due).value), 0, 10);
            points = most * work.percent / 100.0 * (10 - days) / 10;
        }
        verdict.score = std::max(0.0, points + added);
        return verdict;
    }

    std::vector<std::size_t> partner; ///< A student who works alone is their own.
    std::map<std::size_t, Work> works;
    std::map<std::string, std::map<std::string, Line>> files;
    std::set<std::size_t> dropped;
};

class RandomTerm {
public:
    explicit RandomTerm(std::uint64_t seed) : term_({}, seed % 2 == 0 ? "canvas" : "brightspace") {
        Random random(seed);
        for (std::uint64_t count = random.between(3, 5); teams.size() < count;) {
            Team& team = teams.emplace_back(Team{everyone_.size()});
            if (random.percent(50))
                team.push_back(team[0] + 1);
            for (const std::size_t at : team) {
                everyone_.push_back({"Sam", formatted("Lee{}", static_cast<char>('a' + at)),
                                     formatted("u{}", at), static_cast<int>(101 + at),
                                     team.size() > 1 ? formatted("team{}", team[0]) : ""});
                model_.partner.push_back(team.front() + team.back() - at);
            }
        }
        term_.reads_from_disk = seed % 16 == 0;
        term_.pupils = everyone_;
        term_.pupils.push_back({"Tia", "Tutor", "tutor", 99});
        is_past_due_ = random.percent(70);
        if (!is_past_due_)
            term_.set_day("2026-02-20");
        model_.works[0] = {80, 1};
        term_.send("u0", 80).run_with_lists();
        check();
    }

    /// Something that concerns only this team.
    void step_for(const Team& team, std::uint64_t seed) {
        Random random(seed);
        const std::size_t student = team[random.below(team.size())];
        if (model_.dropped.contains(student))
            return;
        const RulesModel before = model_;
        const std::size_t runs = term_.record.runs.size();
        if (random.percent(30))
            hand_in(student, random);
        else if (random.percent(90))
            adjust(student, random);
        else
            drop(student, random);
        check();
        if (random.percent(10) && term_.record.runs.size() > runs && !has_left_.contains(student)) {
            model_ = before;
            note("undo");
            term_.run({.undo = "last"});
            check();
        }
    }

    void step_for_class(Random& random) {
        if (random.percent(25)) {
            term_.course.seen.most_points = most_ = std::array{50, 80, 100}[random.below(3)];
            note(formatted("out of {}", most_));
            term_.run();
        } else if (!std::exchange(is_past_due_, true)) {
            note("the due date passes");
            term_.set_day("2026-04-20");
            term_.run();
        } else if (random.percent(15)) {
            note("overwrite");
            theirs_.clear();
            term_.run({.overwrite = true});
        } else {
            edit_on_platform(random);
        }
        check();
    }

    [[nodiscard]] std::map<std::string, std::string> cells() const { return term_.cells_by_login(); }

    std::vector<Team> teams;
    std::size_t numbers = 0, withheld = 0; ///< Cells for which the model has a number, and those left empty.

private:
    void note(const std::string& step) { story_ += step + "\n"; }

    void hand_in(std::size_t student, Random& random) {
        const RulesModel::Work work{10 * static_cast<int>(random.below(11)),
                                    random.percent(60) ? 1 : static_cast<int>(random.between(2, 14))};
        model_.works[student] = work;
        note(formatted("u{} sends {}% on day {}", student, work.percent, work.day));
        term_.send(everyone_[student].login, work.percent, work.day).run();
    }

    void adjust(std::size_t student, Random& random) {
        const Pupil& pupil = everyone_[student];
        const std::size_t which = random.below(3);
        const std::string file = Strings{"style.csv", "alice/adjust.csv", "bob/adjust.csv"}[which];
        const bool is_for_group = !pupil.group.empty() && random.percent(25);
        if (has_left_.contains(model_.partner[student]))
            return; // The group's name and theirs would now be two names of one student.
        const std::string name = is_for_group                 ? pupil.group
                                 : (student + which) % 2 == 0 ? pupil.login
                                                              : pupil.email();
        auto& lines = model_.files[file];
        RulesModel::Line& line = lines.emplace(name, RulesModel::Line{student, name}).first->second;
        line.is_deleted = contains(name, "@") && random.percent(10);
        ++clock_;
        const auto change = [&](RulesModel::Word& word, int percent, int most) {
            const int value = random.percent(25) ? 0 : static_cast<int>(random.between(1, most));
            if (random.percent(percent) && value != word.value && !line.is_deleted)
                word = {value, clock_, most_};
        };
        change(line.score, 25, 50);
        change(line.add, 60, 3);
        change(line.due, 35, 12);
        change(line.comment, 30, 2);
        const auto cell = [](const RulesModel::Word& word, const std::string& text) {
            return word.value == 0 ? "" : text;
        };
        std::string text = "student,score,add,due,comment\n";
        for (const auto& [each, said] : lines) {
            if (said.is_deleted)
                continue;
            text += join({each, cell(said.score, std::to_string(said.score.value)),
                          cell(said.add, std::to_string(said.add.value)),
                          cell(said.due, formatted("2026-03-{:02}", said.due.value)),
                          cell(said.comment, formatted("remark {}", said.comment.value))},
                         ",") +
                    "\n";
        }
        note(file + ":\n" + text);
        term_.adjust(file, text);
    }

    void drop(std::size_t student, Random& random) {
        model_.dropped.insert(student);
        const Pupil& pupil = everyone_[student];
        note(pupil.login + " drops");
        term_.run({.remove = {random.percent(50) ? pupil.login : pupil.email()}});
        if (!random.percent(50))
            return;
        note("and leaves the roster");
        has_left_.insert(student);
        std::erase_if(term_.pupils, [&](const Pupil& each) { return each.id == pupil.id; });
        download();
    }

    void edit_on_platform(Random& random) {
        if (random.percent(80))
            term_.upload();
        for (Pupil& pupil : term_.pupils) {
            const Strings& before = written_[pupil.login];
            if (random.percent(12))
                pupil.cell = before.empty() || random.percent(50) ? std::to_string(random.below(50))
                                                                  : before[random.below(before.size())];
        }
        download();
    }

    void download() {
        auto shown = cells();
        for (const Pupil& pupil : term_.pupils) {
            Strings& ours = written_[pupil.login];
            if (pupil.cell.empty() && shown[pupil.login].empty())
                ours.clear();
            if (pupil.cell.empty() || parse_decimal(pupil.cell) == parse_decimal(shown[pupil.login]))
                continue;
            theirs_[pupil.login] = parse_decimal(pupil.cell);
            if (!ours.empty() && parse_decimal(ours.back()) == parse_decimal(pupil.cell))
                theirs_.erase(pupil.login);
        }
        note("download\n" + gradebook_of(term_.platform, term_.pupils));
        term_.run_with_lists();
    }

    void check() {
        auto filled = cells();
        for (const Pupil& pupil : std::span(term_.pupils).first(term_.pupils.size() - 1)) {
            const auto [score, must_ask] = model_.verdict_on(pupil.id - 101, most_, is_past_due_);
            const Figure cell = parse_decimal(filled[pupil.login]);
            const bool is_theirs = theirs_.contains(pupil.login);
            const Figure expected = is_theirs ? theirs_[pupil.login] : score;
            const bool is_asked = term_.needs_a_person(pupil);
            const bool is_disputed = is_theirs && score && std::abs(*score - expected.value_or(0)) > 0.011;
            const bool is_right =
                cell ? expected && std::abs(*cell - *expected) < 0.011 : !expected || is_asked;
            if (!is_right || ((must_ask || is_disputed) && !is_asked))
                FAIL(story_ << pupil.login << " has '" << filled[pupil.login] << "', and the model "
                            << expected.value_or(-1) << "\n"
                            << term_.said);
            numbers += expected ? 1 : 0;
            withheld += expected && !cell ? 1 : 0;
            if (cell && !is_theirs)
                written_[pupil.login].push_back(filled[pupil.login]);
        }
    }

    Term term_;
    RulesModel model_;
    std::vector<Pupil> everyone_;
    std::set<std::size_t> has_left_;
    std::map<std::string, Figure> theirs_;
    std::map<std::string, Strings> written_;
    int most_ = 50;
    int clock_ = 0;
    bool is_past_due_ = true;
    std::string story_;
};

std::uint64_t terms_to_play() {
    const char* wanted = std::getenv("MDRIVER_TERMS");
    return parse_count(wanted != nullptr ? wanted : "").value_or(60);
}

} // namespace

TEST_CASE("over random terms every cell is the model's or is empty with a question") {
    std::size_t numbers = 0;
    std::size_t withheld = 0;
    for (std::uint64_t seed = 0; seed < terms_to_play(); ++seed) {
        INFO("seed " << seed);
        RandomTerm term(seed);
        Random random(~seed);
        for (int step = 0; step < 20; ++step) {
            if (random.percent(25))
                term.step_for_class(random);
            else
                term.step_for(term.teams[random.below(term.teams.size())], random.next());
        }
        numbers += term.numbers;
        withheld += term.withheld;
    }
    // Asking about every cell would be safe too.
    CHECK(10 * withheld < numbers);
}

TEST_CASE("steps about different students give the same cells in any order") {
    for (std::uint64_t seed = 0; seed < terms_to_play() / 4; ++seed) {
        INFO("seed " << seed);
        RandomTerm one(seed);
        RandomTerm other(seed);
        Random random(~seed);
        std::vector<std::pair<std::size_t, std::uint64_t>> steps;
        while (steps.size() < 16)
            steps.emplace_back(random.below(one.teams.size()), random.next());
        for (const auto& [team, step] : steps)
            one.step_for(one.teams[team], step);
        ranges::stable_sort(steps, std::greater(), [](const auto& step) { return step.first; });
        for (const auto& [team, step] : steps)
            other.step_for(other.teams[team], step);
        CHECK(one.cells() == other.cells());
    }
}
