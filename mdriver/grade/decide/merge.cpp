#include "mdriver/grade/decide/merge.hpp"

#include "mdriver/grade/store/likeness.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/time.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// Canvas numbers files rather than attempts, which orders its exports just as well.
std::uint64_t rank_of(const HandIn& hand_in) {
    return hand_in.receipt.order != 0 ? hand_in.receipt.order
                                      : parse_count(hand_in.receipt.attempt).value_or(0);
}

class Merger {
public:
    Merger(ClassRecord& record, const std::vector<HandIn>& incoming)
        : record_(record), stored_(record.hand_ins.size()) {
        for (const HandIn& hand_in : incoming)
            arriving_.insert(hand_in.sender.key());
        for (std::size_t at = 0; at < stored_; ++at) {
            by_key_[record.hand_ins[at].sender.key()] = at;
            by_student_[record.hand_ins[at].sender.student] = at;
        }
    }

    void take(HandIn hand_in, bool insists) {
        hand_in.run = record_.runs;
        const auto is_this = [&](const HandIn& other) { return other.sender.key() == hand_in.sender.key(); };
        if (const auto gone = ranges::find_if(record_.removed, is_this); gone != record_.removed.end()) {
            const auto was_stored = [&](const HandIn& old) {
                return is_this(old) && old.contents == hand_in.contents;
            };
            if (!insists && (was_stored(*gone) || rank_of(hand_in) < rank_of(*gone) ||
                             ranges::any_of(record_.earlier, was_stored)))
                return warn(hand_in, "was removed, and stays out");
            record_.earlier.push_back(*gone);
            std::erase_if(record_.removed, is_this);
        }
        if (HandIn* stored = find_stored(hand_in.sender))
            update(*stored, std::move(hand_in), insists);
        else
            record_.hand_ins.push_back(std::move(hand_in));
    }

    Strings finish() {
        const auto newcomers = std::span(record_.hand_ins).subspan(stored_);
        // A few newcomers came after the last run. If most of the class is new, that run was only a trial.
        for (HandIn& hand_in : newcomers)
            hand_in.came_after = newcomers.size() < stored_ ? record_.last_merge : 0;
        tell_namesakes_apart();
        name_files(newcomers);
        ranges::sort(record_.hand_ins, {}, [](const HandIn& hand_in) { return hand_in.sender.student; });
        record_.last_merge = time_now().clock;
        return std::move(warnings_);
    }

private:
    /// A plain folder stands for the student of its name, on whatever platform.
    HandIn* find_stored(const Sender& sender) {
        if (by_key_.contains(sender.key()))
            return &record_.hand_ins[by_key_[sender.key()]];
        if (!by_student_.contains(sender.student))
            return nullptr;
        HandIn& namesake = record_.hand_ins[by_student_[sender.student]];
        const bool is_same =
            (sender.platform == Platform::folder || namesake.sender.platform == Platform::folder) &&
            arriving_.insert(namesake.sender.key()).second;
        return is_same ? &namesake : nullptr;
    }

    void update(HandIn& stored, HandIn hand_in, bool insists) {
        const bool is_comparable = hand_in.sender.platform == stored.sender.platform;
        hand_in.file_name = stored.file_name;
        hand_in.sender.student = stored.sender.student;
        if (hand_in.sender.platform == Platform::folder)
            hand_in.sender = stored.sender;
        const bool is_older = is_comparable && !is_nothing(stored.standing) && rank_of(hand_in) != 0 &&
                              rank_of(hand_in) < rank_of(stored);
        if (hand_in.contents == stored.contents) {
            // Handing in the same code again does not make it late.
            if (is_comparable && (rank_of(hand_in) == rank_of(stored) || is_older) &&
                (!hand_in.receipt.submitted.empty() || stored.receipt.submitted.empty()))
                stored.receipt = hand_in.receipt;
            if (!is_older)
                stored.sender = hand_in.sender;
            stored.note = hand_in.note;
            return;
        }
        if (!insists && (is_older || was_replaced(hand_in, stored)))
            return warn(hand_in, "has a later hand-in in the folder, which stays");
        if (!insists && stored.standing == Standing::graded &&
            (is_nothing(hand_in.standing) || hand_in.standing == Standing::error ||
             (hand_in.is_guess && !stored.is_guess)))
            return warn(hand_in, formatted("keeps the stored hand-in, since in this one {}",
                                           hand_in.is_guess ? "no file defines mm_init" : hand_in.note));
        const bool repairs = stored.standing != Standing::graded &&
                             (!is_nothing(stored.standing) || stored.may_be_elsewhere) && !is_comparable;
        if (repairs)
            hand_in.receipt = stored.receipt;
        else if (stored.standing == Standing::graded || is_nothing(stored.standing))
            hand_in.came_after = record_.last_merge;
        for (const std::string& name : stored.named)
            if (!is_one_of(name, hand_in.named))
                hand_in.named.push_back(name);
        record_.earlier.push_back(std::exchange(stored, std::move(hand_in)));
    }

