#include "mdriver/grade/decide/merge.hpp"

#include "mdriver/grade/store/likeness.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/time.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// Canvas numbers files rather than attempts, which orders its exports just as well.
std::uint64_t rank_of(const Work& work) {
    return work.receipt.order != 0 ? work.receipt.order : parse_count(work.receipt.attempt).value_or(0);
}

class Merger {
public:
    Merger(ClassRecord& record, const std::vector<Work>& incoming)
        : record_(record), stored_(record.works.size()) {
        for (const Work& work : incoming)
            arriving_.insert(work.sender.key());
        for (std::size_t at = 0; at < stored_; ++at) {
            by_key_[record.works[at].sender.key()] = at;
            by_student_[record.works[at].sender.student] = at;
        }
    }

    void take(Work work, bool insists) {
        work.run = record_.runs;
        const auto is_this = [&](const Work& other) { return other.sender.key() == work.sender.key(); };
        if (const auto gone = std::find_if(record_.removed.begin(), record_.removed.end(), is_this);
            gone != record_.removed.end()) {
            const auto was_stored = [&](const Work& old) {
                return is_this(old) && old.contents == work.contents;
            };
            if (!insists && (was_stored(*gone) || rank_of(work) < rank_of(*gone) ||
                             std::any_of(record_.earlier.begin(), record_.earlier.end(), was_stored)))
                return warn(work, "was removed, and stays out");
            record_.earlier.push_back(*gone);
            std::erase_if(record_.removed, is_this);
        }
        if (Work* stored = find_stored(work.sender))
            update(*stored, std::move(work), insists);
        else
            record_.works.push_back(std::move(work));
    }

    Strings finish() {
        const auto newcomers = std::span(record_.works).subspan(stored_);
        // Stragglers were not there at the last run. Of a whole class, that run was only a trial.
        for (Work& work : newcomers)
            work.came_after = newcomers.size() < stored_ ? record_.last_merge : 0;
        tell_namesakes_apart(newcomers);
        name_files(newcomers);
        std::sort(record_.works.begin(), record_.works.end(), [](const Work& left, const Work& right) {
            return left.sender.student < right.sender.student;
        });
        record_.last_merge = time_now().clock;
        return std::move(warnings_);
    }

private:
    /// A plain folder stands for the student of its name, on whatever platform.
    Work* find_stored(const Sender& sender) {
        if (by_key_.contains(sender.key()))
            return &record_.works[by_key_[sender.key()]];
        if (!by_student_.contains(sender.student))
            return nullptr;
        Work& namesake = record_.works[by_student_[sender.student]];
        const bool is_same =
            (sender.platform == Platform::folder || namesake.sender.platform == Platform::folder) &&
            arriving_.insert(namesake.sender.key()).second;
        return is_same ? &namesake : nullptr;
    }

    void update(Work& stored, Work work, bool insists) {
        const bool is_comparable = work.sender.platform == stored.sender.platform;
        work.file_name = stored.file_name;
        work.sender.student = stored.sender.student;
        if (work.sender.platform == Platform::folder)
            work.sender = stored.sender;
        const bool is_older = is_comparable && !is_nothing(stored.standing) && rank_of(work) != 0 &&
                              rank_of(work) < rank_of(stored);
        if (work.contents == stored.contents) {
            // The same code, handed in again, is no later than it was.
            if (is_comparable && (rank_of(work) == rank_of(stored) || is_older) &&
                (!work.receipt.submitted.empty() || stored.receipt.submitted.empty()))
                stored.receipt = work.receipt;
            if (!is_older)
                stored.sender = work.sender;
            stored.note = work.note;
            return;
        }
        if (!insists && (is_older || was_replaced(work, stored)))
            return warn(work, "has a later hand-in in the folder, which stays");
        if (!insists && stored.standing == Standing::graded &&
            (is_nothing(work.standing) || work.standing == Standing::error ||
             (work.is_guess && !stored.is_guess)))
            return warn(work, formatted("keeps the stored hand-in, since in this one {}",
                                        work.is_guess ? "no file defines mm_init" : work.note));
        const bool repairs = stored.standing != Standing::graded &&
                             (!is_nothing(stored.standing) || stored.may_be_elsewhere) && !is_comparable;
        if (repairs)
            work.receipt = stored.receipt;
        else if (stored.standing == Standing::graded || is_nothing(stored.standing))
            work.came_after = record_.last_merge;
        for (const std::string& name : stored.named)
            if (!is_one_of(name, work.named))
                work.named.push_back(name);
        record_.earlier.push_back(std::exchange(stored, std::move(work)));
    }

    /// As when the first export is graded again after a late hand-in.
    [[nodiscard]] bool was_replaced(const Work& work, const Work& stored) const {
        return work.origin != stored.origin &&
               rank_of(work) <= (rank_of(stored) != 0 ? rank_of(stored) : UINT64_MAX) &&
               std::any_of(record_.earlier.begin(), record_.earlier.end(), [&](const Work& old) {
                   return old.file_name == work.file_name && old.contents == work.contents &&
                          rank_of(old) == rank_of(work);
               });
    }

    void warn(const Work& work, const std::string& what) {
        warnings_.push_back(formatted("{} {}; --regrade {} takes this export's", quote(work.sender.student),
                                      what, printable(shell_word(work.sender.student))));
    }

    void tell_namesakes_apart(std::span<Work> newcomers) const {
        std::map<std::string, int> uses;
        for (const Work& work : record_.works)
            ++uses[work.sender.student];
        std::set<std::string> taken;
        for (const auto& [student, at] : by_student_)
            taken.insert(student);
        for (Work& work : newcomers) {
            std::string& student = work.sender.student;
            const std::string key = work.sender.key();
            if (const std::string id = key.substr(key.find('/') + 1); uses[student] > 1 && id != student)
                student += " (" + id + ")";
            while (!taken.insert(student).second)
                student += "+";
        }
    }

