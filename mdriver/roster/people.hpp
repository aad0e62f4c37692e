#pragma once

#include "mdriver/roster/roster.hpp"

#include <set>

namespace mdriver {

/// Positions among the people of a class.
using Who = std::vector<std::size_t>;

/// Whose a submission is.
struct Owners {
    Who people;
    bool is_groups = false;  ///< It bears a group's name, and no person's.
    bool has_others = false; ///< It may be someone else's too, and nothing says whose.
};

/// The people of a class, found by what exports and teachers call them. A search gives nobody unless one
/// person alone fits.
class People {
public:
    /// A larger "group" is more likely a section, so it gives nobody another's grade.
    static constexpr std::size_t largest_team = 6;

    People() = default;
    explicit People(const std::vector<Student>& students);

    /// Adds what another list says of the same people, and those whom only it has.
    void merge(const std::vector<Student>& others);
    void add(const Student& student);

    [[nodiscard]] const std::vector<Student>& all() const { return students_; }

    /// By a login, an address, an id or a full name.
    [[nodiscard]] std::optional<std::size_t> find(const std::string& text) const;
    [[nodiscard]] std::optional<std::size_t> find(const Person& person) const;

    /// Everyone whom `text` could mean.
    [[nodiscard]] Who candidates(const std::string& text) const;

    [[nodiscard]] Owners owners_of(const Sender& sender) const;

    /// The person's group, with them in it; empty if they have none.
    [[nodiscard]] Who group_of(std::size_t person) const;
    [[nodiscard]] Who in_group_named(const std::string& name) const;

private:
    using Index = std::map<std::string, std::set<std::size_t>>;

    void enter(std::size_t person);
    [[nodiscard]] Who with_login(const std::string& login) const;
    [[nodiscard]] Who with_name(const std::string& name) const;
    [[nodiscard]] std::optional<std::size_t> with_id(const std::string& id, Platform platform) const;
    [[nodiscard]] Owners owners_on_canvas(const Person& label) const;
    [[nodiscard]] Owners owners_on_moodle(const Person& label) const;
    [[nodiscard]] Owners owners_by_label(const Person& label) const;

    std::vector<Student> students_;
    Index by_id_, by_login_, by_mailbox_, by_name_, by_group_, by_group_label_;
    Platform id_platform_ = Platform::folder;
};

} // namespace mdriver
