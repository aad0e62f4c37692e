#pragma once

#include "mdriver/roster/submission.hpp"

namespace mdriver {

struct Collection {
    std::vector<Submission> submissions; ///< By student.
    Strings ignored;                     ///< Loose files that are nobody's.
};

/// The entries of a folder, an archive or one C file. An archive is unpacked into `scratch`, and `skipped`
/// is left out of a folder. Throws InputError.
Entries read_entries(const fs::path& path, const fs::path& scratch, const fs::path& skipped);

/// Sorts a class's entries by student. `whole` names them if they are one submission and no class.
Collection collect(Entries entries, const std::string& source_name, const std::string& whole);

} // namespace mdriver
