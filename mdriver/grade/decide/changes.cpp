#include "mdriver/grade/decide/changes.hpp"

#include "mdriver/grade/decide/mark.hpp"
#include "mdriver/roster/gradebook.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

std::string reason_for(const Published& was, const Published& is, const Row& row, int told_run) {
    Strings reasons;
    if (was.contents != is.contents)
        reasons.push_back(row.hand_in == nullptr        ? "the work is no longer theirs"
                          : row.hand_in->run > told_run ? "a new hand-in"
                          : was.hand_in == is.hand_in
                              ? "another attempt counts"
                              : formatted("{} counts for them", quote(row.hand_in->sender.student)));
    else if (!is_unchanged(was.points, is.points) && !was.conditions.empty() &&
             was.conditions != is.conditions)
        reasons.emplace_back("the traces, rules or flags changed");
    else if (!is_unchanged(was.points, is.points))
        reasons.emplace_back(row.is_fresh ? "measured again" : "the rubric or the curve changed");
    if (row.mark.made_up > 0 && !is_unchanged(was.points, is.points))
        reasons = {"a regrade that was to lower no score holds it up"};
    if (was.adjustment != is.adjustment)
        reasons.push_back(is.adjustment.empty() ? "an adjustment no longer holds"
                                                : "adjusted: " + is.adjustment);
    if (!is_same_score(was.late_penalty, is.late_penalty) && is.score && !row.mark.set_score)
        reasons.push_back(is.late_penalty == 0 ? "no late penalty"
                                               : formatted("{:.2f} off for {} late", is.late_penalty,
                                                           count_of(row.mark.lateness.days, "day")));
    if (reasons.empty())
        reasons.push_back(is.score ? "nothing holds it back now"
                                   : join(row.to_do.empty() ? row.notes : row.to_do, ". "));
    return join(reasons, "; ");
}

} // namespace

bool is_unchanged(Figure was, Figure is) {
    return was && is ? is_same_score(*was, *is) : !was && !is;
}

std::vector<Published> as_published(const std::vector<Row>& rows, const std::string& conditions) {
    std::vector<Published> all;
    all.reserve(rows.size());
    for (const Row& row : rows) {
        const Mark& mark = row.mark;
        all.push_back({row.hand_in != nullptr ? row.hand_in->sender.key() : "", row.person_key, row.name,
                       mark.score, mark.points ? Figure(to_cents(*mark.points + mark.made_up)) : std::nullopt,
                       contents_of(row), conditions, mark.late_penalty, mark.adjustment.describe()});
    }
    return all;
}

std::vector<const Published*> pair_up(const std::vector<Published>& before, const std::vector<Row>& rows) {
    const std::vector<Published> now = as_published(rows, "");
    std::vector<const Published*> earlier(now.size());
    std::vector<bool> is_paired(before.size());
    // A roster may have come since, so a person is not always known by the same key.
    for (const auto key : {&Published::person, &Published::name, &Published::hand_in}) {
        std::multimap<std::string, std::size_t> unpaired;
        for (std::size_t at = 0; at < before.size(); ++at)
            if (!is_paired[at] && !(before[at].*key).empty())
                unpaired.emplace(before[at].*key, at);
        for (std::size_t at = 0; at < now.size(); ++at) {
            if (const auto [found, end] = unpaired.equal_range(now[at].*key);
                earlier[at] == nullptr && found != end) {
                earlier[at] = &before[found->second];
                is_paired[found->second] = true;
                unpaired.erase(found);
            }
        }
    }
    return earlier;
}

Strings describe_changes(const std::vector<Published>& before, const std::vector<Row>& rows,
                         const std::string& conditions, int told_run) {
    const std::vector<Published> now = as_published(rows, conditions);
    const std::vector<const Published*> earlier = pair_up(before, rows);
    Strings lines;
    for (std::size_t at = 0; at < now.size(); ++at) {
        const Published was = earlier[at] != nullptr ? *earlier[at] : Published();
        if (is_unchanged(was.score, now[at].score))
            continue;
        const Row& row = rows[at];
        const std::string who = row.student == row.name || !row.is_listed
                                    ? row.name
                                    : formatted("{} ({})", row.name, row.student);
        lines.push_back(formatted(
            "{}: {} -> {}: {}", who, score_or_none(was.score), score_or_none(now[at].score),
            earlier[at] == nullptr && row.hand_in == nullptr ? "new on the roster"
                                                             : reason_for(was, now[at], row, told_run)));
    }
    const std::set<const Published*> paired(earlier.begin(), earlier.end());
    for (const Published& was : before)
        if (!paired.contains(&was) && was.score)
            lines.push_back(formatted("{}: {} -> no row: removed, or no longer on the roster", was.name,
                                      score_or_none(was.score)));
    return lines;
}

void ask(std::vector<Row>& rows, std::size_t at, const std::string& question) {
    std::size_t main = at;
    while (!rows[at].is_listed && main > 0 &&
           !(rows[main].is_listed && rows[main].student == rows[at].student))
        --main;
    Strings& to_do = rows[main].to_do;
    if (!is_one_of(question, to_do))
        to_do.push_back(main == at ? question : formatted("for {}, {}", rows[at].name, question));
}

} // namespace mdriver
