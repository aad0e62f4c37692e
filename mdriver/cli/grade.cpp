#include "mdriver/cli/command.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/grade/autograder.hpp"
#include "mdriver/grade/class_page.hpp"
#include "mdriver/grade/feedback.hpp"
#include "mdriver/grade/grade_class.hpp"
#include "mdriver/grade/gradebook.hpp"
#include "mdriver/judge/forgery.hpp"
#include "mdriver/judge/score.hpp"
#include "mdriver/lab/recognise.hpp"
#include "mdriver/roster/collect.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// "2026-03-01 23:59" as 20260301235959, so that times compare as text.
std::string time_digits(std::string text) {
    constexpr std::size_t length = 14;
    std::erase_if(text, [](char letter) { return letter < '0' || letter > '9'; });
    return (text + std::string("00000000235959").substr(std::min(text.size(), length))).substr(0, length);
}

/// With nothing else to go by, the edition is the one that most of the first submissions were written for.
std::string commonest_edition(const std::vector<Submission>& submissions) {
    constexpr std::size_t sample = 25;
    const ScratchFolder scratch;
    std::map<std::string, int> votes{{"2002", 0}};
    for (std::size_t at = 0; at < submissions.size(); at += submissions.size() / sample + 1)
        if (const StudentFiles student = find_student_files(submissions[at], "mm.c", {});
            !student.files.empty()) {
            write_file(scratch.path() / "mm.c", student.files.at("mm.c"));
            ++votes[LabFolder(scratch.path()).course("", {scratch.path() / "mm.c"}).edition];
        }
    return std::max_element(votes.begin(), votes.end(),
                            [](const auto& left, const auto& right) { return left.second < right.second; })
        ->first;
}

class Grade final : public Command {
public:
    Flags flags() override {
        Flags flags{
            {"submissions", &path_, "PATH", "A folder or an exported archive", true},
            {"-o,--output", &out_, "DIR", "Where the results go; a second run there resumes"},
            {"--roster", &roster_, "FILE", "The class, so that a student who sent nothing gets a row"},
            {"--gradebook", &gradebook_, "FILE",
             "A Canvas or Moodle export, to be filled in as DIR/gradebook.csv"},
            {"--column", &column_, "HEADING", "The gradebook's column, where that is not clear"},
            {"--due", &due_, "TIME", "Mark later submissions as late, as in '2026-03-01 23:59'"},
            {"--platform", &platform_, "gradescope|autolab",
             "Grade PATH as one submission, for that platform"},
            {"--allow-weak-sandbox", &allow_weak_, "", "Go on where the kernel lacks a protection"}};
        append(flags, setup_.course_flags());
        append(flags, setup_.measuring_flags());
        return flags;
    }

    int run() override {
        if (out_.empty() && platform_ != "autolab")
            throw InputError("give a folder for the results with -o");
        if (!due_.empty() && (due_.size() < 10 || due_[4] != '-' || due_[7] != '-' ||
                              due_.find_first_not_of("0123456789-: T") != std::string::npos))
            throw InputError(formatted("--due takes a time such as '2026-03-01 23:59', not {}", quote(due_)));
        require_sandbox();
        prepare_sandbox();
        const ScratchFolder staging;
        Entries entries = read_entries(path_, staging.path(), out_);
        return platform_.empty() ? grade_all(std::move(entries)) : grade_one(std::move(entries));
    }

private:
    void require_sandbox() const {
        Strings active;
        for (const Protection& protection : protections()) {
            if (protection.active) {
                active.push_back(protection.name);
                continue;
            }
            const std::string gap = formatted("this machine has no {}, so a submission could {}",
                                              protection.name, protection.without);
            if (!allow_weak_)
                throw MachineError(gap + "; --allow-weak-sandbox goes on without it");
            print_error("Warning: " + gap + ".\n");
        }
        print_error("Sandbox: " + join(active, ", ") + ".\n");
    }

    Assignment assignment() {
        const LabFolder here("");
        Setup setup = setup_.for_course(here, here.allocator_files(setup_.edition()));
        require_settled(setup.course, "grade");
        print_trace_notes(setup.traces);
        if (!setup.course.support_files.empty())
            print_error(printable(formatted(
                            "Note: a submission that lacks {} gets the course's; build.support sets this.",
                            join(setup.course.support_files, " or "))) +
                        "\n");
        // -s is for each submission here.
        if (const auto deadline = std::exchange(setup.course.limits.deadline, std::nullopt))
            setup.course.limits.submission_seconds = static_cast<double>(
                std::chrono::ceil<std::chrono::seconds>(*deadline - std::chrono::steady_clock::now())
                    .count());
        return make_assignment(setup.course, std::move(setup.traces.traces), setup.options,
                               setup_.repeated() + setup_.repeated_measuring());
    }

