#include "mdriver/grade/decide/mark.hpp"

#include "mdriver/grade/journal/adjustment_file.hpp"
#include "mdriver/roster/gradebook.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

const std::string way_past_zero = "; with --adjust, give them that `submission`, or a `score` of 0";

std::string what_to_do_about(Standing standing) {
    if (standing == Standing::error)
        return "run grade again";
    if (standing == Standing::ambiguous || standing == Standing::refused)
        return "grade a folder of this name that holds only the right files, or give a `score` with --adjust";
    return "if the work is there, grade it from a folder of this name; if not, give a `score` of 0 with "
           "--adjust";
}

double scaled(const SetScore& score, double most) {
    return to_cents(score.points * most / score.out_of.value_or(most));
}

} // namespace

Marker::Marker(const ClassList& list, const Measurements& measured, const Terms& terms)
    : list_(list), measured_(measured), terms_(terms), deadline_(terms.deadline),
      is_gradebook_newer_(setting(list.decisions, What::gradebook).run >
                          setting(list.decisions, What::exported).run) {
    for (std::size_t at = 0; at < list.earlier.size(); ++at)
        if (list.earlier[at].standing == Standing::graded)
            earlier_by_file_.emplace(list.earlier[at].file_name, at);
}

void Marker::mark(Row& row, const Adjustment& adjustment, const std::string& against_zero) {
    Mark& mark = row.mark;
    mark.adjustment = adjustment;
    judge_time(row);
    const Figure score = adjustment.last(What::score) != nullptr ? (mark.set_score = set_score(row))
                                                                 : earned_score(row, against_zero);
    if (score)
        mark.score = std::max(0.0, to_cents(*score + adjustment.added().value_or(0)));
    for (const auto& [first, again] : adjustment.repeated)
        row.to_do.push_back(
            formatted("{} says the same as {}, and counts once; empty it, or give it a comment of "
                      "its own",
                      source_of(again), source_of(first)));
    keep_older_score(row);
}

const Student* Marker::student_of(const Row& row) const {
    return row.person ? &list_.people.all()[*row.person] : nullptr;
}

void Marker::judge_time(Row& row) const {
    Mark& mark = row.mark;
    const Student* student = student_of(row);
    const std::string granted =
        student != nullptr && deadline_.is_extension(student->due) ? student->due : "";
    const Decision* given = mark.adjustment.last(What::due);
    mark.extension = given != nullptr ? given->value : granted;
    if (row.hand_in == nullptr)
        return;
    const std::string stated = mark.adjustment.text(What::submitted);
    mark.lateness = deadline_.judge(*row.hand_in, mark.extension, stated);
    if (student == nullptr || mark.adjustment.last(What::score) != nullptr)
        return;
    const bool is_confirmed =
        given != nullptr && ranges::any_of(mark.adjustment.replaced, [&](const auto& pair) {
            return pair.first.what == What::due && pair.first.value == given->value;
        });
    if (given != nullptr && !is_confirmed && !granted.empty() && deadline_.costs() &&
        deadline_.judge(*row.hand_in, granted, stated).days != mark.lateness.days)
        row.to_do.push_back(formatted("their due date is {} by {}, which counts, and {} by the gradebook; "
                                      "empty that cell, or confirm it in another file",
                                      given->value, source_of(*given), granted));
    const auto listed = parse_time(student->submitted);
    const auto stored = parse_time(row.hand_in->receipt.submitted);
    if (is_gradebook_newer_ && row.hand_in->sender.platform == Platform::moodle && listed && stored &&
        listed->clock > stored->clock)
        row.to_do.push_back(formatted(
            "the gradebook has a later hand-in of theirs, from {}; grade a new export", student->submitted));
}

