#pragma once

#include "mdriver/sandbox/confinement.hpp"
#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"

#include <sys/types.h>

#include <optional>

namespace mdriver {

/// How to start a program. Its input is empty, and it has no terminal.
struct Launch {
    Strings command; ///< The first is a path, or a name to look for in PATH.
    fs::path folder; ///< Empty for the driver's own.
    Strings environment;
    std::vector<int> descriptors; ///< They become 3, 4 and so on. It gets no others.
    bool fixed_addresses = false; ///< So that a fault that depends on an address happens every time.
    std::optional<Confinement> confinement;
};

/// A child process and its descendants, all killed at the end of the scope. It must stay on one thread.
class Process {
public:
    /// Throws MachineError.
    explicit Process(const Launch& launch);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    [[nodiscard]] pid_t id() const { return id_; }

    /// Where its standard output and error arrive. Reads do not block.
    [[nodiscard]] int output() const { return output_.get(); }

    [[nodiscard]] bool has_ended() const;

    /// Kills what is left of it, and returns its status as `waitpid` gives it.
    int finish();

private:
    pid_t id_ = -1;
    Descriptor output_;
    std::optional<int> status_;
};

/// Runs a program with the user's own terminal and descriptors, and leaves Ctrl-C to it. Returns its status
/// as `waitpid` gives it. Throws InputError if it cannot be started.
int run_in_foreground(const Strings& command, const Strings& environment);

/// Whether a debugger could read a child's registers. It cannot under emulation, or where ptrace is refused.
bool can_trace_children();

/// Empty if there is no such program.
fs::path find_program(const std::string& name);

/// The driver's own environment, as NAME=VALUE.
Strings current_environment();

} // namespace mdriver
