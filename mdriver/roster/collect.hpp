#pragma once

#include "mdriver/roster/submission.hpp"

namespace mdriver {

struct Collection {
    std::vector<Submission> submissions;
    Strings ignored; ///< Loose files that are nobody's.
};

/// The entries of a folder, an archive or one C file. An archive is unpacked into `scratch`, and `skipped`
/// is left out of a folder. Throws InputError.
Entries read_entries(const fs::path& path, const fs::path& scratch, const fs::path& skipped);

/// Sorts the entries of `origin` by sender. The logins and students that are `known` settle what the export
/// alone cannot, as when it holds only one student. Throws InputError.
Collection collect(Entries entries, const fs::path& origin, const std::string& source_name,
                   const Strings& known = {});

} // namespace mdriver
