#include "mdriver/grade/grade_class.hpp"

#include "mdriver/grade/feedback.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/format.hpp"

#include <deque>

namespace mdriver {
namespace {

struct Waiting {
    Row& row;
    StudentFiles student;
    std::string key;
};

std::string key_of(const StudentFiles& student, const Assignment& assignment) {
    Digest digest;
    digest.add(assignment.fingerprint).add(student.note);
    for (const auto& [name, text] : student.files)
        digest.add(name).add(text);
    return digest.hex();
}

class ClassRun {
public:
    ClassRun(const Assignment& assignment, const GradingFolder& folder,
             const std::function<void(const std::string&)>& progress)
        : assignment_(assignment), folder_(folder), progress_(progress), grader_(assignment) {}

    void run(GradedClass& result) {
        // Enough that few cores idle at the end of a batch, and few enough that a kill loses little.
        const std::size_t batch_size = std::size_t{4} * assignment_.options.threads;
        total_ = result.rows.size();
        for (Row& row : result.rows) {
            result.reused += take(row) ? 1 : 0;
            if (waiting_.size() == batch_size)
                grade_waiting();
        }
        grade_waiting();
    }

private:
    /// Returns whether its result was already there.
    bool take(Row& row) {
        StudentFiles student;
        try {
            student = find_student_files(row.submission, assignment_.course.source_name,
                                         assignment_.reserved_headers());
        } catch (const std::exception& error) {
            student = {Standing::error, error.what()};
        }
        row.submission.entries = {};
        row.standing = student.standing;
        if (!student.note.empty())
            row.notes.push_back(student.note);
        std::string key = key_of(student, assignment_);
        if (student.standing == Standing::graded && (row.summary = folder_.find_result(row, key))) {
            count_one();
            return true;
        }
        folder_.forget_result(row);
        folder_.store_sources(row, student);
        if (student.standing == Standing::graded) {
            waiting_.push_back({row, std::move(student), std::move(key)});
        } else {
            folder_.store_feedback(row, format_no_feedback(assignment_, row.standing, student.note));
            count_one();
        }
        return false;
    }

    void grade_waiting() {
        std::vector<const StudentFiles*> batch;
        for (const Waiting& each : waiting_)
            batch.push_back(&each.student);
        grader_.grade(batch, [&](std::size_t at, const Verdict& verdict) {
            const auto& [row, student, key] = waiting_[at];
            if (verdict.report) {
                folder_.store_feedback(row, format_feedback(for_student(*verdict.report, assignment_),
                                                            assignment_, student.note));
                row.summary = folder_.store_result(row, key, *verdict.report);
            } else {
                row.standing = Standing::error;
                row.notes.push_back("the grader failed: " + verdict.fault);
                folder_.store_feedback(row, format_no_feedback(assignment_, row.standing, ""));
            }
            count_one();
        });
        waiting_.clear();
    }

    void count_one() { progress_(formatted("graded {} of {}", ++done_, total_)); }

    const Assignment& assignment_;
    const GradingFolder& folder_;
    const std::function<void(const std::string&)>& progress_;
    Grader grader_;
    std::deque<Waiting> waiting_;
    std::size_t done_ = 0;
    std::size_t total_ = 0;
};

} // namespace

GradedClass grade_class(std::vector<Submission> submissions, const Assignment& assignment,
                        const GradingFolder& folder,
                        const std::function<void(const std::string&)>& progress) {
    GradedClass result;
    for (Submission& submission : submissions)
        result.rows.push_back({std::move(submission)});
    name_files(result.rows);
    progress(formatted("graded 0 of {}", result.rows.size()));
    ClassRun(assignment, folder, progress).run(result);
    return result;
}

} // namespace mdriver
