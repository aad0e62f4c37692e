#include "mdriver/toolchain/emulator.hpp"

#include "mdriver/support/errors.hpp"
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
std::string unused_register(const AssemblyItem& instruction) {
    const auto names = [&](const std::string& part) {
        return ranges::any_of(instruction.operands, [&](const Operand& operand) {
            return operand.text.starts_with('%') && contains(lowercase(operand.text), part);
        });
    };
    const bool has_high_byte = names("%ah") || names("%bh") || names("%ch") || names("%dh");
    for (const std::string& stem : words(has_high_byte ? "si di" : "11 10 9 8"))
        if (!names("r" + stem) && !names("e" + stem))
            return "%r" + stem;
    return "%rbp";
}

/// Whether it touches memory only through one operand, and at most 64 bytes from that address on.
bool has_one_plain_access(const AssemblyItem& instruction) {
    static const Strings stems = words("xlat maskmov vmaskmovdqu fxsave fxrstor xsave xrstor fsave fnsave "
                                       "frstor fstenv fnstenv fldenv movdir std");
    const std::string& name = instruction.name;
    if (ranges::any_of(stems, [&](const std::string& stem) { return name.starts_with(stem); }) ||
        is_one_of(name.substr(0, 4), {"lods", "scas", "stos"}))
        return false;
    const bool is_vector = ranges::any_of(instruction.operands,
                                          [](const Operand& each) { return each.text.starts_with("%xmm"); });
    if (!is_vector && (name.starts_with("cmps") || is_one_of(name, {"movs", "movsd"})))
        return false;
    const Operand* access = instruction.heap_operand();
    // A bit's number can lead far from the address, and a gather has many addresses.
    return access == nullptr || (!contains(access->index, "mm") &&
                                 !(name.starts_with("bt") && instruction.operands[0].text.starts_with('%')));
}

std::string with_translation(const AssemblyItem& instruction) {
    if (!has_one_plain_access(instruction))
        throw InstrumentError(
            formatted("the emulator cannot carry the instruction {}", quote(trim(instruction.text))));
    const Operand* access = instruction.heap_operand();
    if (access == nullptr)
        return "\t" + instruction.text + "\n";
    const std::size_t end = access->text.rfind(')') + 1; // A mask or a broadcast may follow.
    const std::string address = access->text.substr(access->segment.size(), end - access->segment.size());
    const bool may_be_wide = instruction.name.starts_with('v');
    const std::string translate =
        call_aside(formatted("leaq {}, %rdi", address),
                   may_be_wide ? "__mdriver_giant_translate_wide" : "__mdriver_giant_translate");
    // Any register may be in use where a jump goes, so the target is kept in memory.
    if (access->is_indirect)
        return translate +
               formatted("\tmovq %rax, __mdriver_giant_spare(%rip)\n\tmovq __mdriver_giant_address(%rip), "
                         "%rax\n\tmovq (%rax), %rax\n"
                         "\txchgq %rax, __mdriver_giant_spare(%rip)\n\t{} *__mdriver_giant_spare(%rip)\n",
                         instruction.name);

    const std::string spare = unused_register(instruction);
    Strings operands;
    for (const Operand& operand : instruction.operands)
        operands.push_back(&operand == access ? "(" + spare + ")" + operand.text.substr(end) : operand.text);
    return translate + formatted("\tmovq {0}, __mdriver_giant_spare(%rip)\n\tmovq "
                                 "__mdriver_giant_address(%rip), {0}\n\t{1} {2} {3}\n"
                                 "\tmovq __mdriver_giant_spare(%rip), {0}\n",
                                 spare, join(instruction.prefixes, " "), instruction.name,
                                 join(operands, ", "));
}

/// The same work, as plain moves that can be translated. No flag changes.
std::string spell_out(const AssemblyItem& instruction, int number) {
    const int rank = std::countr_zero(static_cast<unsigned>(instruction.string_width()));
    const std::string value = std::array{"%al", "%ax", "%eax", "%rax"}[rank];
    const auto move = [&](const std::string& from, const std::string& to) {
        return with_translation(
            read_assembly(formatted("mov{} {}, {}", instruction.name[4], from, to)).items[0]);
    };
    std::string once = move(value, "(%rdi)") + formatted("\tleaq {}(%rdi), %rdi\n", 1 << rank);
    if (instruction.name.starts_with("movs"))
        once = "\tleaq -128(%rsp), %rsp\n\tpushq %rax\n" + move("(%rsi)", value) + once +
               formatted("\tleaq {}(%rsi), %rsi\n\tpopq %rax\n\tleaq 128(%rsp), %rsp\n", 1 << rank);
    if (!instruction.repeats())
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
        const bool takes_flags = next.starts_with("andl $");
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
    const auto [items, unreadable] = read_assembly(assembly);
    if (!unreadable.empty())
        throw InstrumentError(formatted("the emulator cannot read the assembly {}", quote(unreadable)));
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
        const bool moves_string =
            item->string_width() != 0 && (item->name.starts_with("movs") || item->name.starts_with("stos"));
        text += moves_string ? spell_out(*item, ++loops) : with_translation(*item);
    }
    return text;
}

} // namespace mdriver
