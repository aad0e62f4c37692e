#include "mdriver/grade/journal/merge.hpp"

#include "mdriver/support/digest.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// Canvas numbers files rather than attempts, which orders its exports just as well.
std::uint64_t rank_of(const HandIn& hand_in) {
    return hand_in.receipt.order != 0 ? hand_in.receipt.order
                                      : parse_count(hand_in.receipt.attempt).value_or(0);
}

bool is_latest(const Arrival& arrival) {
    return arrival.role == Arrival::Role::offered || arrival.role == Arrival::Role::insisted;
}

/// Returns whether it was new.
bool add_to_history(const Arrival& arrival, HandIns& hand_ins) {
    HandIn hand_in = arrival.hand_in;
    const auto latest = ranges::find_if(hand_ins.latest, [&](const HandIn& each) {
        return each.sender.platform == hand_in.sender.platform &&
               each.sender.members[0].key() == hand_in.sender.members[0].key();
    });
    if (latest == hand_ins.latest.end())
        return false;
    if (arrival.role == Arrival::Role::time) {
        if (latest->contents == hand_in.contents)
            latest->receipt.submitted = hand_in.receipt.submitted;
        return true;
    }
    hand_in.sender = latest->sender;
    hand_in.file_name = latest->file_name;
    const auto is_this = [&](const HandIn& old) {
        return old.file_name == hand_in.file_name && old.contents == hand_in.contents &&
               old.receipt.submitted == hand_in.receipt.submitted;
    };
    if (is_this(*latest) || ranges::any_of(hand_ins.earlier, is_this))
        return false;
    hand_ins.earlier.push_back(std::move(hand_in));
    return true;
}

class Merger {
public:
    Merger(HandIns& hand_ins, const std::vector<Arrival>& arrivals)
        : known_(hand_ins), stored_(hand_ins.latest.size()) {
        for (const Arrival& arrival : arrivals) {
            if (!is_latest(arrival))
                continue;
            arriving_.insert(arrival.hand_in.sender.key());
            ++arriving_names_[arrival.hand_in.sender.student];
        }
        for (std::size_t at = 0; at < stored_; ++at) {
            by_key_[hand_ins.latest[at].sender.key()] = at;
            by_student_[hand_ins.latest[at].sender.student] = at;
        }
    }

    /// Returns whether it changed anything, or could have kept a namesake from doing so.
    bool take(const Arrival& arrival) {
        HandIn* stored = find_stored(arrival.hand_in.sender);
        if (stored == nullptr) {
            known_.latest.push_back(arrival.hand_in);
            return true;
        }
        const HandIn before = *stored;
        update(*stored, arrival.hand_in, arrival.role == Arrival::Role::insisted);
        return *stored != before || arriving_names_[arrival.hand_in.sender.student] > 1;
    }

    Strings finish() {
        const auto newcomers = std::span(known_.latest).subspan(stored_);
        // A few newcomers came after the last run. If most of the class is new, that run was only a trial.
        for (HandIn& hand_in : newcomers)
            hand_in.came_after = newcomers.size() < stored_ ? known_.last_export : 0;
        tell_namesakes_apart();
        name_files(newcomers);
        ranges::sort(known_.latest, {}, [](const HandIn& hand_in) { return hand_in.sender.student; });
        return std::move(warnings_);
    }

private:
    /// A plain folder stands for the student of its name, on whatever platform.
    HandIn* find_stored(const Sender& sender) {
        if (by_key_.contains(sender.key()))
            return &known_.latest[by_key_[sender.key()]];
        if (!by_student_.contains(sender.student))
            return nullptr;
        HandIn& namesake = known_.latest[by_student_[sender.student]];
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
            hand_in.came_after = known_.last_export;
        for (const std::string& name : stored.named)
            if (!is_one_of(name, hand_in.named))
                hand_in.named.push_back(name);
        known_.earlier.push_back(std::exchange(stored, std::move(hand_in)));
    }

    /// Whether `stored` has already replaced this hand-in, as when an old export is graded again.
    [[nodiscard]] bool was_replaced(const HandIn& hand_in, const HandIn& stored) const {
        return hand_in.origin != stored.origin &&
               rank_of(hand_in) <= (rank_of(stored) != 0 ? rank_of(stored) : UINT64_MAX) &&
               ranges::any_of(known_.earlier, [&](const HandIn& old) {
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
        for (const HandIn& hand_in : known_.latest)
            ++uses[hand_in.sender.student];
        for (std::size_t at = stored_; at < known_.latest.size(); ++at) {
            std::string& student = known_.latest[at].sender.student;
            if (const std::string id = known_.latest[at].sender.members[0].key();
                uses[student] > 1 && id != student)
                student += " (" + id + ")";
            while (!by_student_.emplace(student, at).second)
                student += "+";
        }
    }

    void name_files(std::span<HandIn> newcomers) const {
        std::map<std::string, int> uses;
        for (const HandIn& hand_in : known_.latest)
            ++uses[lowercase(hand_in.file_name.empty() ? file_name_for(hand_in.sender.student, false)
                                                       : hand_in.file_name)];
        for (HandIn& hand_in : newcomers)
            hand_in.file_name = file_name_for(
                hand_in.sender.student, uses[lowercase(file_name_for(hand_in.sender.student, false))] > 1);
    }

    HandIns& known_;
    std::size_t stored_;
    std::set<std::string> arriving_;
    std::map<std::string, int> arriving_names_;
    std::map<std::string, std::size_t> by_key_, by_student_;
    Strings warnings_;
};

} // namespace

Merged merge(const std::vector<Arrival>& arrivals, std::int64_t time, HandIns& hand_ins) {
    Merger merger(hand_ins, arrivals);
    Merged merged;
    for (const Arrival& arrival : arrivals)
        if (is_latest(arrival) && merger.take(arrival))
            merged.news.push_back(arrival);
    merged.warnings = merger.finish();
    for (const Arrival& arrival : arrivals)
        if (!is_latest(arrival) && add_to_history(arrival, hand_ins))
            merged.news.push_back(arrival);
    hand_ins.last_export = std::max(hand_ins.last_export, time);
    return merged;
}

HandIns hand_ins_of(const ClassRecord& record, int last_run) {
    std::map<int, std::pair<std::vector<Arrival>, std::int64_t>> by_run;
    const std::set<int> undone = undone_runs(record);
    for (const Arrival& arrival : record.arrivals)
        by_run[arrival.hand_in.run].first.push_back(arrival);
    for (const Decision& decision : record.journal)
        if (decision.what == What::exported)
            by_run[decision.run].second = static_cast<std::int64_t>(parse_count(decision.basis).value_or(0));
    HandIns hand_ins = record.older_hand_ins;
    for (const auto& [run, brought] : by_run)
        if (run <= last_run && !undone.contains(run))
            merge(brought.first, brought.second, hand_ins);
    return hand_ins;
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
