#include "mdriver/toolchain/assembly.hpp"

#include "mdriver/support/format.hpp"

#include <utility>

namespace mdriver {
namespace {

using Is = AssemblyItem::Is;

bool is_instruction_prefix(const std::string& word) {
    static const Strings prefixes = words("rep repz repe repnz repne lock notrack");
    return is_one_of(word, prefixes);
}

class AssemblyReader {
public:
    void read_line(std::string_view line) {
        // A directive may hold a string, in which nothing means anything.
        const std::string_view text = trim(line);
        if (text.starts_with('.') && !words(text)[0].ends_with(':') && contains(text, "\"")) {
            items_.push_back({Is::directive, words(text)[0], std::string(line)});
            return;
        }
        for (const std::string& statement : split(text.substr(0, text.find('#')), ';'))
            read_statement(trim(statement));
    }

    std::vector<AssemblyItem> finish() { return std::move(items_); }

private:
    void read_statement(std::string_view text) {
        const Strings parts = words(text);
        if (parts.empty())
            return;
        if (const std::size_t colon = parts[0].find(':'); colon != std::string::npos) {
            items_.push_back({Is::label, parts[0].substr(0, colon), parts[0].substr(0, colon + 1)});
            read_statement(trim(text.substr(colon + 1)));
        } else if (parts[0].starts_with('.') || contains(text, "=")) {
            items_.push_back({Is::directive, parts[0], std::string(text)});
        } else if (parts.size() == 1 && is_instruction_prefix(parts[0])) {
            prefix_ += parts[0] + " ";
        } else {
            items_.push_back({Is::instruction, parts[0], std::exchange(prefix_, "") + std::string(text)});
        }
    }

    std::vector<AssemblyItem> items_;
    std::string prefix_;
};

} // namespace

std::vector<AssemblyItem> read_assembly(std::string_view assembly) {
    AssemblyReader reader;
    for (const std::string& line : split(assembly, '\n'))
        reader.read_line(line);
    return reader.finish();
}

std::string heap_operand(const AssemblyItem& instruction) {
    const std::string& text = instruction.text;
    const std::size_t open = text.find('(');
    const std::size_t close = text.find(')');
    if (open == std::string::npos || close == std::string::npos || close < open ||
        instruction.name.starts_with("lea") || contains(text, "nop") || text.starts_with("rep"))
        return "";
    const std::size_t start = text.find_last_of(" \t,", open) + 1;
    const std::string operand = text.substr(start, close + 1 - start);
    const bool has_numeric_offset = operand.find_first_not_of("-+0123456789") == open - start;
    const bool is_elsewhere = contains(operand, "sp") || contains(operand, "ip") || contains(operand, "mm");
    return has_numeric_offset && !is_elsewhere && contains(operand, "%") ? operand : "";
}

std::string branch_condition(const AssemblyItem& instruction) {
    const std::string& name = instruction.name;
    return name.starts_with('j') && !name.starts_with("jmp") && !name.ends_with("cxz")
               ? split(name, ',')[0].substr(1)
               : "";
}

std::string call_aside(std::string_view argument, std::string_view function) {
    // A function may be using the 128 bytes under the stack pointer.
    return formatted(
        "\tleaq -128(%rsp), %rsp\n\tpushq %rdi\n\t{}\n\tcall {}\n\tpopq %rdi\n\tleaq 128(%rsp), %rsp\n",
        argument, function);
}

} // namespace mdriver
