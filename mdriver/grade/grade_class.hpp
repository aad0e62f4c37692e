#pragma once

#include "mdriver/grade/decide/class_list.hpp"
#include "mdriver/grade/decide/row.hpp"

namespace mdriver {

/// What one run of `grade` is asked to do. Whatever is empty stays as earlier runs left it.
struct ClassRequest {
    std::string submissions;
    std::string roster;
    std::string gradebook;
    std::string column;
    std::string adjustments;
    std::string due;
    Strings regrade;
    Strings remove;
    bool overwrite = false;
};

struct GradedClass {
    std::vector<Row> rows; ///< They refer to the record.
    Strings warnings;
    Strings changes;
    Strings remarks; ///< On the due date, the gradebook and the like.
};

/// One run: export, to submissions, to measurements, to scores, to the gradebook and feedback.
class ClassRun {
public:
    /// Throws InputError for a roster that cannot be read.
    ClassRun(ClassRequest request, const GradingFolder& folder, ClassRecord& record);

    /// The students' labels and logins, to help in reading an export.
    [[nodiscard]] Strings known_names() const;

    /// Any InputError comes before the record is changed on disk.
    GradedClass run(std::vector<Submission> submissions, const Assignment& assignment,
                    const MeasuringHooks& hooks);

private:
    [[nodiscard]] Deadline settle_deadline(const Course& course);
    [[nodiscard]] std::optional<Gradebook> open_gradebook(const Course& course);
    [[nodiscard]] bool is_to_regrade(const HandIn& hand_in) const;
    void take_in(std::vector<Submission> submissions, const Assignment& assignment);
    void take_times_from_worksheet();
    void keep_inputs() const;
    [[nodiscard]] std::string fill(const Gradebook& gradebook, double most_points);
    void write_claims(const People& people);

    ClassRequest request_;
    const GradingFolder& folder_;
    ClassRecord& record_;
    fs::path gradebook_file_;
    People people_; ///< Those of the gradebook first, in its order.
    GradedClass result_;
};

} // namespace mdriver
