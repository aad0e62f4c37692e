// The man page and the shells' completions, made from the commands' own flags.

#include "mdriver/cli/command.hpp"
#include "mdriver/cli/console.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

std::string roff(std::string_view text) {
    return "\\&" + replace_all(replace_all(text, "\\", "\\e"), "-", "\\-");
}

std::string man_page() {
    std::string text = ".TH MDRIVER 1 \"\" \"mdriver " MDRIVER_VERSION
                       "\"\n.SH NAME\nmdriver \\- driver and grader for the CS:APP malloc lab\n"
                       ".SH SYNOPSIS\n.B mdriver\n[\\fICOMMAND\\fR] [\\fIFLAGS\\fR]\n.SH COMMANDS\n";
    for (const CommandEntry& entry : commands()) {
        text += formatted(".SS mdriver {}\n{}.\n", entry.name, roff(entry.summary));
        const auto command = entry.make();
        for (const Flag& flag : command->flags())
            text += formatted(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}.\n",
                              flag.names.starts_with('-') ? roff(replace_all(flag.names, ",", ", ")) : "",
                              roff(flag.value), roff(flag.help));
    }
    return text + ".SH EXIT STATUS\n0 if every trace is valid, 1 if the allocator failed or did not build, 2 "
                  "for a bad flag, trace or\n"
                  "setting, and 3 if the driver or the machine failed.\n.SH SEE ALSO\nThe manual, in "
                  "share/doc/mdriver.\n";
}

/// The words that may follow `mdriver PREFIX`, apart from flags.
Strings next_words(const std::string& prefix) {
    Strings next;
    for (const CommandEntry& entry : commands())
        if (entry.name.size() > prefix.size() && entry.name.starts_with(prefix))
            if (const std::string word = words(entry.name.substr(prefix.size()))[0]; !is_one_of(word, next))
                next.push_back(word);
    return next;
}

std::string bash_completion() {
    std::string cases;
    for (const CommandEntry& entry : commands()) {
        Strings flags{"--help"};
        Strings operands = entry.name.empty() ? next_words("") : Strings();
        std::string values;
        const auto command = entry.make();
        for (const Flag& flag : command->flags()) {
            const bool is_operand = !flag.names.starts_with('-');
            const Strings choices = flag.value == lowercase(flag.value) ? split(flag.value, '|') : Strings();
            append(is_operand ? operands : flags, is_operand ? choices : split(flag.names, ','));
            if (!is_operand && !flag.value.empty())
                values += formatted("        {}) words='{}' ;;\n", replace_all(flag.names, ",", "|"),
                                    join(choices, " "));
        }
        cases.insert(
            0,
            formatted(
                "    '{}'*)\n        flags='{}' words='{}'\n        case $previous in\n{}        esac ;;\n",
                entry.name.empty() ? "" : entry.name + " ", join(flags, " "), join(operands, " "), values));
    }
    return formatted(R"(_mdriver() {{
    local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} flags words
    case "${{COMP_WORDS[*]:1:COMP_CWORD-1}} " in
    'trace ') words='{}' ;;
{}    esac
    [[ $current == -* ]] && words=$flags
    COMPREPLY=($(compgen -W "$words" -- "$current"))
}}
complete -o default -F _mdriver mdriver
)",
                     join(next_words("trace "), " "), cases);
}

std::string zsh_completion() {
    return "#compdef mdriver\nautoload -U +X bashcompinit && bashcompinit\n" +
           replace_all(bash_completion(), "_mdriver", "_mdriver_words");
}

class Manual final : public Command {
public:
    Flags flags() override { return {{"form", &form_, "man|bash|zsh", "What to print", true}}; }

    int run() override {
        print_out(form_ == "man" ? man_page() : form_ == "bash" ? bash_completion() : zsh_completion());
        return success;
    }

private:
    std::string form_;
};

} // namespace

const CommandEntry manual_command{
    "manual",
    "Print the man page, or a shell's completions",
    make<Manual>,
    {{"mdriver manual man > mdriver.1", "Write the man page"},
     {"mdriver manual bash > mdriver.bash", "Write completions for bash to source"}}};

} // namespace mdriver
