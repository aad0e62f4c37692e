#include "mdriver/grade/grade_class.hpp"

#include "mdriver/course/keys.hpp"
#include "mdriver/grade/decide/changes.hpp"
#include "mdriver/grade/decide/roll.hpp"
#include "mdriver/grade/decide/safeguards.hpp"
#include "mdriver/grade/store/likeness.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {

CourseFacts facts_of(const Assignment& assignment) {
    const Course& course = assignment.course;
    SeenCourse seen{
        fs::weakly_canonical(course.file.empty() ? fs::current_path() : fs::absolute(course.file)),
        {{"what is measured", assignment.conditions.substr(0, 8)}},
        assignment.most_points(),
        course.late.costs()};
    for (const auto& key : values_of(course, Bearing::scoring))
        seen.keys.insert(key);
    const fs::path starter = course.folder / course.source_folder / course.source_name;
    return {seen,
            course.late,
            course.title,
            course.scoring.is_checkpoint,
            is_file(starter) ? likeness_of({{course.source_name, read_file(starter)}}) : "",
            assignment.conditions,
            assignment.released_conditions};
}

ClassRun::ClassRun(ClassRequest request, const GradingFolder& folder, ClassRecord& record, std::int64_t now)
    : request_(std::move(request)), folder_(folder), record_(record), now_(now),
      recorder_(request_, folder, record, now) {}

std::string ClassRun::flags() const {
    return setting(in_force(record_), What::flags).value;
}

void ClassRun::set_flags(const std::string& flags) {
    if (const std::string before = this->flags(); before != flags && !record_.published.empty())
        recorder_.warnings.push_back(formatted(
            "this run's flags hold for the whole class. They are `{}`, and the last run's were `{}`", flags,
            before));
    recorder_.set({.what = What::flags, .value = flags});
}

Known ClassRun::known(const Course& course) {
    Known known;
    if (const auto gradebook = recorder_.open_gradebook(course.title, course.scoring.is_checkpoint)) {
        known.question = gradebook->place().question;
        if (gradebook->roster().layout().platform == Platform::prairielearn)
            for (const Student& student : gradebook->roster().students())
                known.groups.push_back(student.group);
    }
    const std::unique_ptr<ClassList> list = recorder_.class_list();
    for (const HandIn& hand_in : list->hand_ins)
        known.labels.push_back(hand_in.sender.student);
    for (const Student& student : list->people.all()) {
        append(known.labels, student.person.logins);
        known.names.push_back(student.person.name);
    }
    return known;
}

GradedClass ClassRun::run(std::vector<Arrival> arrivals, const CourseFacts& course, const ClassSteps& steps) {
    if (!request_.due.empty())
        recorder_.set({.what = What::due, .value = request_.due, .basis = course.late.due});
    const Terms terms = terms_of(course);
    const std::optional<Gradebook> gradebook = recorder_.open_gradebook(course.title, course.is_checkpoint);
    recorder_.take_export(std::move(arrivals));
    recorder_.take_decisions(terms.most_points);
    const Strings overwritten = gradebook ? read_cells(*gradebook) : Strings();
    if (!request_.dry_run)
        steps.save();

    const auto add_as_of = [&](int run, Decisions decisions) {
        for (Decision& decision : decisions)
            decision.run = run;
        recorder_.add(decisions);
    };
    if (const int run = record_.published_run; std::exchange(record_.is_unchecked, false)) {
        const GradedClass then = decide(terms_of(course, run), steps, run);
        add_as_of(run, older_scores_to_keep(record_.published, then.rows, *then.list));
    }
    GradedClass result = decide(terms, steps);
    if (is_news(What::never_lower)) {
        add_as_of(setting(result.list->decisions, What::never_lower).run,
                  limits_against_lowering(record_.published, record_.course.most_points, result.rows,
                                          *result.list, terms));
        result = decide(terms, steps);
    }
    result.warnings.insert(result.warnings.begin(), recorder_.warnings.begin(), recorder_.warnings.end());
    append(result.warnings, measuring_warnings_);
    append(result.replaced, overwritten);
    append(result.remarks, recorder_.remarks);
    compare_with_last_run(course, result);
    if (!terms.deadline.describe().empty())
        result.remarks.push_back(terms.deadline.describe());
    const std::string filled = gradebook ? fill(*gradebook, terms.most_points, result) : "";
    if (request_.dry_run)
        return result;

    if (gradebook)
        write_gradebook(*gradebook, filled, steps);
    else if (!std::exchange(record_.filled_column, "").empty() && is_file(folder_.filled_gradebook()))
        fs::rename(folder_.filled_gradebook(),
                   folder_.store() / "taken-back.csv"); // With the run that gave it.
    recorder_.add(course_changes_);
    steps.publish(result);
    record_.course = course.seen;
    record_.published = std::move(to_publish_);
    record_.published_run = record_.runs.empty() ? 0 : record_.runs.back().number;
    steps.save();
    return result;
}

