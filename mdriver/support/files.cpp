#include "mdriver/support/files.hpp"

#include "mdriver/support/decode.hpp"
#include "mdriver/support/errors.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace mdriver {
namespace {

fs::path temporary_folder() {
    const char* named = std::getenv("TMPDIR");
    return named != nullptr && is_folder(named) ? named : "/tmp";
}

/// Renaming onto a device, a pipe or a link would replace it rather than write to it.
bool is_special(const fs::path& path) {
    struct stat status {};
    return lstat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
}

} // namespace

void Descriptor::close() {
    if (number_ >= 0)
        ::close(std::exchange(number_, -1));
}

ScratchFolder::ScratchFolder() : ScratchFolder(temporary_folder()) {}

ScratchFolder::ScratchFolder(const fs::path& parent) {
    std::string name = fs::absolute(parent / "mdriver-XXXXXX");
    if (mkdtemp(name.data()) == nullptr)
        throw MachineError(with_reason("cannot make a folder in " + parent.string()));
    path_ = name;
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

bool is_file(const fs::path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored);
}

bool is_folder(const fs::path& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored);
}

std::vector<fs::path> list_folder(const fs::path& folder) {
    std::vector<fs::path> paths;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
        paths.push_back(entry->path());
    ranges::sort(paths);
    return paths;
}

InputFile::InputFile(const fs::path& path)
    : path_(path), descriptor_(open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status {};
    if (!descriptor_ || fstat(descriptor_.get(), &status) != 0)
        throw InputError(with_reason("cannot open " + path.string()));
    size_ = S_ISREG(status.st_mode) ? static_cast<std::uint64_t>(status.st_size) : 0;
    buffer_.resize(64 * KiB);
}

std::string_view InputFile::read() {
    std::size_t filled = 0;
    while (filled < buffer_.size()) {
        const ssize_t count = ::read(descriptor_.get(), buffer_.data() + filled, buffer_.size() - filled);
        if (count == 0)
            break;
        if (count > 0)
            filled += static_cast<std::size_t>(count);
        else if (errno != EINTR)
            throw InputError(with_reason("cannot read " + path_.string()));
    }
    return {buffer_.data(), filled};
}

std::string read_file(const fs::path& path, std::uint64_t limit) {
    InputFile file(path);
    std::string bytes;
    for (std::string_view piece = file.read(); !piece.empty(); piece = file.read()) {
        if (std::max<std::uint64_t>(file.size(), bytes.size() + piece.size()) > limit)
            throw InputError(
                formatted("{} is larger than the limit of {}", path.string(), format_size(limit)));
        bytes += piece;
    }
    return bytes;
}

std::string read_text(const fs::path& path) {
    return decode_text(read_file(path));
}

bool write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = write(descriptor, bytes.data(), bytes.size());
        if (count >= 0)
            bytes.remove_prefix(static_cast<std::size_t>(count));
        else if (errno != EINTR)
            return false;
    }
    return true;
}

void write_file(const fs::path& path, std::string_view bytes, bool executable) {
    std::error_code ignored;
    fs::create_directories(path.parent_path(), ignored);
    const bool in_place = is_special(path);
    const fs::path written = in_place ? path : path.parent_path() / formatted(".mdriver-{}.part", gettid());
    const Descriptor file(
        open(written.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, executable ? 0777 : 0666));
    if (file && write_all(file.get(), bytes) && (in_place || rename(written.c_str(), path.c_str()) == 0))
        return;
    const std::string reason = with_reason("cannot write " + path.string());
    if (!in_place)
        unlink(written.c_str());
    throw MachineError(reason);
}

void require_writable(const fs::path& path) {
    if (is_folder(path))
        throw InputError(with_reason("cannot write " + path.string(), EISDIR));
    const fs::path examined = is_special(path) ? path : fs::absolute(path).parent_path() / ".";
    if (access(examined.c_str(), W_OK) != 0)
        throw InputError(with_reason("cannot write " + path.string()));
}

} // namespace mdriver
