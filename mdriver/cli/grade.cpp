#include "mdriver/cli/command.hpp"
#include "mdriver/cli/grade_one.hpp"
#include "mdriver/cli/grade_sandbox.hpp"
#include "mdriver/cli/setup.hpp"
#include "mdriver/detect/recognise.hpp"
#include "mdriver/evaluate/giants.hpp"
#include "mdriver/grade/measure/grader.hpp"
#include "mdriver/grade/summary_text.hpp"
#include "mdriver/judge/forgery.hpp"
#include "mdriver/roster/collect.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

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
            {"--adjust", &request_.adjustments, "FILE", "A CSV file of overrides, extensions and comments"},
            {"--due", &request_.due, "TIME",
             "The due date, as in '2026-03-01 23:59', in place of the course file's"},
            {"--regrade", &request_.regrade, "STUDENT",
             "Run this student's code again, or everyone's with `all`"},
            {"--remove", &request_.remove, "STUDENT", "Take this student or submission out of the results"},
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
        prepare_sandbox();
        const ScratchFolder staging;
        const std::string& path = request_.submissions;
        Entries entries = path.empty() ? Entries() : read_entries(path, staging.path(), out_);
        const GradingFolder folder(out_);
        ClassRecord record = folder.read_record();
        record.has_later_defaults |= record.hand_ins.empty();
        setup_.uses_first_defaults = !record.has_later_defaults;
        ClassRun run(request_, folder, record);
        const LabFolder here("");
        const std::string source_name =
            setup_.course(here, here.allocator_files(setup_.edition())).source_name;
        Collection collection =
            path.empty() ? Collection() : collect(std::move(entries), path, source_name, {run.known_names()});
        if (!path.empty() && collection.submissions.empty())
            throw InputError(formatted("{} holds no submission", path));

        const std::string flags(
            trim(setup_.repeated() + setup_.repeated_measuring() + setup_.repeated_traces()));
        Strings warnings;
        if (const std::string before = std::exchange(record.flags, flags);
            before != flags && !record.published.empty() && !record.published[0].conditions.empty())
            warnings.push_back(formatted(
                "this run's flags hold for the whole class. They are `{}`, and the last run's were `{}`",
                flags, before));
        for (const std::string& name : collection.ignored)
            warnings.push_back(quote(name) + " is nobody's submission, and was left out");
        settle_course(collection.submissions, record);
        const Assignment task = assignment();
        print_out(formatted(
            "Grading {} by edition {}, on {} public and {} hidden traces.\n",
            count_of(path.empty() ? record.hand_ins.size() : collection.submissions.size(), "submission"),
            task.course.edition, task.public_traces, task.traces.size() - task.public_traces));
        GradedClass result;
        {
            std::optional<Progress> progress;
            const auto start = [&] {
                require_sandbox(allow_weak_);
                progress.emplace();
            };
            const auto show = [&](const std::string& text) {
                if (progress)
                    progress->set(text);
            };
            result = run.run(std::move(collection.submissions), task, {start, show});
        }
        append(result.warnings, warnings);
        print_out(defuse(format_class_summary(result, task.most_points(), out_)));
        const auto is_our_fault = [](const Row& row) {
            return row.standing == Standing::error && !row.mark.score;
        };
        return ranges::any_of(result.rows, is_our_fault) ? machine_failed : success;
    }

    SetupFlags setup_;
    ClassRequest request_;
    std::string out_, platform_, time_limit_;
    bool allow_weak_ = false;
};

} // namespace

const CommandEntry grade_command{
    "grade",
    "Grade a class's submissions in a sandbox",
    make<Grade>,
    {{"mdriver grade submissions -o out", "Grade a folder or an exported archive"},
     {"mdriver grade -o out --regrade all", "Run everyone's code again"}}};

} // namespace mdriver
