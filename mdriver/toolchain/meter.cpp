#include "mdriver/toolchain/meter.hpp"

#include "mdriver/runner/work.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/toolchain/assembly.hpp"

#include <set>

namespace mdriver {
namespace {

constexpr std::size_t instruction_counter = offsetof(WorkDone, instructions);

/// Whether no flag from before the instruction is read by it or survives it.
bool overwrites_flags(const std::string& name) {
    static const Strings stems{"cmp", "test", "add", "sub", "and", "or", "xor", "neg", "call", "ret"};
    return is_one_of(name, stems) || (!name.empty() && contains("bwlq", name.substr(name.size() - 1)) &&
                                      is_one_of(name.substr(0, name.size() - 1), stems));
}

bool calls_an_entry_point(const AssemblyItem& instruction) {
    return (instruction.is_call() || instruction.name.starts_with("jmp")) &&
           instruction.operands.size() == 1 &&
           is_one_of(instruction.operands[0].text, {"mymalloc", "myrealloc", "myfree"});
}

bool starts_block(const AssemblyItem& item) {
    if (item.is == AssemblyItem::Is::label)
        return !is_debug_label(item.name);
    return item.name.ends_with("section") ||
           is_one_of(item.name, {".text", ".data", ".bss", ".previous", ".cfi_endproc"});
}

/// The counters lie behind %gs. The other instructions reach the kernel, or differ from run to run.
bool is_uncountable(const AssemblyItem& instruction) {
    static const Strings stems = words("rdgs wrgs swapgs lgs sys int rdtsc rdpmc rdpid rdpru rdrand rdseed "
                                       "lcall ljmp lret iret retf xbegin");
    const std::string& name = instruction.name;
    if (ranges::any_of(stems, [&](const std::string& stem) { return name.starts_with(stem); }) &&
        name != "int3")
        return true;
    if (ranges::any_of(instruction.operands,
                       [](const Operand& each) { return contains(lowercase(each.text), "%gs"); }))
        return true;
    // Compilers also write `rep` before these three, where it repeats nothing.
    const bool is_single = name.starts_with("bs") || name.starts_with("ret") || name == "nop";
    const bool is_bulk = name.starts_with("movs") || name.starts_with("stos");
    return instruction.repeats() && !is_single &&
           (instruction.string_width() == 0 || (!is_bulk && is_one_of("addr32", instruction.prefixes)));
}

/// The labels whose address is taken, and that an indirect jump may therefore go to.
std::set<std::string> taken_labels(const std::vector<AssemblyItem>& items) {
    std::set<std::string> labels;
    for (const AssemblyItem& item : items) {
        if (item.is == AssemblyItem::Is::label || item.is_jump())
            continue;
        for (std::size_t at = item.text.find(".L"); at != not_found; at = item.text.find(".L", at + 1))
            labels.insert(item.text.substr(at, item.text.find_first_of(" ,()+-", at) - at));
    }
    return labels;
}

std::string add_to(std::size_t counter, int amount) {
    return formatted("\taddq ${}, %gs:{}\n", amount, counter);
}

/// `sum` adds to the counter's value in %rax. That is saved below the 128 bytes which a function may be
/// using.
std::string add_keeping_flags(std::size_t counter, const std::string& sum) {
    return formatted("\tmovq %rax, -136(%rsp)\n\tmovq %gs:{0}, %rax\n\tleaq {1}, %rax\n\tmovq %rax, "
                     "%gs:{0}\n\tmovq -136(%rsp), %rax\n",
                     counter, sum);
}

/// A repeated string instruction is charged for each turn, which %rcx counts down.
std::string with_turns_charged(const AssemblyItem& instruction) {
    const std::string itself = "\t" + instruction.text + "\n";
    if (instruction.name.starts_with("movs") || instruction.name.starts_with("stos"))
        return (is_one_of("addr32", instruction.prefixes) ? "\tmovl %ecx, %ecx\n" : "") +
               add_keeping_flags(offsetof(WorkDone, bytes),
                                 formatted("(%rax,%rcx,{})", instruction.string_width())) +
               itself;
    // A search may stop early, so the turns that are left are taken off again.
    return add_keeping_flags(instruction_counter, "(%rax,%rcx,4)") + itself + "\tnotq %rcx\n" +
           add_keeping_flags(instruction_counter, "4(%rax,%rcx,4)") + "\tnotq %rcx\n";
}

/// Stanford's count goes off when one entry point calls another, and on again when that returns. Each turn
/// leaves `instructions - aside` in `aside`, so a pair of them adds what lay between.
std::string set_aside(const AssemblyItem& call) {
    // The compiler may know which registers the function leaves alone, so none is free here.
    const std::string turn =
        formatted("\tnegq %gs:{0}\n\tpushq %rax\n\tmovq %gs:{1}, %rax\n\taddq %rax, %gs:{0}\n\tpopq %rax\n",
                  offsetof(WorkDone, aside), instruction_counter);
    const std::string body = turn + "\tcall " + call.operands[0].text + "\n" + turn;
    return call.is_call() ? body : "\tsubq $8, %rsp\n" + body + "\taddq $8, %rsp\n\tret\n";
}

/// Has the runner look for `jump_mark` at the place where an indirect jump or call goes.
std::string check_target(const Operand& target) {
    const bool is_on_stack = target.base == "%rsp" || target.base == "%esp";
    const std::string shift =
        is_on_stack ? formatted("{}{}", aside_shift, target.displacement.empty() ? "" : "+") : "";
    return call_aside(formatted("movq {}{}, %rdi", shift, target.text),
                      formatted("*%gs:{}", offsetof(Counters, jump_hook)));
}

class Meter {
public:
    explicit Meter(bool with_model) : with_model_(with_model) {}

