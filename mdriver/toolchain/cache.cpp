#include "mdriver/toolchain/cache.hpp"

#include "mdriver/support/digest.hpp"
#include "mdriver/support/embedded.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <mutex>

namespace mdriver {

namespace embedded {
EmbeddedFiles headers();
EmbeddedFiles runners();
} // namespace embedded

namespace {

constexpr std::size_t kept_versions = 16;

fs::path preferred_folder() {
    for (const auto& [variable, below] :
         {std::pair{"MDRIVER_CACHE", ""}, {"XDG_CACHE_HOME", "mdriver"}, {"HOME", ".cache/mdriver"}})
        if (const char* value = std::getenv(variable); value != nullptr && *value != '\0')
            return fs::absolute(value) / below;
    return {};
}

/// A home that is full, read-only or mounted without the right to run programs is common on course servers.
bool is_usable(const fs::path& folder) {
    std::error_code ignored;
    fs::create_directories(folder, ignored);
    struct statvfs volume {};
    return access(folder.c_str(), W_OK | X_OK) == 0 && statvfs(folder.c_str(), &volume) == 0 &&
           (volume.f_flag & ST_NOEXEC) == 0 && volume.f_bavail * volume.f_frsize > 32 * MiB;
}

fs::path choose_folder() {
    if (fs::path folder = preferred_folder(); !folder.empty() && is_usable(folder))
        return folder;
    static const ScratchFolder scratch;
    return scratch.path();
}

void unpack(const fs::path& path, std::string_view contents, bool executable) {
    std::error_code ignored;
    if (fs::file_size(path, ignored) != contents.size())
        write_file(path, contents, executable);
}

/// A folder for one version of the embedded files.
fs::path folder_for(const Digest& digest) {
    const fs::path versions = cache_folder() / "runners";
    fs::path folder = versions / digest.hex();
    if (!is_folder(folder))
        prune(versions, kept_versions);
    touch(folder);
    return folder;
}

fs::path unpack_toolkit() {
    const std::string_view runner = find_embedded(embedded::runners(), "runner.o").value();
    Digest digest;
    for (const EmbeddedFile& file : embedded::headers())
        digest.add(file.name).add(file.contents);
    fs::path folder = folder_for(digest.add(runner));
    for (const EmbeddedFile& file : embedded::headers())
        unpack(folder / "headers" / file.name, file.contents, false);
    unpack(folder / "runner.o", runner, false);
    return folder;
}

} // namespace

const fs::path& cache_folder() {
    static const fs::path folder = choose_folder();
    return folder;
}

void use_cache_folder(const fs::path& folder) {
    setenv("MDRIVER_CACHE", folder.c_str(), 1);
}

const fs::path& toolkit_folder() {
    static const fs::path folder = unpack_toolkit();
    return folder;
}

fs::path built_in_runner(std::string_view name) {
    static std::mutex mutex;
    static std::map<std::string, fs::path> unpacked;
    const std::lock_guard lock(mutex);
    const std::string_view contents = find_embedded(embedded::runners(), name).value_or("");
    fs::path& path = unpacked[std::string(name)];
    if (contents.empty() || !path.empty())
        return path;
    path = folder_for(Digest().add(contents)) / name;
    unpack(path, contents, true);
    return path;
}

void touch(const fs::path& entry) {
    utimensat(AT_FDCWD, entry.c_str(), nullptr, 0);
}

void prune(const fs::path& folder, std::size_t kept) {
    std::error_code ignored;
    std::vector<std::pair<fs::file_time_type, fs::path>> entries;
    for (const fs::path& path : list_folder(folder))
        entries.emplace_back(fs::last_write_time(path, ignored), path);
    std::sort(entries.rbegin(), entries.rend());
    // A recent entry may belong to a run that is still going.
    const auto recent = fs::file_time_type::clock::now() - std::chrono::hours(1);
    for (std::size_t at = kept; at < entries.size(); ++at)
        if (entries[at].first < recent)
            fs::remove_all(entries[at].second, ignored);
}

} // namespace mdriver