    int grade_one(Entries entries) {
        const Assignment task = assignment();
        const StudentFiles student = find_student_files({.entries = std::move(entries)},
                                                        task.course.source_name, task.reserved_headers());
        std::optional<Report> report;
        if (student.standing == Standing::graded)
            Grader(task).grade({&student}, [&](std::size_t, const Verdict& verdict) {
                if (!verdict.report)
                    throw MachineError(verdict.fault);
                report = for_student(*verdict.report, task);
            });
        const std::string feedback = report ? format_feedback(*report, task, student.note)
                                            : format_no_feedback(task, student.standing, student.note);
        if (platform_ == "autolab")
            print_out(format_for_autolab(report ? &*report : nullptr, feedback, task.course));
        else
            write_file(fs::path(out_) / "results.json",
                       format_for_gradescope(report ? &*report : nullptr, feedback));
        return success;
    }

    int grade_all(Entries entries) {
        const LabFolder here("");
        const std::string source_name =
            setup_.course(here, here.allocator_files(setup_.edition())).source_name;
        Collection collection = collect(std::move(entries), source_name, fs::weakly_canonical(path_).stem());
        if (collection.submissions.empty())
            throw InputError(formatted("{} holds no submission", path_));
        if (!setup_.names_an_edition() && !is_file(course_file_name) && !here.is_stock() &&
            here.allocator_files().empty())
            setup_.assume_edition(commonest_edition(collection.submissions));
        for (Submission& submission : collection.submissions)
            submission.late |= !due_.empty() && !submission.submitted.empty() &&
                               time_digits(submission.submitted) > time_digits(due_);

        const Assignment task = assignment();
        const auto roster = roster_.empty() ? std::nullopt : std::optional(Roster(roster_));
        const auto gradebook = gradebook_.empty()
                                   ? std::nullopt
                                   : std::optional(Gradebook(gradebook_, column_, task.course.title));
        const GradingFolder folder(out_);
        print_out(formatted("Grading {} by edition {}, on {} public and {} hidden traces.\n",
                            count_of(collection.submissions.size(), "submission"), task.course.edition,
                            task.public_traces, task.traces.size() - task.public_traces));
        GradedClass result;
        {
            Progress progress;
            result = grade_class(std::move(collection.submissions), task, folder,
                                 [&](const std::string& text) { progress.set(text); });
        }

        Strings warnings;
        for (const std::string& name : collection.ignored)
            warnings.push_back(quote(name) + " is nobody's submission, and was left out");
        const double most = most_points(task.course, task.traces.size());
        if (gradebook) {
            write_file(folder.path() / "gradebook.csv", gradebook->filled(result.rows, warnings));
            if (gradebook->most_points().value_or(most) != most)
                warnings.push_back(formatted("scores are out of {:g}, and {} is out of {:g}; [rubric] in "
                                             "the course file sets the points",
                                             most, quote(gradebook->heading()),
                                             gradebook->most_points().value_or(0)));
        }
        if (roster)
            append(warnings, add_absentees(*roster, result.rows));
        else if (gradebook)
            add_absentees(gradebook->roster(), result.rows); // It has given its own warnings.
        folder.store_grades(result.rows, most);
        write_file(folder.path() / "index.html", format_class_page(task.course.title, result.rows, most));
        return summarize(result, warnings);
    }

    [[nodiscard]] int summarize(const GradedClass& result, const Strings& warnings) const {
        std::string text;
        std::size_t graded = 0;
        bool any_error = false;
        for (const Row& row : result.rows) {
            graded += row.standing == Standing::graded ? 1 : 0;
            any_error |= row.standing == Standing::error;
            if (row.standing != Standing::graded)
                text += printable(formatted("{}: {}: {}", row.submission.student, name_of(row.standing),
                                            join(row.notes, ". "))) +
                        "\n";
        }
        for (const std::string& warning : warnings)
            text += "Warning: " + warning + ".\n";
        text +=
            formatted("Graded {} of {}, {} unchanged since an earlier run. See {} and index.html.\n", graded,
                      result.rows.size(), result.reused, (fs::path(out_) / "grades.csv").string());
        print_out(defuse(text));
        return any_error ? machine_failed : success;
    }

    SetupFlags setup_;
    std::string path_, out_, roster_, gradebook_, column_, due_, platform_;
    bool allow_weak_ = false;
};

} // namespace

std::unique_ptr<Command> grade_command() {
    return std::make_unique<Grade>();
}

} // namespace mdriver
