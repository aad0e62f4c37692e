#pragma once

#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"

#include <linux/filter.h>

#include <span>

namespace mdriver {

using Filter = std::span<const sock_filter>;

/// What a child may touch. It gets whichever of these protections the kernel has.
struct Confinement {
    std::vector<fs::path> readable; ///< Beyond the system's programs, libraries and headers.
    fs::path writable;
    std::uint64_t address_space = 0;
    double cpu_seconds = 0;
    bool may_start_processes = false;
};

struct Protection {
    std::string name;
    bool active;
    std::string without; ///< What a submission could do if it is not.
};

/// What this kernel offers.
const std::vector<Protection>& protections();

/// A confinement made ready beforehand, since a child may not allocate between vfork and exec.
class Cell {
public:
    /// Throws MachineError.
    explicit Cell(const Confinement& confinement);

    /// Confines the calling process for good. Returns false, with `errno` set, on failure.
    [[nodiscard]] bool enter() const;

private:
    const Confinement& confinement_;
    Descriptor ruleset_;
    Filter filter_;
};

/// Whether children run as another user, who can read none of `secrets` and write none of `results`.
bool is_closed_to_children(const std::vector<fs::path>& secrets, const std::vector<fs::path>& results);

/// Under root, children run as an unprivileged user. This gives them a folder and all that is in it.
void hand_over(const fs::path& folder);

} // namespace mdriver