    void add(const AssemblyItem& item) {
        if (item.is == AssemblyItem::Is::instruction)
            return add_instruction(item);
        if (starts_block(item))
            end_block();
        block_ += item.text + "\n";
    }

    void mark_target() { block_ += formatted("\t.quad {:#x}\n", jump_mark); }

    std::string finish() {
        end_block();
        return std::move(done_);
    }

private:
    void add_instruction(const AssemblyItem& instruction) {
        if (instructions_++ == 0)
            first_ = block_.size();
        if (free_flags_ == not_found && overwrites_flags(instruction.name))
            free_flags_ = block_.size();
        if (with_model_)
            call_model(instruction);
        if ((instruction.is_jump() || instruction.is_call()) && !instruction.operands.empty() &&
            instruction.operands[0].is_indirect)
            block_ += check_target(instruction.operands[0]);
        if (instruction.repeats() && instruction.string_width() != 0)
            block_ += with_turns_charged(instruction);
        else
            block_ +=
                calls_an_entry_point(instruction) ? set_aside(instruction) : "\t" + instruction.text + "\n";
        if (instruction.is_jump() || instruction.name.starts_with("ret"))
            end_block();
    }

    void call_model(const AssemblyItem& instruction) {
        // The model is frozen. It leaves out tables that are reached by name, and vectors of addresses.
        if (const Operand* access = instruction.heap_operand();
            access != nullptr && !access->is_indirect && !instruction.repeats() && access->segment.empty() &&
            access->displacement.find_first_not_of("-+0123456789") == not_found &&
            !contains(access->index, "mm"))
            block_ += call_aside(formatted("leaq {}, %rdi", access->text.substr(0, access->text.find('{'))),
                                 formatted("*%gs:{}", offsetof(Counters, access_hook)));
        if (const std::string& name = instruction.name;
            name.starts_with('j') && !name.starts_with("jmp") && !name.ends_with("cxz"))
            block_ += call_aside(formatted("movl ${}, %edi; set{} %dil", ++branches_ << 8, name.substr(1)),
                                 formatted("*%gs:{}", offsetof(Counters, branch_hook)));
    }

    void end_block() {
        if (free_flags_ != not_found)
            block_.insert(free_flags_, add_to(instruction_counter, instructions_));
        else if (instructions_ != 0)
            block_.insert(first_,
                          add_keeping_flags(instruction_counter, formatted("{}(%rax)", instructions_)));
        done_ += std::exchange(block_, "");
        instructions_ = 0;
        free_flags_ = not_found;
    }

    bool with_model_;
    std::string done_, block_;
    int instructions_ = 0;
    int branches_ = 0;
    std::size_t first_ = 0;
    std::size_t free_flags_ = not_found;
};

} // namespace

Metered meter(std::string_view text, int count_model) {
    const Assembly assembly = read_assembly(text);
    const std::set<std::string> taken = taken_labels(assembly.items);
    Meter meter(models_the_processor(count_model));
    std::string uncountable = assembly.unreadable;
    for (const AssemblyItem& item : assembly.items) {
        if (uncountable.empty() && item.is == AssemblyItem::Is::instruction && is_uncountable(item))
            uncountable = trim(item.text);
        meter.add(item);
        if (item.is == AssemblyItem::Is::label && item.is_in_code && !is_debug_label(item.name) &&
            (!item.name.starts_with(".L") || taken.contains(item.name)))
            meter.mark_target();
    }
    return {meter.finish(), uncountable};
}

std::string charged_function(std::string_view name, int length, std::string_view target) {
    return formatted("\t.text\n{}:\n\t.quad {:#x}\n{}\tjmp {}\n", name, jump_mark,
                     add_to(offsetof(WorkDone, library), length), target);
}

} // namespace mdriver