    void name_files(std::span<Work> newcomers) const {
        std::map<std::string, int> uses;
        for (const Work& work : record_.works)
            ++uses[lowercase(work.file_name.empty() ? file_name_for(work.sender.student, false)
                                                    : work.file_name)];
        for (Work& work : newcomers)
            work.file_name = file_name_for(work.sender.student,
                                           uses[lowercase(file_name_for(work.sender.student, false))] > 1);
    }

    ClassRecord& record_;
    std::size_t stored_;
    std::set<std::string> arriving_;
    std::map<std::string, std::size_t> by_key_, by_student_;
    Strings warnings_;
};

} // namespace

std::vector<Work> store_submissions(std::vector<Submission> submissions, const fs::path& origin,
                                    const Assignment& assignment, const GradingFolder& folder) {
    std::vector<Work> works;
    for (Submission& submission : submissions) {
        StudentFiles student;
        try {
            student =
                find_student_files(submission, assignment.course.source_name, assignment.reserved_headers());
        } catch (const std::exception& error) {
            student = {Standing::error, formatted("the grader failed: {}", error.what())};
        }
        submission.attempts = {};
        const bool has_files = student.standing == Standing::graded;
        works.push_back(
            {.sender = std::move(submission.sender),
             .receipt = student.receipt,
             .standing = student.standing,
             .note = student.note,
             .may_be_elsewhere = student.may_be_elsewhere,
             .contents = has_files ? folder.store_sources(student.files) : Digest().add(student.note).hex(),
             .likeness = has_files ? likeness_of(student.files) : "",
             .is_guess = student.is_guess,
             .named = student.named,
             .origin = fs::weakly_canonical(origin),
             .seen = time_now().clock});
    }
    return works;
}

Strings merge(std::vector<Work> incoming, ClassRecord& record,
              const std::function<bool(const Work&)>& insists) {
    Merger merger(record, incoming);
    for (Work& work : incoming) {
        const bool is_insisted_on = insists(work);
        merger.take(std::move(work), is_insisted_on);
    }
    return merger.finish();
}

void settle_senders(std::vector<Work>& incoming, const ClassRecord& record, const People& people) {
    std::map<std::string, const Work*> stored;
    for (const Work& work : record.works)
        stored[work.sender.student] = &work;
    std::set<std::string> assigned;
    for (const AdjustmentRow& row : record.adjustments)
        if (row.cells.contains("submission"))
            assigned.insert(row.cells.at("submission"));
    for (Work& work : incoming) {
        if (!stored.contains(work.sender.student) || people.all().empty())
            continue;
        const Work& old = *stored[work.sender.student];
        const Owners owners = people.owners_of(work.sender);
        if (owners.is_groups && owners.people.size() > 1 && work.sender.platform == old.sender.platform &&
            owners.people == people.owners_of(old.sender).people) {
            work.sender = old.sender; // Canvas may give a group's file another member's id.
        } else if (owners.people.empty() && old.sender.platform == Platform::folder &&
                   old.standing == Standing::graded && old.contents != work.contents &&
                   assigned.contains(old.sender.student)) {
            // The next late.zip need not be from the same student.
            const std::string label = work.sender.student + "~" + work.contents.substr(0, 6);
            work.sender = {label, Platform::folder, {{label, {label}}}};
        }
    }
}

bool goes_by(const Work& work, const std::string& name, const People& people) {
    const Person& first = work.sender.members[0];
    if (name == work.sender.student || name == work.file_name)
        return true;
    if (people.all().empty())
        return name == first.platform_id || is_one_of(name, first.logins);
    const auto person = people.find(name);
    const Who owners = person ? people.owners_of(work.sender).people : Who();
    return std::find(owners.begin(), owners.end(), person) != owners.end();
}

void remove_student(const std::string& name, const People& people, ClassRecord& record) {
    const auto is_named = [&](const Work& work) {
        return name == work.sender.student || name == work.file_name;
    };
    const bool names_a_work = std::any_of(record.works.begin(), record.works.end(), is_named);
    // A group's work stays for its other members.
    const auto goes = [&](const Work& work) {
        return names_a_work ? is_named(work)
                            : goes_by(work, name, people) && people.owners_of(work.sender).people.size() < 2;
    };
    std::copy_if(record.works.begin(), record.works.end(), std::back_inserter(record.removed), goes);
    if (std::erase_if(record.works, goes) + std::erase(record.absentees, name) > 0)
        return;
    if (people.find(name))
        record.removed.push_back({.sender = {name, Platform::folder, {{name, {name}}}}});
    else if (std::none_of(record.removed.begin(), record.removed.end(), is_named))
        throw InputError(formatted("--remove: {} names no single student or submission", quote(name)));
}

std::string file_name_for(const std::string& student, bool is_shared) {
    constexpr std::size_t longest = 100;
    std::string name = printable(student.substr(0, longest));
    for (char& letter : name)
        if (letter >= 0 && std::isalnum(letter) == 0 && !contains("-_.@+", {&letter, 1}))
            letter = '_';
    if (name.empty() || name[0] == '.' || name[0] == '-')
        name.insert(0, "_");
    if (!is_shared && name.size() <= 2 * longest)
        return name;
    return printable(name.substr(0, longest / 2)) + "~" + Digest().add(student).hex().substr(0, 12);
}

} // namespace mdriver
