#pragma once

#include "mdriver/grade/decide/graded_class.hpp"
#include "mdriver/grade/intake/recorder.hpp"
#include "mdriver/grade/journal/cells.hpp"
#include "mdriver/roster/collect.hpp"

namespace mdriver {

/// What a run needs to know of the course, apart from how to measure.
struct CourseFacts {
    SeenCourse seen;
    LatePolicy late;
    std::string title;
    bool is_checkpoint = false;
    std::string starter; ///< The likeness of its own source.
    std::string conditions, released_conditions;
};

CourseFacts facts_of(const Assignment& assignment);

/// The slow steps of a run.
struct ClassSteps {
    /// Those whose `regraded` is this run are to be measured afresh.
    std::function<MeasuredClass(const std::vector<HandIn>&, int run)> measure;
    std::function<void()> save; ///< Writes the record.
    std::function<void(const GradedClass&)> publish;
};

/// One run: what it is told goes into the journal, and every score is then decided afresh from that.
class ClassRun {
public:
    /// Throws InputError for a roster that cannot be read. `now` is in UTC.
    ClassRun(ClassRequest request, const GradingFolder& folder, ClassRecord& record, std::int64_t now);

    /// The flags for the course and the measuring, which hold for later runs too.
    [[nodiscard]] std::string flags() const;
    void set_flags(const std::string& flags);

    /// To help in reading an export.
    [[nodiscard]] Known known(const Course& course);

    [[nodiscard]] std::size_t hand_ins() { return recorder_.class_list()->hand_ins.size(); }

    /// Any InputError comes before the record is changed on disk.
    GradedClass run(std::vector<Arrival> arrivals, const CourseFacts& course, const ClassSteps& steps);

private:
    [[nodiscard]] Terms terms_of(const CourseFacts& course, int last_run = INT_MAX) const;
    [[nodiscard]] GradedClass decide(const Terms& terms, const ClassSteps& steps, int last_run = INT_MAX);
    [[nodiscard]] bool is_news(What what) const;
    [[nodiscard]] Strings read_cells(const Gradebook& gradebook);
    void compare_with_last_run(const CourseFacts& course, GradedClass& result);
    [[nodiscard]] std::string fill(const Gradebook& gradebook, double most_points, GradedClass& result);
    void write_gradebook(const Gradebook& gradebook, const std::string& bytes, const ClassSteps& steps);

    ClassRequest request_;
    const GradingFolder& folder_;
    ClassRecord& record_;
    std::int64_t now_;
    Recorder recorder_;
    std::map<std::string, Measured> measured_; ///< In this run.
    Strings measuring_warnings_;
    std::vector<Published> to_publish_;
    Decisions course_changes_;
};

} // namespace mdriver
