#pragma once

#include "mdriver/cli/flags.hpp"

#include <memory>

namespace mdriver {

enum ExitCode : int { success = 0, allocator_failed = 1, bad_input = 2, machine_failed = 3 };

class Command {
public:
    virtual ~Command() = default;

    /// Bound to this command's own fields.
    virtual Flags flags() = 0;
    virtual int run() = 0;
};

struct CommandEntry {
    std::string name; ///< Its words after `mdriver`.
    std::string summary;
    std::unique_ptr<Command> (*make)();
    std::vector<Example> examples;
};

template <class Some>
std::unique_ptr<Command> make() {
    return std::make_unique<Some>();
}

// Each is defined in its command's file.
extern const CommandEntry score_command, explain_command, compare_command, list_command, blocks_command,
    view_command, shrink_command, debug_command, init_command, grade_command, package_command,
    trace_record_command, trace_import_command, trace_generate_command, trace_stats_command,
    trace_check_command, trace_twin_command, manual_command;

/// In the order of the help. The first has no name.
inline const std::vector<CommandEntry>& commands() {
    static const std::vector all{score_command,        explain_command,        compare_command,
                                 list_command,         blocks_command,         view_command,
                                 shrink_command,       debug_command,          init_command,
                                 grade_command,        package_command,        trace_record_command,
                                 trace_import_command, trace_generate_command, trace_stats_command,
                                 trace_check_command,  trace_twin_command,     manual_command};
    return all;
}

} // namespace mdriver
