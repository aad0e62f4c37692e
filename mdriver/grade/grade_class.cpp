#include "mdriver/grade/grade_class.hpp"

#include "mdriver/grade/decide/merge.hpp"
#include "mdriver/grade/decide/roll.hpp"
#include "mdriver/grade/publish/changes.hpp"
#include "mdriver/grade/publish/publish.hpp"
#include "mdriver/grade/store/likeness.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

fs::path given_or_kept(const std::string& given, const fs::path& kept) {
    return !given.empty() ? fs::path(given) : is_file(kept) ? kept : fs::path();
}

std::string likeness_of_starter(const Course& course) {
    const fs::path file = course.folder / course.source_folder / course.source_name;
    return is_file(file) ? likeness_of({{course.source_name, read_file(file)}}) : "";
}

} // namespace

ClassRun::ClassRun(ClassRequest request, const GradingFolder& folder, ClassRecord& record)
    : request_(std::move(request)), folder_(folder), record_(record),
      gradebook_file_(given_or_kept(request_.gradebook, folder.kept_gradebook())) {
    if (!gradebook_file_.empty())
        people_ = People(Roster(gradebook_file_).students());
    if (const fs::path roster = given_or_kept(request_.roster, folder.kept_roster()); !roster.empty())
        people_.merge(Roster(roster).students());
}

Strings ClassRun::known_names() const {
    Strings names;
    for (const HandIn& hand_in : record_.hand_ins)
        names.push_back(hand_in.sender.student);
    for (const Student& student : people_.all())
        append(names, student.person.logins);
    return names;
}

GradedClass ClassRun::run(std::vector<Submission> submissions, const Assignment& assignment,
                          const MeasuringHooks& hooks) {
    const Deadline deadline = settle_deadline(assignment.course);
    const std::optional<Gradebook> gradebook = open_gradebook(assignment.course);
    const std::vector<AdjustmentRow> adjustments =
        request_.adjustments.empty() ? std::vector<AdjustmentRow>()
                                     : read_adjustments(request_.adjustments, result_.warnings);
    remember(adjustments, ++record_.runs, record_.adjustments, result_.warnings);
    take_in(std::move(submissions), assignment);
    const ClassList list(people_, record_);
    list.require_known(adjustments);
    keep_inputs();
    folder_.write_record(record_);

    const MeasuredClass measured = measure(
        record_.hand_ins, [&](const HandIn& hand_in) { return is_to_regrade(hand_in); }, assignment, folder_,
        hooks);
    Roll roll = make_roll(list, measured.hand_ins, deadline, likeness_of_starter(assignment.course));
    result_.rows = std::move(roll.rows);
    for (const Strings* warnings : {&list.warnings, &measured.warnings, &std::as_const(roll.warnings)})
        append(result_.warnings, *warnings);
    for (Published& last : record_.published)
        if (!last.conditions.empty() && last.conditions == assignment.released_conditions)
            last.conditions = assignment.conditions;
    result_.changes = describe_changes(record_.published, result_.rows, assignment.conditions);
    if (!deadline.describe().empty())
        result_.remarks.push_back(deadline.describe());
    if (gradebook) {
        const std::string filled = fill(*gradebook, assignment.most_points());
        // A value is on record as ours before it is in the file.
        folder_.write_record(record_);
        write_file(folder_.path() / "gradebook.csv", filled);
        if (const auto zip = gradebook->zipped(filled))
            write_file(folder_.path() / "gradebook.zip", *zip);
    }
    write_claims(list.people);
    publish(result_.rows, assignment, folder_);
    record_.published = as_published(result_.rows, assignment.conditions);
    folder_.write_record(record_);
    return std::move(result_);
}

Deadline ClassRun::settle_deadline(const Course& course) {
    if (!request_.due.empty() || record_.course_due != course.late.due)
        record_.due = request_.due;
    record_.course_due = course.late.due;
    LatePolicy policy = course.late;
    if (!record_.due.empty())
        policy.due = record_.due;
    return {policy, course.file};
}

std::optional<Gradebook> ClassRun::open_gradebook(const Course& course) {
    if (gradebook_file_.empty() && (!request_.column.empty() || request_.overwrite))
        throw InputError("--column and --overwrite need a --gradebook");
    if (gradebook_file_.empty())
        return std::nullopt;
    const Roster roster(gradebook_file_);
    WantedColumn wanted{request_.column, course.title, course.scoring.is_checkpoint};
    if (wanted.name.empty() && roster.headings() != nullptr &&
        ranges::any_of(roster.headings()->cells,
                       [&](const auto& cell) { return cell.text == record_.column; }))
        wanted.name = record_.column;
    Gradebook gradebook(roster, wanted);
    if (const fs::path filled = folder_.path() / "gradebook.csv";
        gradebook.place().name == record_.column && is_file(filled) && is_file(folder_.kept_gradebook())) {
        try {
            gradebook.keep_edits(Gradebook(Roster(filled), {record_.column}),
                                 Gradebook(Roster(folder_.kept_gradebook()), {record_.column}),
                                 record_.written[record_.column]);
        } catch (const InputError& error) {
            result_.warnings.push_back(
                formatted("any edits to the last run's gradebook are not carried over: {}", error.what()));
        }
    }
    record_.column = gradebook.place().name;
    return gradebook;
}