Figure Marker::set_score(Row& row) const {
    const Decision& given = *row.mark.adjustment.last(What::score);
    const SetScore score = parse_set_score(given.value).value_or(SetScore());
    const double most_then = parse_decimal(given.basis).value_or(0);
    if (row.hand_in != nullptr && given.run < row.hand_in->run)
        row.to_do.emplace_back(
            "their `score` was set before this hand-in, and still holds; take it back if the "
            "new work should count, or give it again in another file");
    if (score.out_of)
        return scaled(score, terms_.most_points);
    if (score.points == 0 || most_then == 0 || is_same_score(most_then, terms_.most_points))
        return score.points;
    row.to_do.push_back(
        formatted("{0} set their score when the lab was out of {2:g}; write `{1:g} of {2:g}` there "
                  "to scale it, or `{1:g} of {3:g}` to keep it",
                  source_of(given), score.points, most_then, terms_.most_points));
    return std::nullopt;
}

/// Why the points cannot be made a score yet; empty if they can.
std::string Marker::question_about(const Row& row, const std::string& against_zero) const {
    const Mark& mark = row.mark;
    const Student* student = student_of(row);
    const bool is_at_stake = mark.points > 0.0 && deadline_.costs();
    if (row.summary && !row.summary->withheld.empty())
        return row.summary->withheld + "; read the code, and give a `score` with --adjust";

    if (mark.points == 0.0 && !against_zero.empty())
        return against_zero + way_past_zero;
    if (!row.summary && deadline_.is_open_at(terms_.now, mark.extension))
        return mark.extension.empty()
                   ? "the due date has not passed; grade a new export when it has"
                   : formatted("their extension runs until {}; grade again then", mark.extension);
    if (!row.summary && list_.last_export != 0 && deadline_.is_open_at(list_.last_export, mark.extension))
        return "no export has been graded since their due date; grade a new one";
    if (student != nullptr && mark.extension.empty() &&
        student->due.find_first_of("0123456789") != not_found && !parse_time(student->due) &&
        (!row.summary || (is_at_stake && mark.lateness.is_late)))
        return formatted(
            "their due date in the gradebook, {}, cannot be read; with --adjust, give it as `due`",
            quote(student->due));
    if (student != nullptr && student->has_draft && row.summary &&
        mark.adjustment.last(What::submitted) == nullptr)
        return "the gradebook says that this is a draft, which was not handed in; with --adjust, give a time "
               "as "
               "`submitted` to count it, or a `score`";
    if (is_at_stake && !mark.lateness.doubt.empty())
        return mark.lateness.doubt + "; with --adjust, give the time as `submitted`";
    return "";
}

/// What --never-lower left for this hand-in.
Figure Marker::limit(const Row& row, What what) const {
    const Decision* limit = row.mark.adjustment.last(what);
    const Decision* time = row.mark.adjustment.last(What::submitted);
    if (limit == nullptr || limit->basis != contents_of(row) ||
        (what == What::most_penalty && time != nullptr && time->run > limit->run))
        return std::nullopt;
    return scaled(parse_set_score(limit->value).value_or(SetScore()), terms_.most_points);
}

Figure Marker::earned_score(Row& row, const std::string& against_zero) {
    Mark& mark = row.mark;
    if (!mark.points) {
        if (row.hand_in != nullptr)
            row.to_do.push_back(what_to_do_about(row.standing));
        return std::nullopt;
    }
    if (std::string question = question_about(row, against_zero); !question.empty()) {
        row.to_do.push_back(std::move(question));
        return std::nullopt;
    }
    std::optional<Rival> rival = better_attempt(row);
    if (rival && deadline_.policy().attempt == AttemptRule::best &&
        (rival->lateness.doubt.empty() || !deadline_.costs())) {
        row.hand_in = rival->hand_in;
        row.summary = rival->measured->summary;
        row.is_fresh = rival->measured->is_fresh;
        row.notes = {"an earlier attempt earns more than the last, and counts"};
        mark.points = row.summary.value_or(Summary()).points;
        mark.lateness = std::exchange(rival, std::nullopt).value_or(Rival()).lateness;
    }
    const double measured = mark.points.value_or(0);
    mark.made_up = std::max(0.0, to_cents(limit(row, What::least_points).value_or(measured) - measured));
    const double points = measured + mark.made_up;
    const double penalty = to_cents(deadline_.penalty(points, mark.lateness.days));
    mark.late_penalty = std::min(penalty, limit(row, What::most_penalty).value_or(penalty));
    const double score = to_cents(points - mark.late_penalty);
    for (const std::string& concern : row.summary ? row.summary->concerns : Strings())
        row.to_do.push_back(concern + "; read the code, and confirm or change the `score` with --adjust");
    if (rival && rival->score > score) {
        row.to_do.push_back(
            formatted("this attempt is {} late and earns {:.2f}, where an earlier one {} {:.2f}; {}give a "
                      "`score` with --adjust",
                      count_of(mark.lateness.days, "day"), score,
                      rival->lateness.doubt.empty() ? "earns" : "of unknown time may earn", rival->score,
                      rival->lateness.doubt.empty() ? R"(set late.attempt to "best" or "last", or )" : ""));
        return score > 0 ? Figure(score) : std::nullopt;
    }
    if (score > 0 || against_zero.empty())
        return score;
    row.to_do.push_back(against_zero + way_past_zero);
    return std::nullopt;
}

