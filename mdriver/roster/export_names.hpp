#pragma once

#include "mdriver/roster/submission.hpp"

#include <optional>

namespace mdriver {

/// What a platform wrote into the name of a student's file or folder.
struct ExportName {
    Platform platform = Platform::folder;
    std::string student;
    std::string id;
    std::string file; ///< The student's own name for it; empty for a folder or a receipt.
    std::uint64_t attempt = 0;
    std::string submitted;
    bool late = false;
};

/// Nothing unless the name is in some platform's form.
std::optional<ExportName> read_export_name(const std::string& name, const std::string& source_name);

} // namespace mdriver
