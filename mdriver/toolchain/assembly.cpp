#include "mdriver/toolchain/assembly.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/support/units.hpp"

#include <utility>

namespace mdriver {
namespace {

using Is = AssemblyItem::Is;

constexpr std::string_view name_characters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.$@";

bool is_name_character(char letter) {
    return letter < 0 || name_characters.find(letter) != not_found;
}

bool is_symbol(std::string_view text) {
    return !text.empty() && text != "." && text[0] != '$' && (text[0] < '0' || text[0] > '9') &&
           ranges::all_of(text, is_name_character);
}

/// Cuts at the separators that are outside quotes and brackets. A comment runs to the end of the text.
Strings split_outside(std::string_view text, char separator) {
    Strings parts(1);
    bool in_quotes = false;
    int depth = 0;
    for (std::size_t at = 0; at < text.size() && (in_quotes || text[at] != '#'); ++at) {
        if (!in_quotes && text[at] == separator && (depth == 0 || separator == ';')) {
            parts.emplace_back();
            continue;
        }
        parts.back() += text[at];
        if (in_quotes && text[at] == '\\' && at + 1 < text.size())
            parts.back() += text[++at];
        else if (text[at] == '"')
            in_quotes = !in_quotes;
        else if (!in_quotes)
            depth += (text[at] == '(') - (text[at] == ')');
    }
    for (std::string& part : parts)
        part = trim(part);
    return parts;
}

/// Whether the assembler might see a comment or a string where we do not, or the reverse.
bool has_odd_characters(std::string_view text) {
    bool in_quotes = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (in_quotes && text[at] == '\\')
            ++at;
        else if (text[at] == '"')
            in_quotes = !in_quotes;
        else if (!in_quotes && (contains("/\\'", text.substr(at, 1)) ||
                                (text[at] >= 0 && text[at] < ' ' && text[at] != '\t')))
            return true;
    }
    return in_quotes;
}

Operand read_operand(const std::string& written) {
    Operand operand{join(words(written), "")};
    operand.is_indirect = operand.text.starts_with('*');
    operand.text.erase(0, operand.is_indirect ? 1 : 0);
    const std::string& text = operand.text;
    const std::size_t start = text.starts_with('%') ? text.find(':') + 1 : 0;
    operand.segment = lowercase(text.substr(0, start));
    const std::size_t open = std::min(text.find("(%"), text.find("(,"));
    if (open == not_found || open < start)
        return operand;
    Strings registers = split(lowercase(text.substr(open + 1, text.find(')', open) - open - 1)), ',');
    registers.resize(2);
    operand.displacement = text.substr(start, open - start);
    operand.base = registers[0];
    operand.index = registers[1];
    return operand;
}

/// A direct jump must go to a label, and not to a place between two of them.
bool has_plain_target(const AssemblyItem& jump) {
    if (jump.operands.size() != 1)
        return false;
    const std::string& target = jump.operands[0].text;
    const bool is_numbered =
        (target.ends_with('f') || target.ends_with('b')) && parse_count(target.substr(0, target.size() - 1));
    return jump.operands[0].is_indirect || is_numbered ||
           (is_symbol(target) && !is_debug_label(target) && !target.starts_with(".LC"));
}

class AssemblyReader {
public:
    void read_statement(std::string_view text) {
        if (text.empty())
            return;
        const auto length =
            static_cast<std::size_t>(ranges::find_if_not(text, is_name_character) - text.begin());
        const std::string name(text.substr(0, length));
        const std::string_view rest = trim(text.substr(length));
        if (rest.starts_with(':')) {
            add({Is::label, name, name + ":"}, !name.empty());
            return read_statement(trim(rest.substr(1)));
        }
        if (name.starts_with('.') || rest.starts_with('='))
            return add({Is::directive, name, std::string(text)},
                       takes_directive(name, split_outside(rest, ',')));
        if (is_one_of(lowercase(name),
                      {"rep", "repz", "repe", "repnz", "repne", "lock", "notrack", "addr32"})) {
            prefixes_.push_back(lowercase(name));
            return read_statement(rest);
        }
        read_instruction(lowercase(name), rest);
    }

    Assembly finish() { return std::move(assembly_); }

private:
    void read_instruction(const std::string& name, std::string_view operands) {
        AssemblyItem item{Is::instruction, name, "", std::exchange(prefixes_, {})};
        for (const std::string& prefix : item.prefixes)
            item.text += prefix + " ";
        item.text += formatted("{} {}", name, operands);
        for (const std::string& operand : operands.empty() ? Strings() : split_outside(operands, ','))
            item.operands.push_back(read_operand(operand));
        // A prefix that we do not know looks like an instruction, and changes the one after it.
        const bool may_be_prefix =
            name.size() < 2 || name.starts_with("rex") ||
            is_one_of(name, {"cs", "ds", "es", "fs", "gs", "ss", "ht", "hnt", "bnd", "word", "dword", "aword",
                             "adword", "data16", "data32", "addr16", "xacquire", "xrelease"});
        const bool is_plain = !may_be_prefix && !contains(name, ".") &&
                              (!(item.is_jump() || item.is_call()) || has_plain_target(item));
        add(std::move(item), is_plain);
    }

