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

/// The first has no name.
const std::vector<CommandEntry>& commands();

std::unique_ptr<Command> score_command();
std::unique_ptr<Command> explain_command();
std::unique_ptr<Command> compare_command();
std::unique_ptr<Command> list_command();
std::unique_ptr<Command> blocks_command();
std::unique_ptr<Command> view_command();
std::unique_ptr<Command> shrink_command();
std::unique_ptr<Command> debug_command();
std::unique_ptr<Command> grade_command();
std::unique_ptr<Command> init_command();
std::unique_ptr<Command> package_command();
std::unique_ptr<Command> manual_command();
std::unique_ptr<Command> trace_record_command();
std::unique_ptr<Command> trace_import_command();
std::unique_ptr<Command> trace_generate_command();
std::unique_ptr<Command> trace_stats_command();
std::unique_ptr<Command> trace_check_command();
std::unique_ptr<Command> trace_twin_command();

} // namespace mdriver
