#include "mdriver/grade/publish/changes.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

bool is_unchanged(Figure was, Figure is) {
    return was && is ? is_same_score(*was, *is) : !was && !is;
}

std::string score_or_none(Figure score) {
    return score ? formatted("{:.2f}", *score) : "no score";
}

std::string reason_for(const Published& was, const Published& is, const Row& row) {
    Strings reasons;
    if (was.contents != is.contents)
        reasons.push_back(row.hand_in == nullptr ? "the work is no longer theirs"
                          : row.is_fresh
                              ? "a new hand-in"
                              : formatted("{} counts for them", quote(row.hand_in->sender.student)));
    else if (!is_unchanged(was.points, is.points) && !was.conditions.empty() &&
             was.conditions != is.conditions)
        reasons.emplace_back("the traces, rules or flags changed");
    else if (!is_unchanged(was.points, is.points))
        reasons.emplace_back(row.is_fresh ? "measured again" : "the rubric or the curve changed");
    if (was.adjustment != is.adjustment)
        reasons.push_back(is.adjustment.empty() ? "an adjustment was taken back"
                                                : "adjusted: " + is.adjustment);
    if (!is_same_score(was.late_penalty, is.late_penalty) && is.score && !row.mark.adjustment.number("score"))
        reasons.push_back(is.late_penalty == 0 ? "no late penalty"
                                               : formatted("{:.2f} off for {} late", is.late_penalty,
                                                           count_of(row.mark.lateness.days, "day")));
    if (reasons.empty())
        reasons.push_back(is.score ? "nothing holds it back now"
                                   : join(row.to_do.empty() ? row.notes : row.to_do, ". "));
    return join(reasons, "; ");
}

} // namespace

std::vector<Published> as_published(const std::vector<Row>& rows, const std::string& conditions) {
    std::vector<Published> all;
    all.reserve(rows.size());
    for (const Row& row : rows)
        all.push_back({row.hand_in != nullptr ? row.hand_in->sender.key() : "", row.person_key, row.name,
                       row.mark.score, row.mark.points,
                       row.hand_in != nullptr && !is_nothing(row.standing) ? row.hand_in->contents : "",
                       conditions, row.mark.late_penalty, row.mark.adjustment.describe()});
    return all;
}

Strings describe_changes(const std::vector<Published>& before, const std::vector<Row>& rows,
                         const std::string& conditions) {
    const std::vector<Published> now = as_published(rows, conditions);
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
    Strings lines;
    for (std::size_t at = 0; at < now.size() && !before.empty(); ++at) {
        const Published was = earlier[at] != nullptr ? *earlier[at] : Published();
        if (is_unchanged(was.score, now[at].score))
            continue;
        const Row& row = rows[at];
        const std::string who = row.student == row.name || !row.is_listed
                                    ? row.name
                                    : formatted("{} ({})", row.name, row.student);
        lines.push_back(
            formatted("{}: {} -> {}: {}", who, score_or_none(was.score), score_or_none(now[at].score),
                      earlier[at] == nullptr && row.hand_in == nullptr ? "new on the roster"
                                                                       : reason_for(was, now[at], row)));
    }
    for (std::size_t at = 0; at < before.size(); ++at)
        if (!is_paired[at] && before[at].score)
            lines.push_back(formatted("{}: {} -> no row: removed, or no longer on the roster",
                                      before[at].name, score_or_none(before[at].score)));
    return lines;
}

} // namespace mdriver
