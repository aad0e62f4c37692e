#pragma once

#include "mdriver/roster/submission.hpp"

namespace mdriver {

/// What is known of a class. It settles what an export alone cannot, as when that holds only one student.
struct Known {
    Strings labels; ///< Logins, and what earlier exports called the students.
    Strings names;
    Strings groups;       ///< Of a PrairieLearn gradebook.
    std::string question; ///< Likewise.
};

struct Collection {
    std::vector<Submission> submissions;
    Strings ignored; ///< Loose files that are nobody's.
};

/// The entries of a folder, an archive or one C file. An archive is unpacked into `scratch`, and `skipped`
/// is left out of a folder. Throws InputError.
Entries read_entries(const fs::path& path, const fs::path& scratch, const fs::path& skipped);

/// Sorts the entries of `origin` by sender. Throws InputError.
Collection collect(Entries entries, const fs::path& origin, const std::string& source_name,
                   const Known& known = {});

} // namespace mdriver
