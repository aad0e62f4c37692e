#pragma once

#include "mdriver/support/units.hpp"

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mdriver {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

/// Owns a file descriptor.
class Descriptor {
public:
    Descriptor() = default;
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() { close(); }

    [[nodiscard]] int get() const { return number_; }
    explicit operator bool() const { return number_ >= 0; }
    void close();

private:
    int number_ = -1;
};

/// A new folder, removed with its contents at the end of the scope.
class ScratchFolder {
public:
    /// In the system's temporary folder.
    ScratchFolder();
    explicit ScratchFolder(const fs::path& parent);
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    [[nodiscard]] const fs::path& path() const { return path_; }

private:
    fs::path path_;
};

// These answer false or nothing, rather than throw, where a path cannot be examined.
bool is_file(const fs::path& path);
bool is_folder(const fs::path& path);
std::vector<fs::path> list_folder(const fs::path& folder); ///< In name order.

/// Reads a user's file in pieces. Throws InputError.
class InputFile {
public:
    explicit InputFile(const fs::path& path);

    /// The next piece, valid until the next call; empty at the end.
    std::string_view read();

    /// 0 for a pipe.
    [[nodiscard]] std::uint64_t size() const { return size_; }

private:
    fs::path path_;
    Descriptor descriptor_;
    std::uint64_t size_ = 0;
    std::string buffer_;
};

/// Throws InputError if the file cannot be read or is larger than `limit`.
std::string read_file(const fs::path& path, std::uint64_t limit = 16 * MiB);

/// `read_file`, as UTF-8 with `\n` line ends.
std::string read_text(const fs::path& path);

/// Writes all of `bytes`, or returns false with `errno` set.
bool write_all(int descriptor, std::string_view bytes);

/// Makes the folders that it needs, and replaces a regular file in one step, so that a reader never sees
/// half of it. Throws MachineError.
void write_file(const fs::path& path, std::string_view bytes, bool executable = false);

/// Throws InputError if `write_file` would be refused, so that a long run need not end that way.
void require_writable(const fs::path& path);

} // namespace mdriver
