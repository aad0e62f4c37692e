#include "mdriver/sandbox/landlock.hpp"

#include "mdriver/support/errors.hpp"

#include <fcntl.h>
#include <linux/landlock.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace mdriver {
namespace {

constexpr std::uint64_t to_read =
    LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR;
constexpr std::uint64_t to_truncate = 1 << 14; // Older headers lack it.
constexpr std::uint64_t to_write = LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_MAKE_REG |
                                   LANDLOCK_ACCESS_FS_REMOVE_FILE | to_truncate;
constexpr std::uint64_t for_files =
    LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_WRITE_FILE | to_truncate;

long version() {
    static const long number =
        syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
    return number;
}

/// Every right over files that this kernel can withhold.
std::uint64_t known_rights() {
    return (std::uint64_t{1} << (version() >= 3 ? 15 : version() == 2 ? 14 : 13)) - 1;
}

void allow(const Descriptor& ruleset, const fs::path& path, std::uint64_t rights) {
    const Descriptor place(open(path.c_str(), O_PATH | O_CLOEXEC));
    if (!place)
        return;
    const landlock_path_beneath_attr rule{rights & known_rights() & (is_folder(path) ? rights : for_files),
                                          place.get()};
    if (syscall(SYS_landlock_add_rule, ruleset.get(), LANDLOCK_RULE_PATH_BENEATH, &rule, 0) != 0)
        throw MachineError(with_reason("cannot let the sandbox use " + path.string()));
}

} // namespace

bool has_landlock() {
    return version() > 0;
}

Descriptor landlock_ruleset(const std::vector<fs::path>& readable, const fs::path& writable) {
    if (!has_landlock())
        return {};
    const landlock_ruleset_attr handled{known_rights()};
    Descriptor ruleset(static_cast<int>(syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0)));
    if (!ruleset)
        throw MachineError(with_reason("cannot make the sandbox's rules for files"));
    // Not all of /usr, where a course may keep files of its own.
    for (const char* system : {"/bin", "/lib", "/lib64", "/usr/bin", "/usr/lib", "/usr/lib64", "/usr/libexec",
                               "/usr/include", "/usr/local/include", "/usr/local/lib", "/etc/ld.so.cache"})
        allow(ruleset, system, to_read);
    for (const fs::path& path : readable)
        allow(ruleset, path, to_read);
    allow(ruleset, "/dev/null", to_read | to_write);
    allow(ruleset, writable, to_read | to_write);
    return ruleset;
}

bool enter_landlock(const Descriptor& ruleset) {
    return syscall(SYS_landlock_restrict_self, ruleset.get(), 0) == 0;
}

} // namespace mdriver
