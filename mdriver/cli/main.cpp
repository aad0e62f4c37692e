#include "mdriver/cli/command.hpp"
#include "mdriver/cli/console.hpp"
#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/support/errors.hpp"

#include "mdriver/support/units.hpp"

#include <algorithm>
#include <csignal>

namespace mdriver {

namespace {

std::string list_commands(const std::string& prefix) {
    Rows rows;
    for (const CommandEntry& entry : commands())
        if (!entry.name.empty() && entry.name.starts_with(prefix))
            rows.push_back({"  mdriver " + entry.name, entry.summary});
    return "Commands, each with its own -h:\n" + format_table(rows, 2);
}

/// -v is a bare flag in the first stock driver, and takes a number in the later ones.
Strings spell_out_verbosity(const Strings& arguments) {
    Strings spelled;
    for (std::size_t at = 0; at < arguments.size(); ++at) {
        const std::string& argument = arguments[at];
        const std::size_t v = argument.find_first_not_of("aACDghlpTV", 1);
        if (is_one_of("--", spelled) || !argument.starts_with('-') || v == std::string::npos ||
            argument[v] != 'v') {
            spelled.push_back(argument);
            continue;
        }
        const bool joined = parse_count(argument.substr(v + 1)).has_value();
        if (!joined &&
            (v + 1 < argument.size() || at + 1 == arguments.size() || !parse_count(arguments[at + 1]))) {
            spelled.push_back(argument);
            continue;
        }
        if (v > 1)
            spelled.push_back(argument.substr(0, v));
        spelled.push_back("--verbosity=" + (joined ? argument.substr(v + 1) : arguments[++at]));
    }
    return spelled;
}

/// Takes the command's words off `arguments`. Null if they only name a group of commands.
const CommandEntry* find_command(Strings& arguments) {
    if (arguments.empty() || arguments[0].starts_with('-'))
        return commands().data();
    Strings names;
    for (const CommandEntry& entry : commands()) {
        const Strings name = words(entry.name);
        if (!name.empty() && name.size() <= arguments.size() &&
            std::equal(name.begin(), name.end(), arguments.begin())) {
            arguments.erase(arguments.begin(), arguments.begin() + std::ssize(name));
            return &entry;
        }
        names.push_back(entry.name);
    }
    const std::string& word = arguments[0];
    if (ranges::any_of(names, [&](const auto& name) { return name.starts_with(word + " "); })) {
        if (const std::string both = arguments.size() > 1 ? word + " " + arguments[1] : "";
            !both.empty() && !arguments[1].starts_with('-'))
            throw InputError(formatted("unknown command {}{}", quote(both), suggestion(both, names)));
        return nullptr;
    }
    const std::string advice = word.ends_with(".c") ? "; name an allocator with --mm"
                               : word.ends_with(".rep") || word.ends_with(".script")
                                   ? "; name a trace with -f"
                                   : suggestion(word, names);
    throw InputError(formatted("unknown command {}{}", quote(word), advice));
}

int dispatch(Strings arguments) {
    if (arguments == Strings{"--version"}) {
        print_out("mdriver " MDRIVER_VERSION "\n");
        return success;
    }
    if (!arguments.empty() && arguments[0] == "help") {
        arguments.erase(arguments.begin());
        arguments.emplace_back("--help");
    }
    const CommandEntry* entry = find_command(arguments);
    if (entry == nullptr) {
        const bool asked = arguments.size() == 2 && is_one_of(arguments[1], {"-h", "--help"});
        (asked ? print_out : print_error)(list_commands(arguments[0] + " "));
        return asked ? success : bad_input;
    }
    const std::unique_ptr<Command> command = entry->make();
    const Usage usage{std::string(trim("mdriver " + entry->name)), entry->summary, entry->examples,
                      entry->name.empty() ? list_commands("") : ""};
    return parse_flags(usage, command->flags(), spell_out_verbosity(arguments)) ? command->run() : success;
}

/// CMU's lab has two more drivers, which are links to this one.
Strings flags_of_program(const fs::path& path) {
    return words(path.filename() == "mdriver-emulate"  ? "--emulate"
                 : path.filename() == "mdriver-uninit" ? "--error uninitialized-read"
                                                       : "");
}

int fail(ExitCode code, const std::exception& error) {
    print_error("mdriver: " + defuse(error.what()) + "\n");
    return code;
}

} // namespace
} // namespace mdriver

int main(int count, char** arguments) {
    using namespace mdriver;
    // A parent that ignores this signal would otherwise take every runner's exit status away.
    std::signal(SIGCHLD, SIG_DFL);
    try {
        Strings given = flags_of_program(count > 0 ? arguments[0] : "");
        given.insert(given.end(), arguments + std::min(count, 1), arguments + count);
        return dispatch(std::move(given));
    } catch (const InputError& error) {
        return fail(bad_input, error);
    } catch (const std::exception& error) {
        return fail(machine_failed, error);
    }
}