/// Whether it was asked for since the last run that came to its end.
bool ClassRun::is_news(What what) const {
    return setting(in_force(record_), what).run > record_.published_run;
}

Terms ClassRun::terms_of(const CourseFacts& course, int last_run) const {
    LatePolicy policy = course.late;
    if (const Decision due = setting(in_force(record_, last_run), What::due);
        !due.value.empty() && due.basis == course.late.due)
        policy.due = due.value;
    return {Deadline(policy, course.seen.file), course.seen.most_points, now_, course.starter,
            record_.published_run};
}

GradedClass ClassRun::decide(const Terms& terms, const ClassSteps& steps, int last_run) {
    const auto key_of = [](const HandIn& hand_in) {
        return formatted("{} {} {}", hand_in.file_name, hand_in.contents, hand_in.regraded);
    };
    const auto measure = [&](std::vector<HandIn> hand_ins) {
        std::erase_if(hand_ins, [&](const HandIn& hand_in) { return measured_.contains(key_of(hand_in)); });
        const MeasuredClass more = steps.measure(hand_ins, recorder_.run());
        for (std::size_t at = 0; at < hand_ins.size(); ++at)
            measured_[key_of(hand_ins[at])] = more.hand_ins[at];
        append(measuring_warnings_, more.warnings);
    };
    GradedClass result{recorder_.class_list(last_run)};
    const ClassList& list = *result.list;
    measure(list.hand_ins);
    Measurements measured;
    for (const HandIn& hand_in : list.hand_ins)
        measured.latest.push_back(measured_[key_of(hand_in)]);
    Roll roll = make_roll(list, measured, terms);
    if (!roll.wanted.empty()) {
        std::vector<HandIn> wanted;
        for (const std::size_t at : roll.wanted)
            wanted.push_back(list.earlier[at]);
        measure(wanted);
        for (const std::size_t at : roll.wanted)
            measured.earlier[at] = measured_[key_of(list.earlier[at])];
        roll = make_roll(list, measured, terms);
    }
    result.rows = std::move(roll.rows);
    result.warnings = std::move(roll.warnings);
    result.replaced = std::move(roll.replaced);
    return result;
}

void ClassRun::compare_with_last_run(const CourseFacts& course, GradedClass& result) {
    for (Published& last : record_.published)
        if (!last.conditions.empty() && last.conditions == course.released_conditions)
            last.conditions = course.conditions;
    if (!record_.published.empty() || request_.dry_run)
        result.changes =
            describe_changes(record_.published, result.rows, course.conditions, record_.published_run);
    to_publish_ = as_published(result.rows, course.conditions);
    ask_about_lost_names(record_.published, *result.list, recorder_.run(), to_publish_, result.rows);
    const CourseChange change = compare_courses(record_.course, course.seen);
    course_changes_ = change.keys;
    if (std::string effect = weigh_course_change(change, record_.published_run, is_news(What::accept_course),
                                                 record_.published, to_publish_, result.rows);
        !effect.empty())
        result.remarks.push_back(std::move(effect));
    const double most = record_.course.most_points;
    if (most != 0 && most != course.seen.most_points &&
        ranges::any_of(result.rows, [](const Row& row) { return row.mark.adjustment.added().has_value(); }))
        result.warnings.push_back(
            formatted("the lab was out of {:g} and is out of {:g}; each `add` stays as it is", most,
                      course.seen.most_points));
}

