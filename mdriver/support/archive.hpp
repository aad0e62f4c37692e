#pragma once

#include "mdriver/support/files.hpp"

#include <functional>
#include <optional>

struct archive;

namespace mdriver {

bool has_archive_name(std::string_view name);

/// Reads a zip, tar or 7z file an entry at a time. It never makes a file by an entry's name.
class ArchiveReader {
public:
    struct Header {
        std::string path;
        std::uint64_t size = 0; ///< As declared.
        bool is_folder = false;
        std::optional<std::string> link; ///< Its target, from its own folder.
    };

    explicit ArchiveReader(const fs::path& path);
    ArchiveReader(const ArchiveReader&) = delete;
    ArchiveReader& operator=(const ArchiveReader&) = delete;
    ~ArchiveReader();

    /// Nothing at the end. Throws InputError if the archive is damaged.
    std::optional<Header> next();

    /// Copies the current entry and returns its size. Throws InputError if it is damaged or above `limit`.
    std::uint64_t copy_to(const fs::path& file, std::uint64_t limit);

private:
    [[noreturn]] void refuse() const;

    archive* archive_;
    bool open_ = false;
};

/// Calls `use` with each piece of a file that gzip, zstd, xz or bzip2 may have compressed. Throws InputError.
void read_decompressed(const fs::path& path, const std::function<void(std::string_view)>& use);

struct ArchivedFile {
    std::string path;
    std::string bytes;
    bool executable = false;
};

enum class ArchiveFormat : std::uint8_t { zip, tar };

/// The same files always give the same bytes.
std::string make_archive(const std::vector<ArchivedFile>& files, ArchiveFormat format);

} // namespace mdriver
