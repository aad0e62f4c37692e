#include "mdriver/cli/command.hpp"
#include "mdriver/cli/grade_one.hpp"
#include "mdriver/cli/grade_sandbox.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/detect/recognise.hpp"
#include "mdriver/evaluate/giants.hpp"
#include "mdriver/grade/grade_class.hpp"
#include "mdriver/grade/intake/arrivals.hpp"
#include "mdriver/grade/journal/format_2.hpp"
#include "mdriver/grade/journal/merge.hpp"
#include "mdriver/grade/measure/grader.hpp"
#include "mdriver/grade/publish/history.hpp"
#include "mdriver/grade/publish/publish.hpp"
#include "mdriver/grade/summary_text.hpp"
#include "mdriver/judge/forgery.hpp"
#include "mdriver/roster/collect.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>
#include <unistd.h>

namespace mdriver {
namespace {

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
    return ranges::max_element(votes,
                               [](const auto& left, const auto& right) { return left.second < right.second; })
        ->first;
}

std::string login_name() {
    for (const char* variable : {"SUDO_USER", "LOGNAME", "USER"})
        if (const char* name = std::getenv(variable); name != nullptr && *name != '\0')
            return name;
    return formatted("user {}", getuid());
}

class Grade final : public Command {
public:
    Flags flags() override {
        Flags flags{
            {"submissions", &request_.submissions, "PATH",
             "A folder or an exported archive; without it, DIR is scored again"},
            {"-o,--output", &out_, "DIR", "Where the results go; a later run adds to them"},
            {"--roster", &request_.roster, "FILE", "The class and its groups"},
            {"--gradebook", &request_.gradebook, "FILE",
             "The platform's export, to be filled in as DIR/gradebook.csv"},
            {"--column", &request_.column, "HEADING", "The gradebook's column, where that is not clear"},
            {"--overwrite", &request_.overwrite, "",
             "Also replace grades that someone else put in that column"},
            {"--adjust", &request_.adjustments, "FILE",
             "A CSV file of overrides, extensions and comments. May be repeated"},
            {"--due", &request_.due, "TIME",
             "The due date, as in '2026-03-01 23:59', in place of the course file's"},
            {"--regrade", &request_.regrade, "STUDENT",
             "Run this student's code again, or everyone's with `all`"},
            {"--remove", &request_.remove, "STUDENT", "Take this student or submission out of the results"},
            {"--dry-run", &request_.dry_run, "", "Print each score that would change, and change none"},
            {"--undo", &request_.undo, "RUN",
             "Take back a run of DIR/journal.csv, by its number or as `last`"},
            {"--never-lower", &request_.never_lower, "",
             "Let no new measurement or rule of this run lower a score"},
            {"--accept-course", &request_.accept_course, "",
             "Confirm a change of the course that was questioned"},
            {"--forget-flags", &forget_flags_, "",
             "Drop the flags, such as -C, that DIR has from earlier runs"},
            {"--story", &story_, "STUDENT", "Tell all that is known of this student's score"},
            {"--author", &request_.author, "NAME", "Who makes this run's decisions, if not the login"},
            {"--platform", &platform_, autograder_names, "Grade PATH as one submission, for that platform"},
            {"--time-limit", &time_limit_, "SECONDS",
             "With --platform: what the platform allows, if not its default"},
            {"--allow-weak-sandbox", &allow_weak_, "", "Go on where the kernel lacks a protection"}};
        append(flags, setup_.course_flags());
        append(flags, setup_.measuring_flags());
        return flags;
    }

    int run() override {
        if (out_.empty() && platform_ != "autolab")
            throw InputError("give a folder for the results with -o");
        if (request_.submissions.empty() &&
            (!platform_.empty() || !is_file(fs::path(out_) / ".mdriver-grading")))
            throw InputError("give the submissions: a folder, or an archive that the platform exported");
        if (!request_.due.empty() && !parse_time(request_.due))
            throw InputError(
                formatted("--due takes a time such as '2026-03-01 23:59', not {}", quote(request_.due)));
        if (platform_.empty() && !time_limit_.empty())
            throw InputError("--time-limit goes with --platform; -s limits each submission of a class");
        if (!platform_.empty() && (request_.dry_run || !story_.empty()))
            throw InputError("--dry-run and --story are for a class, and do not go with --platform");
        if (platform_.empty())
            return grade_all();
        const Autograder& platform = autograder_named(platform_);
        const auto seconds =
            time_limit_.empty() ? platform.seconds : count_from(time_limit_, "--time-limit", 1, 86400);
        return grade_one({platform, request_.submissions, out_, static_cast<double>(seconds), allow_weak_},
                         [&] { return assignment(); });
    }

private:
    Assignment assignment() {
        const LabFolder here("");
        Setup setup = setup_.for_course(here, here.allocator_files(setup_.edition()));
        require_settled(setup.course, "grade");
        if (!setup.course.why_not_counted.empty())
            throw MachineError(formatted(
                "this course scores counted work, and {}. The clock gives only an estimate of that score, so "
                "grade on x86-64, or give --cost time to make the clock the course's measure",
                setup.course.why_not_counted));
        if (!setup.course.giants.names.empty() && !can_emulate())
            throw MachineError("this course's giant traces need an x86-64 processor");
        print_trace_notes(setup.traces);
        add_giant_traces(setup);
        if (!setup.course.support_files.empty())
            print_error(printable(formatted(
                            "Note: a submission that lacks {} gets the course's; build.support sets this.",
                            join(setup.course.support_files, " or "))) +
                        "\n");
        Course course = setup.course;
        // As under a course file that is silent on it, so that adding a rubric later measures nobody again.
        if (course.file.empty())
            course.scoring.warms_baseline &= uses_reference(course.scoring);
        if (const auto seconds = setup_.timeout_seconds()) // -s is for each submission here.
            course.limits.submission_seconds = static_cast<double>(seconds);
        return make_assignment(std::move(course), std::move(setup.traces.traces), setup.options);
    }

