#include "mdriver/grade/decide/safeguards.hpp"

#include "mdriver/grade/decide/changes.hpp"
#include "mdriver/grade/decide/mark.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

std::string name_for_journal(const Row& row, const ClassList& list) {
    return row.person ? list.sure_name(*row.person) : row.student;
}

} // namespace

Decisions limits_against_lowering(const std::vector<Published>& before, double most_before,
                                  const std::vector<Row>& rows, const ClassList& list, const Terms& terms) {
    const double scale = most_before > 0 ? terms.most_points / most_before : 1;
    const std::vector<const Published*> earlier = pair_up(before, rows);
    Decisions limits;
    for (std::size_t at = 0; at < rows.size(); ++at) {
        const Published* was = earlier[at];
        const Mark& mark = rows[at].mark;
        if (was == nullptr || !was->score || was->adjustment.starts_with("score") || !mark.score ||
            mark.set_score || !rows[at].summary)
            continue;
        const auto limit = [&](What what, double value) {
            limits.push_back({what, name_for_journal(rows[at], list),
                              formatted("{:.2f} of {}", value, terms.most_points), contents_of(rows[at])});
        };
        const double old_points = to_cents(was->points.value_or(0) * scale);
        const double old_score = to_cents((was->points.value_or(0) - was->late_penalty) * scale);
        double points = to_cents(mark.points.value_or(0) + mark.made_up);
        if (to_cents(points - mark.late_penalty) >= old_score)
            continue;
        if (points < old_points)
            limit(What::least_points, points = old_points);
        if (to_cents(points - to_cents(terms.deadline.penalty(points, mark.lateness.days))) < old_score)
            limit(What::most_penalty, points - old_score);
    }
    return limits;
}

Decisions older_scores_to_keep(const std::vector<Published>& before, const std::vector<Row>& rows,
                               const ClassList& list) {
    const std::vector<const Published*> earlier = pair_up(before, rows);
    Decisions kept;
    for (std::size_t at = 0; at < rows.size(); ++at) {
        const Row& row = rows[at];
        const Mark& mark = row.mark;
        const Published* was = earlier[at];
        if (was == nullptr || row.standing == Standing::error)
            continue;
        const bool is_other_work = was->contents != contents_of(row);
        const Figure points = is_other_work ? mark.points : was->points;
        // Anything else that changes a score is a change of the course, which the teacher has just made.
        const bool has_other_rules = is_other_work || !mark.score ||
                                     (!mark.extension.empty() && mark.adjustment.last(What::due) == nullptr);
        const bool is_decided_otherwise =
            was->adjustment != mark.adjustment.describe() ||
            (was->score && has_other_rules && is_unchanged(points, mark.points));
        if ((is_decided_otherwise && !is_unchanged(was->score, mark.score)) ||
            mark.adjustment.comments().size() > 1)
            kept.push_back({What::kept, name_for_journal(row, list), score_or_none(was->score),
                            basis_of_kept(contents_of(row), points)});
    }
    return kept;
}

void ask_about_lost_names(const std::vector<Published>& before, const ClassList& list, int run,
                          std::vector<Published>& now, std::vector<Row>& rows) {
    const auto moves_score = [](const Decision& each) { return each.what <= What::due; };
    std::map<std::string, Decisions> by_name;
    for (const Decision& decision : list.decisions)
        if (moves_score(decision) || decision.what == What::reset)
            by_name[decision.about].push_back(decision);
    const std::vector<const Published*> earlier = pair_up(before, rows);
    for (std::size_t at = 0; at < rows.size(); ++at) {
        const Adjustment& own = rows[at].mark.adjustment;
        if (!rows[at].person || list.removals[rows[at].person.value_or(0)].is_dropped)
            continue;
        for (const std::string& name : own.names)
            now[at].names[name] = 0;
        for (const auto& [name, since] : earlier[at] != nullptr ? earlier[at]->names : now[at].names) {
            const int lost_in = since != 0 ? since : run;
            const Adjustment lost(by_name[name]);
            if (own.names.contains(name) || lost.all().empty() || lost.all().back().what == What::reset ||
                ranges::any_of(own.all(), [&](const Decision& each) {
                    return moves_score(each) && each.run >= lost_in;
                }))
                continue;
            now[at].names[name] = lost_in;
            ask(rows, at,
                formatted("{} of {} counted for them, but {} no longer stands for them; give it in their own "
                          "name, or give an `add` of 0",
                          lost.describe(), source_of(lost.all()[0]), quote(name)));
        }
    }
}

CourseChange compare_courses(const SeenCourse& was, const SeenCourse& is) {
    CourseChange change;
    for (const auto& [key, value] : is.keys)
        if (const auto old = was.keys.find(key); old != was.keys.end() && old->second != value)
            change.keys.push_back(
                {What::course, key, formatted("{} -> {}", quote(old->second), quote(value)), "", is.file});
    if (was.has_late_penalty && !is.has_late_penalty)
        change.doubt = "the course no longer has a late penalty";
    else if (!change.keys.empty() && was.file != is.file)
        change.doubt = formatted("{} differs from {}, which the run before it used", printable(is.file),
                                 printable(was.file));
    return change;
}

std::string weigh_course_change(const CourseChange& change, int told_run, bool is_accepted,
                                const std::vector<Published>& before, std::vector<Published>& now,
                                std::vector<Row>& rows) {
    const std::vector<const Published*> earlier = pair_up(before, rows);
    std::size_t lowered = 0;
    std::size_t raised = 0;
    for (std::size_t at = 0; at < rows.size(); ++at) {
        if (earlier[at] == nullptr || (rows[at].hand_in != nullptr && rows[at].hand_in->run > told_run))
            continue;
        const Published& was = *earlier[at];
        Published& is = now[at];
        const bool has_moved = !is_unchanged(was.score, is.score) &&
                               (!is_unchanged(was.points, is.points) || was.adjustment == is.adjustment ||
                                !is_unchanged(was.late_penalty, is.late_penalty));
        if (has_moved && was.score && is.score)
            ++(*is.score < *was.score ? lowered : raised);
        const std::string& doubt = !was.doubt.empty() || !has_moved ? was.doubt : change.doubt;
        const Figure undoubted = was.doubt.empty() ? was.score : was.undoubted;
        if (is_accepted || doubt.empty() || is_unchanged(undoubted, is.score))
            continue;
        is.doubt = doubt;
        is.undoubted = undoubted;
        ask(rows, at,
            doubt + ", and that changed the score; grade by the right course file, or confirm this one "
                    "with --accept-course");
    }
    constexpr std::size_t most_named = 6;
    Strings keys;
    for (const Decision& key : change.keys)
        if (keys.size() < most_named)
            keys.push_back(key.about + " " + key.value);
    if (change.keys.size() > most_named)
        keys.emplace_back("and more in journal.csv");
    return keys.empty() ? ""
                        : formatted("The course has changed, which lowers {} and raises {}: {}",
                                    count_of(lowered, "score"), raised, join(keys, ", "));
}

} // namespace mdriver