bool ClassRun::is_to_regrade(const HandIn& hand_in) const {
    return ranges::any_of(request_.regrade, [&](const std::string& name) {
        return name == "all" || goes_by(hand_in, name, people_);
    });
}

void ClassRun::take_in(std::vector<Submission> submissions, const Assignment& assignment) {
    if (!submissions.empty()) {
        const auto insists = [&](const HandIn& hand_in) {
            return !is_one_of("all", request_.regrade) && is_to_regrade(hand_in);
        };
        std::vector<HandIn> incoming =
            store_submissions(std::move(submissions), request_.submissions, assignment, folder_);
        settle_senders(incoming, record_, people_);
        append(result_.warnings, merge(std::move(incoming), record_, insists));
    }
    if (!request_.gradebook.empty())
        take_times_from_worksheet();
    for (const std::string& name : request_.regrade)
        if (name != "all" && ranges::none_of(record_.hand_ins, [&](const HandIn& hand_in) {
                return goes_by(hand_in, name, people_);
            }))
            throw InputError(
                formatted("--regrade: {} names no single student with a submission", quote(name)));
    for (const std::string& name : request_.remove)
        remove_student(name, people_, record_);
}

// Moodle's export has no times, but its worksheet has. One that an earlier hand-in had is from an old
// worksheet.
void ClassRun::take_times_from_worksheet() {
    for (HandIn& hand_in : record_.hand_ins) {
        if (hand_in.sender.platform != Platform::moodle || !hand_in.receipt.submitted.empty())
            continue;
        const Who owners = people_.owners_of(hand_in.sender).people;
        const std::string time = owners.empty() ? "" : people_.all()[owners[0]].submitted;
        if (ranges::none_of(record_.earlier, [&](const HandIn& old) {
                return old.file_name == hand_in.file_name && old.receipt.submitted == time;
            }))
            hand_in.receipt.submitted = time;
    }
}

void ClassRun::keep_inputs() const {
    for (const auto& [given, kept] :
         {std::pair{request_.roster, folder_.kept_roster()}, {request_.gradebook, folder_.kept_gradebook()}})
        if (!given.empty())
            write_file(kept, read_file(given, GiB));
}

std::string ClassRun::fill(const Gradebook& gradebook, double most_points) {
    const std::size_t students = gradebook.roster().students().size();
    std::vector<Figure> scores(students);
    std::vector<Row*> rows(students);
    for (Row& row : result_.rows) {
        if (row.person && *row.person < students) {
            scores[*row.person] = row.mark.score;
            rows[*row.person] = &row;
        } else if (row.person && row.hand_in != nullptr) {
            row.to_do.push_back(formatted("{} is on the roster and has no row in the gradebook", row.name));
        }
    }
    Gradebook::Filled filled =
        gradebook.fill(scores, most_points, request_.overwrite, record_.written[gradebook.place().name]);
    for (const auto& [student, remark] : filled.remarks) {
        if (rows[student] != nullptr && rows[student]->is_listed)
            rows[student]->to_do.push_back(remark);
        else
            result_.warnings.push_back(
                formatted("for {}, {}", quote(people_.all()[student].person.name), remark));
    }
    if (gradebook.most_points().value_or(most_points) != most_points)
        result_.warnings.push_back(formatted(
            "scores are out of {:g}, and {} is out of {:g}; [rubric] in the course file sets the points",
            most_points, quote(gradebook.place().name), gradebook.most_points().value_or(0)));
    result_.remarks.push_back(formatted("Filled {} of {} in the column {} of {}; --column names another",
                                        filled.count, count_of(students, "cell"),
                                        quote(gradebook.place().name),
                                        (folder_.path() / "gradebook.csv").string()));
    return std::move(filled.bytes);
}

void ClassRun::write_claims(const People& people) {
    const fs::path file = folder_.path() / "claims.csv";
    Rows table{{"student", "submission", "name"}};
    for (const Row& row : result_.rows) {
        if (row.claimed_by.empty() || !row.person)
            continue;
        const Person& person = people.all()[*row.person].person;
        Strings names = person.logins;
        append(names, {person.platform_id, person.name});
        const auto sure =
            ranges::find_if(names, [&](const auto& name) { return people.find(name) == row.person; });
        table.push_back({sure != names.end() ? *sure : person.name, row.claimed_by, person.name});
    }
    if (table.size() == 1) {
        fs::remove(file);
        return;
    }
    write_file(file, format_csv(table));
    result_.remarks.push_back(
        formatted("{} lists {} named in a `team`. Delete any that are wrong, and give it to --adjust",
                  file.string(), count_of(table.size() - 1, "partner")));
}

} // namespace mdriver