    /// Whether `stored` has already replaced this hand-in, as when an old export is graded again.
    [[nodiscard]] bool was_replaced(const HandIn& hand_in, const HandIn& stored) const {
        return hand_in.origin != stored.origin &&
               rank_of(hand_in) <= (rank_of(stored) != 0 ? rank_of(stored) : UINT64_MAX) &&
               ranges::any_of(record_.earlier, [&](const HandIn& old) {
                   return old.file_name == hand_in.file_name && old.contents == hand_in.contents &&
                          rank_of(old) == rank_of(hand_in);
               });
    }

    void warn(const HandIn& hand_in, const std::string& what) {
        warnings_.push_back(formatted("{} {}; --regrade {} takes this export's",
                                      quote(hand_in.sender.student), what,
                                      printable(shell_word(hand_in.sender.student))));
    }

    void tell_namesakes_apart() {
        std::map<std::string, int> uses;
        for (const HandIn& hand_in : record_.hand_ins)
            ++uses[hand_in.sender.student];
        for (std::size_t at = stored_; at < record_.hand_ins.size(); ++at) {
            std::string& student = record_.hand_ins[at].sender.student;
            if (const std::string id = record_.hand_ins[at].sender.members[0].key();
                uses[student] > 1 && id != student)
                student += " (" + id + ")";
            while (!by_student_.emplace(student, at).second)
                student += "+";
        }
    }

    void name_files(std::span<HandIn> newcomers) const {
        std::map<std::string, int> uses;
        for (const HandIn& hand_in : record_.hand_ins)
            ++uses[lowercase(hand_in.file_name.empty() ? file_name_for(hand_in.sender.student, false)
                                                       : hand_in.file_name)];
        for (HandIn& hand_in : newcomers)
            hand_in.file_name = file_name_for(
                hand_in.sender.student, uses[lowercase(file_name_for(hand_in.sender.student, false))] > 1);
    }

    ClassRecord& record_;
    std::size_t stored_;
    std::set<std::string> arriving_;
    std::map<std::string, std::size_t> by_key_, by_student_;
    Strings warnings_;
};

} // namespace

std::vector<HandIn> store_submissions(std::vector<Submission> submissions, const fs::path& origin,
                                      const Assignment& assignment, const GradingFolder& folder) {
    std::vector<HandIn> hand_ins;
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
        hand_ins.push_back(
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
    return hand_ins;
}

Strings merge(std::vector<HandIn> incoming, ClassRecord& record,
              const std::function<bool(const HandIn&)>& insists) {
    Merger merger(record, incoming);
    for (HandIn& hand_in : incoming)
        merger.take(hand_in, insists(hand_in));
    return merger.finish();
}

void settle_senders(std::vector<HandIn>& incoming, const ClassRecord& record, const People& people) {
    std::map<std::string, const HandIn*> stored;
    for (const HandIn& hand_in : record.hand_ins)
        stored[hand_in.sender.student] = &hand_in;
    std::set<std::string> assigned;
    for (const AdjustmentRow& row : record.adjustments)
        if (row.cells.contains("submission"))
            assigned.insert(row.cells.at("submission"));
    for (HandIn& hand_in : incoming) {
        if (!stored.contains(hand_in.sender.student) || people.all().empty())
            continue;
        const HandIn& old = *stored[hand_in.sender.student];
        const Owners owners = people.owners_of(hand_in.sender);
        if (owners.is_groups && owners.people.size() > 1 && hand_in.sender.platform == old.sender.platform &&
            owners.people == people.owners_of(old.sender).people) {
            hand_in.sender = old.sender; // Canvas may give a group's file another member's id.
        } else if (owners.people.empty() && old.sender.platform == Platform::folder &&
                   old.standing == Standing::graded && old.contents != hand_in.contents &&
                   assigned.contains(old.sender.student)) {
            // The next late.zip need not be from the same student.
            const std::string label = hand_in.sender.student + "~" + hand_in.contents.substr(0, 6);
            hand_in.sender = {label, Platform::folder, {{label, {label}}}};
        }
    }
}

bool goes_by(const HandIn& hand_in, const std::string& name, const People& people) {
    const Person& first = hand_in.sender.members[0];
    if (name == hand_in.sender.student || name == hand_in.file_name)
        return true;
    if (people.all().empty())
        return name == first.platform_id || is_one_of(name, first.logins);
    const auto person = people.find(name);
    return person && ranges::count(people.owners_of(hand_in.sender).people, *person) > 0;
}

void remove_student(const std::string& name, const People& people, ClassRecord& record) {
    const auto is_named = [&](const HandIn& hand_in) {
        return name == hand_in.sender.student || name == hand_in.file_name;
    };
    const bool names_a_hand_in = ranges::any_of(record.hand_ins, is_named);
    // A group's work stays for its other members.
    const auto goes = [&](const HandIn& hand_in) {
        return names_a_hand_in
                   ? is_named(hand_in)
                   : goes_by(hand_in, name, people) && people.owners_of(hand_in.sender).people.size() < 2;
    };
    ranges::copy_if(record.hand_ins, std::back_inserter(record.removed), goes);
    if (std::erase_if(record.hand_ins, goes) + std::erase(record.absentees, name) > 0)
        return;
    if (people.find(name))
        record.removed.push_back({.sender = {name, Platform::folder, {{name, {name}}}}});
    else if (ranges::none_of(record.removed, is_named))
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
