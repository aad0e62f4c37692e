#pragma once

#include "mdriver/grade/decide/class_list.hpp"
#include "mdriver/grade/store/grading_folder.hpp"
#include "mdriver/roster/gradebook.hpp"

#include <memory>

namespace mdriver {

/// What one run of `grade` is asked to do. Whatever is empty stays as earlier runs left it.
struct ClassRequest {
    std::string submissions;
    std::string roster;
    std::string gradebook;
    std::string column;
    std::string due;
    std::string undo;
    Strings adjustments;
    Strings regrade;
    Strings remove;
    bool overwrite = false;
    bool never_lower = false;
    bool accept_course = false;
    bool dry_run = false;
    std::string author;
    std::string command;
};

/// Writes what one run is told into the record, in memory. Its functions throw InputError.
class Recorder {
public:
    /// Takes the run back that is to be undone, and reads the roster and the gradebook.
    Recorder(const ClassRequest& request, const GradingFolder& folder, ClassRecord& record, std::int64_t now);

    [[nodiscard]] int run() const { return run_.number; }
    void add(Decision decision);
    void add(const Decisions& decisions);

    /// Adds a decision about the whole class, unless it holds already.
    void set(const Decision& decision);

    /// Finds the column, and remembers it. Nothing if there is no gradebook.
    [[nodiscard]] std::optional<Gradebook> open_gradebook(const std::string& title, bool is_checkpoint);

    void take_export(std::vector<Arrival> arrivals);
    void take_decisions(double most_points);

    /// The class after the runs up to `last_run`.
    [[nodiscard]] std::unique_ptr<ClassList> class_list(int last_run = INT_MAX);

    Strings warnings, remarks;

private:
    void take_list(What what, const std::string& path);
    [[nodiscard]] const Roster& list_of(const Decision& list);
    void take_regrades();
    void take_adjustments(const std::string& path, double most_points);
    void warn_of_revived(const Decisions& decisions);
    void enter_run();

    const ClassRequest& request_;
    const GradingFolder& folder_;
    ClassRecord& record_;
    Run run_;
    std::map<std::string, Roster> lists_; ///< By digest.
    std::set<std::size_t> awaiting_grade_;
};

} // namespace mdriver
