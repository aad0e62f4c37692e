#pragma once

#include "mdriver/grade/decide/adjustments.hpp"
#include "mdriver/roster/people.hpp"

namespace mdriver {

/// The people of a class, whom each hand-in is from, and what the teacher has said of either.
class ClassList {
public:
    /// With nobody on the `roster`, the people are whoever sent something. The record must outlive this.
    ClassList(People roster, const ClassRecord& record);

    /// Throws InputError with the file and line unless each row names one student, and no two the same.
    void require_known(const std::vector<AdjustmentRow>& rows) const;

    const ClassRecord& record;
    People people;
    bool has_roster;
    Strings person_keys;        ///< By person; the same in later runs.
    std::vector<Owners> owners; ///< By hand-in.
    std::vector<Adjustment> of_person;
    std::vector<Adjustment> of_hand_in;
    std::vector<std::optional<std::size_t>> assigned; ///< By person: the hand-in that the teacher gave them.
    std::set<std::size_t> removed;   ///< People whose hand-in was removed. They get no zero for that.
    std::set<std::size_t> withdrawn; ///< People who were removed. A group's hand-in does not count for them.
    Strings warnings;

private:
    struct Target {
        bool is_person;
        std::size_t at;

        auto operator<=>(const Target&) const = default;
    };

    void list_senders();
    void apply_adjustments();
    [[nodiscard]] std::optional<Target> target_of(const std::string& name) const;
    [[nodiscard]] std::optional<std::size_t> hand_in_named(const std::string& name) const;

    std::map<std::string, std::size_t> hand_ins_by_name_;
};

} // namespace mdriver