std::optional<Marker::Rival> Marker::better_attempt(const Row& row) {
    const AttemptRule rule = deadline_.policy().attempt;
    const Mark& mark = row.mark;
    if (!row.summary || rule == AttemptRule::last || (rule == AttemptRule::unstated && !deadline_.costs()))
        return std::nullopt;
    const auto after_penalty = [&](double points, const Lateness& lateness) {
        return to_cents(points - to_cents(deadline_.penalty(points, lateness.days)));
    };
    std::optional<Rival> best;
    double to_beat = after_penalty(row.summary->points, mark.lateness);
    const auto [first, end] = earlier_by_file_.equal_range(row.hand_in->file_name);
    for (auto each = first; each != end; ++each) {
        const HandIn& old = list_.earlier[each->second];
        int replaced_in = row.hand_in->run;
        for (auto other = first; other != end; ++other)
            if (const int run = list_.earlier[other->second].run; run > old.run)
                replaced_in = std::min(replaced_in, run);
        const Lateness lateness =
            deadline_.judge(old, mark.extension, mark.adjustment.time_given(old.run, replaced_in));
        if (rule == AttemptRule::unstated && lateness.days >= mark.lateness.days)
            continue;
        const auto known = measured_.earlier.find(each->second);
        if (known == measured_.earlier.end()) {
            wanted_.insert(each->second);
            continue;
        }
        const std::optional<Summary>& summary = known->second.summary;
        if (summary && summary->withheld.empty() && after_penalty(summary->points, lateness) > to_beat) {
            to_beat = after_penalty(summary->points, lateness);
            best = {&old, &known->second, lateness, to_beat};
        }
    }
    return best;
}

// Opening a folder with a newer mdriver must change no score, even a wrong one.
void Marker::keep_older_score(Row& row) const {
    Mark& mark = row.mark;
    const Decision* kept = mark.adjustment.last(What::kept);
    if (kept == nullptr || kept->run < mark.adjustment.changed_in ||
        !kept->basis.starts_with(basis_of_kept(contents_of(row), std::nullopt)))
        return;
    const Figure old = parse_decimal(kept->value);
    const Figure by_journal = mark.score;
    const bool is_pinned = kept->basis == basis_of_kept(contents_of(row), mark.points);
    if (is_pinned)
        mark.score = old;
    const std::string way_on = "; with --adjust, an `add` of 0 makes all their decisions count";
    if (!is_pinned)
        row.to_do.push_back("an older mdriver lost a decision about them, which counts now" + way_on);
    else if (score_or_none(old) != score_or_none(by_journal))
        row.to_do.push_back(
            formatted("an older mdriver gave {}, which stays, but all that it was told makes {}{}",
                      score_or_none(old), score_or_none(by_journal), way_on));
    else if (mark.adjustment.comments().size() > 1)
        row.to_do.push_back("an older mdriver showed only one of their comments" + way_on);
}

std::string score_or_none(Figure score) {
    return score ? formatted("{:.2f}", *score) : "no score";
}

std::string basis_of_kept(const std::string& contents, Figure points) {
    return formatted("{}:{}", contents, points ? formatted("{:.2f}", *points) : "");
}

std::string contents_of(const Row& row) {
    return row.hand_in != nullptr && !is_nothing(row.standing) ? row.hand_in->contents : "";
}

} // namespace mdriver