    /// A later run must not grade the class by another course merely because it was started elsewhere.
    void settle_course(const std::vector<Submission>& submissions, ClassRecord& record) {
        const LabFolder here("");
        if (setup_.names_an_edition() || is_file(course_file_name) || here.is_stock() ||
            !here.allocator_files().empty()) {
            record.course_folder = fs::current_path();
            return;
        }
        if (!record.course_folder.empty())
            throw InputError(formatted(
                "{} was graded by a course, from {}, and there is none here; run grade as before, or "
                "give --edition",
                out_, record.course_folder));
        if (record.edition.empty())
            record.edition = commonest_edition(submissions);
        setup_.assume_edition(record.edition);
    }

    int grade_all() {
        request_.command = "mdriver grade " + typed_form(flags());
        request_.dry_run |= !story_.empty();
        if (request_.author.empty())
            request_.author = login_name();
        prepare_sandbox();
        const ScratchFolder staging;
        const std::string& path = request_.submissions;
        Entries entries = path.empty() ? Entries() : read_entries(path, staging.path(), out_);
        const GradingFolder folder(out_);
        ClassRecord record = read_record(folder);
        record.has_later_defaults = record.has_later_defaults || hand_ins_of(record).latest.empty();
        setup_.uses_first_defaults = !record.has_later_defaults;
        ClassRun run(request_, folder, record, time_now().clock);
        const std::string given = setup_.inherit("");
        const std::string flags = setup_.inherit(forget_flags_ ? "" : run.flags());
        run.set_flags(flags);
        if (flags != given)
            print_error(
                printable(formatted("Note: with those of earlier runs, the flags are `{}`; --forget-flags "
                                    "drops them.",
                                    flags)) +
                "\n");

        const LabFolder here("");
        const Course first_guess = setup_.course(here, here.allocator_files(setup_.edition()));
        Collection collection =
            path.empty() ? Collection()
                         : collect(std::move(entries), path, first_guess.source_name, run.known(first_guess));
        if (!path.empty() && collection.submissions.empty())
            throw InputError(formatted("{} holds no submission", path));
        settle_course(collection.submissions, record);
        const Assignment task = assignment();
        if (story_.empty())
            print_out(formatted(
                "Grading {} by edition {}, on {} public and {} hidden traces.\n",
                count_of(path.empty() ? run.hand_ins() : collection.submissions.size(), "submission"),
                task.course.edition, task.public_traces, task.traces.size() - task.public_traces));
        const ClassSteps steps{[&](const std::vector<HandIn>& hand_ins, int number) {
                                   return measure_with_progress(hand_ins, number, task, folder);
                               },
                               [&] { folder.write_record(record); },
                               [&](const GradedClass& graded) { publish(graded, record, task, folder); }};
        GradedClass result = run.run(store_submissions(std::move(collection.submissions), task, folder),
                                     facts_of(task), steps);
        for (const std::string& name : collection.ignored)
            result.warnings.push_back(quote(name) + " is nobody's submission, and was left out");
        print_out(defuse(story_.empty()
                             ? format_class_summary(result, task.most_points(), out_, request_.dry_run)
                             : format_story(story_, result, record, task, folder)));
        const auto is_our_fault = [](const Row& row) {
            return row.standing == Standing::error && !row.mark.score;
        };
        return ranges::any_of(result.rows, is_our_fault) ? machine_failed : success;
    }

    MeasuredClass measure_with_progress(const std::vector<HandIn>& hand_ins, int run, const Assignment& task,
                                        const GradingFolder& folder) {
        std::optional<Progress> progress;
        const auto start = [&] {
            if (!std::exchange(has_sandbox_, true))
                require_sandbox(allow_weak_);
            progress.emplace();
        };
        const auto show = [&](const std::string& text) {
            if (progress)
                progress->set(text);
        };
        return measure(hand_ins, run, task, folder, {start, show});
    }

    SetupFlags setup_;
    ClassRequest request_;
    std::string out_, platform_, time_limit_, story_;
    bool allow_weak_ = false;
    bool forget_flags_ = false;
    bool has_sandbox_ = false;
};

} // namespace

const CommandEntry grade_command{
    "grade",
    "Grade a class's submissions in a sandbox",
    make<Grade>,
    {{"mdriver grade submissions -o out", "Grade a folder or an exported archive"},
     {"mdriver grade -o out --regrade all", "Run everyone's code again"},
     {"mdriver grade -o out --story jdoe", "Show each hand-in and decision behind a score"}}};

} // namespace mdriver
