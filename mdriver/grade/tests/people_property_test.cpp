// Random classes go from export to gradebook. No code runs: each source states the points that it earns.

#include "mdriver/grade/decide/roll.hpp"
#include "mdriver/grade/journal/merge.hpp"
#include "mdriver/grade/tests/class.hpp"
#include "mdriver/grade/tests/platforms.hpp"
#include "mdriver/roster/collect.hpp"
#include "mdriver/roster/gradebook.hpp"
#include "mdriver/support/random.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

class RandomClass {
public:
    explicit RandomClass(std::uint64_t seed)
        : random_(seed), platform_(all_platforms[seed % all_platforms.size()]) {
        // Few names and small ids, so that namesakes and clashes with groups' ids are common.
        const Strings firsts = words("Ann Li Wei José Bob Di");
        const Strings lasts = words("Li Wei Núñez Day O'Neil Fox");
        for (int id = 101, end = id + static_cast<int>(random_.between(2, 12)); id < end; ++id)
            pupils_.push_back({firsts[random_.below(firsts.size())], lasts[random_.below(lasts.size())],
                               formatted("u_{}", id), id});
        has_roster_ = random_.percent(50);
        for (std::size_t first = 0, size = 0; first < pupils_.size(); first += size) {
            size = std::min<std::size_t>(random_.percent(30) ? random_.between(2, 3) : 1,
                                         pupils_.size() - first);
            add_team(std::span(pupils_).subspan(first, size));
        }
        if (random_.percent(15))
            sent_.push_back({{{"Zed", "Gone", "zgone", 999}}, "int mm_init(void) { return 999; }"});
    }

    /// Returns how many of those with sound work got their grade, and how many there are.
    std::pair<int, int> check() {
        const Gradebook book(Roster("book.csv", gradebook_of(platform_, pupils_)), {"", "Malloc Lab"});
        People people(book.roster().students());
        if (has_roster_)
            people.merge(Roster(lab_.write("roster.csv", roster_of(pupils_))).students());
        const ClassList list({people, people.all().size()}, read_export(), {});
        Measurements measured;
        for (const HandIn& hand_in : list.hand_ins)
            measured.latest.push_back(
                {summaries_.contains(hand_in.contents) ? summaries_[hand_in.contents] : Summary{999}});
        const Roll roll = make_roll(list, measured, {Deadline({}, "")});

        std::pair<int, int> counts;
        for (const Row& row : roll.rows) {
            if (!row.person)
                continue;
            REQUIRE(*row.person < pupils_.size());
            const Pupil& pupil = pupils_[*row.person];
            INFO(platform_ << ", " << pupil.login << " among\n" << roster_of(pupils_) << join(paths_, "\n"));
            const double deserved = deserved_[pupil.id];
            CHECK(row.mark.score.value_or(deserved) == deserved);
            CHECK((row.mark.score || !row.to_do.empty()));
            counts.first += deserved > 0 && row.mark.score ? 1 : 0;
            counts.second += deserved > 0 ? 1 : 0;
        }
        return counts;
    }

private:
    void add_team(std::span<Pupil> team) {
        const int number = team[0].id;
        for (Pupil& member : team)
            member.group = team.size() > 1 ? formatted("team{}", number) : "";
        if (random_.percent(20))
            return;
        const double points = random_.percent(80) ? number : 0;
        std::vector<Pupil> members(team.begin(), team.end());
        std::swap(members[0], members[random_.below(members.size())]);
        Summary summary{points};
        // Where neither the export nor a roster shows a group, only its source does.
        if (team.size() > 1 && !has_roster_ && is_one_of(platform_, {"folder", "blackboard", "sakai"})) {
            members.resize(2);
            summary.team = {"t", members[0].name(), members[0].login, members[1].name(),
                            random_.percent(50) ? members[1].login : ""};
        }
        for (const Pupil& member : members)
            deserved_[member.id] = points;
        const std::string source = formatted("int mm_init(void) {{ return {}; }}", number);
        summaries_[source] = summary;
        sent_.push_back({members, source, 1, static_cast<int>(101 + (number - 101 + 1) % pupils_.size())});
    }

    HandIns read_export() {
        const std::vector<ArchivedFile> files = export_from(platform_, sent_);
        for (const ArchivedFile& file : files)
            paths_.push_back(lab_.write("export/" + file.path, file.bytes));
        const fs::path origin = lab_.path() / "export";
        std::vector<Arrival> arrivals;
        for (const Submission& submission : collect(list_entries(origin), origin, "mm.c").submissions) {
            const StudentFiles student = find_student_files(submission, "mm.c", {});
            REQUIRE(student.standing == Standing::graded);
            arrivals.push_back({{.sender = submission.sender,
                                 .standing = student.standing,
                                 .contents = student.files.at("mm.c")}});
        }
        HandIns hand_ins;
        merge(arrivals, 0, hand_ins);
        return hand_ins;
    }

    Lab lab_;
    Random random_;
    std::string platform_;
    bool has_roster_ = false;
    std::vector<Pupil> pupils_;
    std::vector<Sent> sent_;
    std::map<int, double> deserved_;
    std::map<std::string, Summary> summaries_;
    Strings paths_;
};

} // namespace

TEST_CASE("no grade lands in a wrong row and no sound work gets a zero") {
    int given = 0;
    int deserving = 0;
    for (std::uint64_t seed = 0; seed < 600; ++seed) {
        INFO("seed " << seed);
        const auto [some, all] = RandomClass(seed).check();
        given += some;
        deserving += all;
    }
    // Leaving every cell blank would be safe too.
    CHECK(given > 0.8 * deserving);
}