    bool takes_directive(const std::string& name, const Strings& arguments) {
        static const Strings harmless = words(".file .loc .globl .global .local .weak .hidden .protected "
                                              ".type .size .comm .lcomm .ident .addrsig .addrsig_sym");
        static const Strings data =
            words(".byte .value .short .word .2byte .long .int .4byte .quad .8byte .octa .zero .space .skip "
                  ".string .ascii .asciz .base64 .uleb128 .sleb128 .float .double");
        if (is_one_of(name,
                      {".text", ".data", ".bss", ".section", ".pushsection", ".popsection", ".previous"}))
            return change_section(name, arguments);
        if (is_one_of(name, {".p2align", ".align", ".balign"})) // Its filling is run like any code.
            return !is_in_code_ || arguments.size() < 2 || is_one_of(arguments[1], {"", "0x90", "144"});
        if (name == ".set") // A compiler gives a second name to a function, or to a part of a constant.
            return arguments.size() == 2 &&
                   (arguments[0].starts_with(".LC")
                        ? !contains(arguments[1], "%")
                        : is_symbol(arguments[1]) && !arguments[1].starts_with(".L"));
        return is_one_of(name, harmless) || name.starts_with(".cfi_") ||
               (!is_in_code_ && is_one_of(name, data));
    }

    bool change_section(const std::string& directive, const Strings& arguments) {
        static const Strings for_data =
            words(".rodata .data .bss .tdata .tbss .lbss .ldata .lrodata .debug_ .note .comment .init_array "
                  ".fini_array .ctors .dtors .eh_frame");
        if (directive == ".previous") {
            std::swap(is_in_code_, was_in_code_);
            return true;
        }
        if (directive == ".popsection") {
            if (!pushed_.empty()) {
                std::tie(is_in_code_, was_in_code_) = pushed_.back();
                pushed_.pop_back();
            }
            return true;
        }
        if (directive == ".pushsection")
            pushed_.emplace_back(is_in_code_, was_in_code_);
        const std::string name =
            replace_all(directive.ends_with("section") ? arguments[0] : directive, "\"", "");
        const bool is_data =
            ranges::any_of(for_data, [&](const std::string& stem) { return name.starts_with(stem); });
        was_in_code_ = std::exchange(is_in_code_, !is_data);
        return !is_data || arguments.size() < 2 || arguments[1].find_first_not_of("\"awMSGTR") == not_found;
    }

    void add(AssemblyItem item, bool is_understood) {
        if (assembly_.unreadable.empty() &&
            (!is_understood || has_odd_characters(item.text) || !prefixes_.empty()))
            assembly_.unreadable = trim(item.text);
        item.is_in_code = is_in_code_;
        assembly_.items.push_back(std::move(item));
    }

    Assembly assembly_;
    Strings prefixes_;
    bool is_in_code_ = true;
    bool was_in_code_ = true;
    std::vector<std::pair<bool, bool>> pushed_;
};

} // namespace

bool Operand::may_be_in_heap() const {
    return !(base.empty() && index.empty()) && !is_one_of(base, {"%rsp", "%esp", "%rip", "%eip"}) &&
           !is_one_of(segment, {"%fs:", "%gs:"});
}

bool AssemblyItem::repeats() const {
    return ranges::any_of(prefixes, [](const std::string& prefix) { return prefix.starts_with("rep"); });
}

int AssemblyItem::string_width() const {
    const bool is_string =
        name.size() == 5 && is_one_of(name.substr(0, 4), {"movs", "stos", "lods", "scas", "cmps"});
    const std::size_t rank = is_string ? std::string_view("bwlq").find(name[4]) : not_found;
    return rank == not_found ? 0 : 1 << rank;
}

const Operand* AssemblyItem::heap_operand() const {
    const auto found = ranges::find_if(operands, &Operand::may_be_in_heap);
    const bool only_computes = name.starts_with("lea") || name.starts_with("nop");
    return found == operands.end() || only_computes ? nullptr : &*found;
}

Assembly read_assembly(std::string_view text) {
    AssemblyReader reader;
    for (const std::string& line : split(text, '\n'))
        for (const std::string& statement : split_outside(line, ';'))
            reader.read_statement(statement);
    return reader.finish();
}

bool is_debug_label(std::string_view name) {
    return name.starts_with(".LVL") || name.starts_with(".LCFI");
}

std::string call_aside(std::string_view argument, std::string_view function) {
    // A function may be using the 128 bytes under the stack pointer.
    return formatted(
        "\tleaq -128(%rsp), %rsp\n\tpushq %rdi\n\t{}\n\tcall {}\n\tpopq %rdi\n\tleaq 128(%rsp), %rsp\n",
        argument, function);
}

} // namespace mdriver
