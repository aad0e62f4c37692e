#pragma once

#include "mdriver/grade/decide/adjustments.hpp"
#include "mdriver/grade/decide/lists.hpp"

namespace mdriver {

/// The people of a class, its hand-ins and whom each is from, after all removals.
class ClassList {
public:
    /// Where nobody is listed, the people are whoever sent something, and the `absentees`.
    ClassList(Listed lists, HandIns all, Decisions in_force, const Strings& absentees = {});

    /// What a teacher can mean by a name. It can be both a person's and their hand-in's.
    struct Target {
        Who people; ///< One person, or the members of a group.
        std::optional<std::size_t> hand_in;
        bool is_group = false;

        [[nodiscard]] bool is_known() const { return !people.empty() || hand_in; }
    };
    [[nodiscard]] Target target_of(const std::string& name) const;

    /// The one person whom the name stands for, as theirs or as that of a hand-in that only they sent.
    [[nodiscard]] std::optional<std::size_t> person_named(const std::string& name) const;

    [[nodiscard]] bool may_share(std::size_t person, std::size_t hand_in) const;

    /// A name that stands for this person and no other.
    [[nodiscard]] std::string sure_name(std::size_t person) const;

    /// The same text for two names of the same people.
    [[nodiscard]] std::string meaning_of(const std::string& name) const;

    /// Throws InputError with the file and line unless each row that `is_new` names someone, and no two rows
    /// the same.
    void require_known(const std::vector<AdjustmentRow>& rows, const Decisions& is_new) const;

    /// What `--remove` means by the name. Throws InputError.
    [[nodiscard]] Decision removal_of(const std::string& name) const;
    /// Takes back the removals that reach the name.
    [[nodiscard]] Decisions return_of(const std::string& name) const;

    /// Where a person stands after `--remove`.
    struct Removal {
        std::optional<Decision> by;
        bool is_dropped = false;   ///< No hand-in counts for them. Otherwise only theirs was taken out.
        bool has_lapsed = false;   ///< They have handed in since.
        bool is_confirmed = false; ///< They were removed twice.
        std::string shared;        ///< A hand-in that was taken out, and that they may have had a part in.
    };

    Decisions decisions;
    Listed listed;
    const People& people = listed.people;
    bool has_roster;
    Strings person_keys; ///< By person; the same in later runs.
    std::vector<HandIn> hand_ins, earlier, removed;
    std::int64_t last_export;
    std::vector<Owners> owners;                       ///< By hand-in.
    std::vector<Removal> removals;                    ///< By person.
    std::vector<std::optional<std::size_t>> assigned; ///< By person: the hand-in that the teacher gave them.
    std::vector<int> assigned_in;                     ///< By person: the run that did so.

    ClassList(const ClassList&) = delete;
    ClassList& operator=(const ClassList&) = delete;

private:
    void list_senders(const Strings& absentees);
    void index_hand_ins();
    void apply_removals();
    void note_removal(const Decision& decision, std::vector<bool>& is_out);
    [[nodiscard]] Who sharers_of(std::size_t hand_in) const;
    [[nodiscard]] std::optional<std::size_t> hand_in_named(const std::string& name) const;

    std::map<std::string, std::size_t> hand_ins_by_name_;
    std::map<std::string, Who> owners_of_removed_; ///< By the hand-in's name.
};

} // namespace mdriver