/// Returns a line on each cell that is overwritten.
Strings ClassRun::read_cells(const Gradebook& gradebook) {
    const Decisions decisions = in_force(record_);
    const fs::path file = folder_.filled_gradebook();
    if (const std::string& name = record_.filled_column; !name.empty() && is_file(file)) {
        try {
            ColumnKeeper keeper(name, record_.columns[name], decisions);
            keeper.read_filled(Gradebook(Roster(file), {name}));
            recorder_.add(keeper.take_decisions());
        } catch (const InputError& error) {
            recorder_.warnings.push_back(
                formatted("any edits to the last run's gradebook are not carried over: {}", error.what()));
        }
    }
    const std::string& name = gradebook.place().name;
    ColumnKeeper keeper(name, record_.columns[name], in_force(record_));
    keeper.read_export(gradebook, export_id(setting(decisions, What::gradebook)),
                       is_file(request_.gradebook) && is_file(file) &&
                           fs::equivalent(request_.gradebook, file));
    Strings replaced = request_.overwrite ? keeper.overwrite(gradebook) : Strings();
    recorder_.add(keeper.take_decisions());
    return replaced;
}

std::string ClassRun::fill(const Gradebook& gradebook, double most_points, GradedClass& result) {
    const std::size_t students = gradebook.roster().students().size();
    std::vector<Figure> scores(students);
    std::map<std::size_t, std::size_t> rows; // By student.
    for (std::size_t at = 0; at < result.rows.size(); ++at) {
        const Row& row = result.rows[at];
        if (row.person && *row.person < students) {
            scores[*row.person] = row.mark.score;
            rows[*row.person] = at;
        } else if (row.person && *row.person < result.list->listed.count && row.hand_in != nullptr) {
            ask(result.rows, at, formatted("{} is on the roster and has no row in the gradebook", row.name));
        }
    }
    const std::string& name = gradebook.place().name;
    ColumnKeeper::Filled filled = ColumnKeeper(name, record_.columns[name], result.list->decisions)
                                      .fill(gradebook, scores, most_points);
    for (const auto& [student, remark] : filled.remarks) {
        if (rows.contains(student))
            ask(result.rows, rows[student], remark);
        else
            result.warnings.push_back(
                formatted("for {}, {}", quote(result.list->people.all()[student].person.name), remark));
    }
    if (gradebook.most_points().value_or(most_points) != most_points)
        result.warnings.push_back(formatted(
            "scores are out of {:g}, and {} is out of {:g}; [rubric] in the course file sets the points",
            most_points, quote(name), gradebook.most_points().value_or(0)));
    result.remarks.push_back(formatted("{} {} of {} in the column {} of {}; --column names another",
                                       request_.dry_run ? "Would fill" : "Filled", filled.count,
                                       count_of(students, "cell"), quote(name),
                                       folder_.filled_gradebook().string()));
    return std::move(filled.bytes);
}

// Whenever a kill comes, the record knows what the file holds, so that nothing in it seems typed by a person.
void ClassRun::write_gradebook(const Gradebook& gradebook, const std::string& bytes,
                               const ClassSteps& steps) {
    const std::string& name = gradebook.place().name;
    if (record_.filled_column != name)
        record_.filled_column.clear();
    steps.save();
    write_file(folder_.filled_gradebook(), bytes);
    if (const auto zip = gradebook.zipped(bytes))
        write_file(folder_.path() / "gradebook.zip", *zip);
    record_.filled_column = name;
    for (auto& [student, cell] : record_.columns[name].cells)
        cell.before.reset();
}

} // namespace mdriver
