#pragma once

#include "mdriver/roster/submission.hpp"

#include <map>

namespace mdriver {

struct GradescopeRecord {
    std::vector<Person> submitters;
    std::string created_at;
};

/// submission_metadata.yml, by the name of each submission's folder. Throws InputError.
std::map<std::string, GradescopeRecord> read_gradescope_metadata(const fs::path& path);

} // namespace mdriver
