#include "mdriver/toolchain/emulator.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/support/text.hpp"
#include "mdriver/toolchain/assembly.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>

namespace mdriver {
namespace {

/// One that the instruction does not name. The newer registers cannot go with %ah and its kin.
std::string unused_register(const std::string& text) {
    const bool has_high_byte =
        contains(text, "%ah") || contains(text, "%bh") || contains(text, "%ch") || contains(text, "%dh");
    for (const std::string& stem : words(has_high_byte ? "si di bp" : "11 10 9 8"))
        if (!contains(text, "r" + stem) && !contains(text, "e" + stem))
            return "%r" + stem;
    return "%rbx";
}

std::string with_translation(AssemblyItem instruction) {
    const bool leaves = instruction.name.starts_with("call") || instruction.name.starts_with("jmp");
    const std::string text = instruction.text;
    if (leaves)
        instruction.text = replace_all(text, "*", "");
    const std::string operand = heap_operand(instruction);
    if (operand.empty())
        return "\t" + text + "\n";
    // No function expects anything in %r11.
    const std::string spare = leaves ? "%r11" : unused_register(text);
    return call_aside(formatted("leaq {}, %rdi", operand), "__mdriver_giant_translate") +
           formatted(
               "\tmovq {0}, __mdriver_giant_spare(%rip)\n\tmovq __mdriver_giant_address(%rip), {0}\n\t{1}\n"
               "\tmovq __mdriver_giant_spare(%rip), {0}\n",
               spare, replace_all(text, operand, "(" + spare + ")"));
}

/// The letter that gives the width of a string instruction, which names no address; 0 for any other.
char string_width(const std::string& text) {
    const Strings parts = words(replace_all(text, ";", " "));
    const std::string& name = parts[parts[0] == "rep" && parts.size() > 1 ? 1 : 0];
    return name.size() == 5 && (name.starts_with("movs") || name.starts_with("stos")) &&
                   contains("bwlq", name.substr(4))
               ? name[4]
               : '\0';
}

/// The same work, as plain moves that can be translated. No flag changes.
std::string spell_out(const std::string& text, char width, int number) {
    const std::size_t rank = std::string_view("bwlq").find(width);
    const std::string value = std::array{"%al", "%ax", "%eax", "%rax"}[rank];
    const auto move = [&](const std::string& from, const std::string& to) {
        return with_translation(
            {AssemblyItem::Is::instruction, "mov", formatted("mov{} {}, {}", width, from, to)});
    };
    std::string once = move(value, "(%rdi)") + formatted("\tleaq {}(%rdi), %rdi\n", 1 << rank);
    if (contains(text, "movs"))
        once = "\tleaq -128(%rsp), %rsp\n\tpushq %rax\n" + move("(%rsi)", value) + once +
               formatted("\tleaq {}(%rsi), %rsi\n\tpopq %rax\n\tleaq 128(%rsp), %rsp\n", 1 << rank);
    if (!text.starts_with("rep"))
        return once;
    return formatted("\tjmp .Lgiant_test{0}\n.Lgiant_turn{0}:\n{1}\tleaq -1(%rcx), %rcx\n.Lgiant_test{0}:\n"
                     "\tjrcxz .Lgiant_end{0}\n\tjmp .Lgiant_turn{0}\n.Lgiant_end{0}:\n",
                     number, once);
}

/// Finds the instructions of unoptimized code that drop the upper bits of a register.
class WidthWatch {
public:
    std::string before(const AssemblyItem& instruction, const std::string& next) {
        const Strings parts = words(replace_all(instruction.text, ",", " "));
        const std::string& name = instruction.name;
        const std::string first = parts.size() > 1 ? parts[1] : "%eax";
        const bool takes_flags = next.starts_with("andl\t$") || next.starts_with("andl $");
        if (name == "movabsq" && first.starts_with('$')) {
            const std::uint64_t mask = std::strtoull(first.c_str() + 1, nullptr, 0) | 15;
            mask_bits_ = std::has_single_bit(mask + 1) ? std::countr_one(mask) : 0;
            mask_register_ = parts.back();
        } else if (name == "andq" && parts.size() == 3 && mask_bits_ != 0 &&
                   is_one_of(mask_register_, parts)) {
            return tell(first == mask_register_ ? parts[2] : first, std::exchange(mask_bits_, 0));
        } else if (is_one_of(name, {"salq", "shlq"}) && first.starts_with('$')) {
            return tell(parts.back(), 64 - static_cast<int>(std::strtol(first.c_str() + 1, nullptr, 0)));
        } else if (is_one_of(name, {"movl", "movslq", "cltq"}) && !takes_flags && first.starts_with("%e")) {
            return tell("%r" + first.substr(2), 32);
        } else if (is_one_of(name, {"addl", "subl", "orl"}) && parts.back().starts_with("%e")) {
            return tell("%r" + parts.back().substr(2), 32);
        }
        return "";
    }

private:
    static std::string tell(const std::string& whole, int bits) {
        if (!(whole.starts_with('%') || whole.ends_with("(%rbp)")) || bits <= 0 || bits >= 62)
            return "";
        return formatted("\tmovq ${}, __mdriver_giant_bits(%rip)\n", bits) +
               call_aside(formatted("movq {}, %rdi", whole), "__mdriver_giant_narrow");
    }

    int mask_bits_ = 0;
    std::string mask_register_;
};

} // namespace

std::string emulate(std::string_view assembly, bool watches_widths) {
    const std::vector<AssemblyItem> items = read_assembly(assembly);
    const auto is_instruction = [](const AssemblyItem& item) {
        return item.is == AssemblyItem::Is::instruction;
    };
    WidthWatch watch;
    std::string text;
    int loops = 0;
    for (auto item = items.begin(); item != items.end(); ++item) {
        if (!is_instruction(*item)) {
            text += item->text + "\n";
            continue;
        }
        if (const auto next = std::find_if(item + 1, items.end(), is_instruction);
            watches_widths && next != items.end())
            text += watch.before(*item, next->text);
        const char width = string_width(item->text);
        text += width != 0 ? spell_out(item->text, width, ++loops) : with_translation(*item);
    }
    return text;
}

} // namespace mdriver
