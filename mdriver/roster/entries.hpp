#pragma once

// What a folder or an archive holds, in one form.

#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"

namespace mdriver {

inline constexpr std::uint64_t max_source_size = 4 * MiB;
inline constexpr std::uint64_t max_submission_size = 512 * MiB;
inline constexpr std::size_t max_submission_entries = 20'000;
inline constexpr int max_archive_depth = 3;

/// Deep enough to show whose a file is, below any folders around the class.
inline constexpr std::size_t telling_depth = 8;

/// The path of an entry whose own cannot be read. It is refused, and so holds back the zeros of a class.
inline constexpr const char* unreadable_name = "(unreadable)";

struct Entry {
    Strings path;
    fs::path file; ///< Where its bytes are; empty for a folder, or a file of no use to a grader.
    std::string link;
    std::string problem; ///< Why whoever it belongs to is refused.
    bool is_folder = false;
    std::uint64_t upload = 0; ///< Of two files of one name, the later has the higher number.

    [[nodiscard]] const std::string& name() const { return path.back(); }
};

using Entries = std::vector<Entry>;

/// Everything below `folder`, apart from `skipped`. No link is followed. Throws InputError.
Entries list_entries(const fs::path& folder, const fs::path& skipped = {});

/// Unpacks archives into a folder, under names of its own, within limits on what they hold in all.
class Unpacker {
public:
    Unpacker(fs::path folder, std::uint64_t most_bytes, std::size_t most_entries);

    /// Throws InputError if the archive is damaged or passes a limit.
    Entries unpack(const fs::path& archive);

private:
    void count(std::uint64_t bytes);

    fs::path folder_;
    std::uint64_t most_bytes_;
    std::size_t most_entries_;
    std::uint64_t bytes_ = 0;
    std::size_t entries_ = 0;
};

bool has_source_name(std::string_view name);

/// Whether the allocator may be in a file of this name, if perhaps in a form that we cannot read.
bool could_hold_work(std::string_view name, std::string_view source_name);

/// The start of a small text file that a platform wrote; empty if it cannot be read.
std::string read_note(const fs::path& file);

} // namespace mdriver
