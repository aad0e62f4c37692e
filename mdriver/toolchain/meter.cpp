#include "mdriver/toolchain/meter.hpp"

#include "mdriver/runner/work.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/support/text.hpp"
#include "mdriver/toolchain/assembly.hpp"

#include <utility>

namespace mdriver {
namespace {

/// Whether no flag from before the instruction is read by it or survives it.
bool overwrites_flags(const std::string& name) {
    static const Strings stems{"cmp", "test", "add", "sub", "and", "or", "xor", "neg", "call", "ret"};
    return is_one_of(name, stems) || (contains("bwlq", name.substr(name.size() - 1)) &&
                                      is_one_of(name.substr(0, name.size() - 1), stems));
}

/// The bytes that each turn of a string instruction moves.
int width_of(const std::string& text) {
    return contains(text, "sq") ? 8 : contains(text, "sl") ? 4 : 1;
}

/// About how many instructions the function takes that this one calls, where that is outside the allocator.
int library_length(const AssemblyItem& instruction) {
    static const std::pair<int, Strings> lengths[]{
        {5, words("mem_heap_lo mem_heap_hi mem_heapsize mem_pagesize mm_heap_lo mm_heap_hi mm_heapsize "
                  "mm_pagesize getpagesize ceil floor round sqrt fmax fmin ffs")},
        {30, words("mem_sbrk mm_sbrk memcpy memmove memset mem_memcpy mem_memset mm_memcpy mm_memset mempcpy "
                   "bcopy bzero memcmp memchr mem_read mem_write rand random")},
        {60, words("log log2 log10 logf log2f exp exp2 pow powf fmod sysconf")},
        {500, words("sprintf snprintf vsprintf vsnprintf")},
        // Each of these makes a system call, since the runner's streams have no buffers.
        {5000, words("printf fprintf vprintf vfprintf dprintf mem_map mem_unmap puts fputs putchar putc "
                     "fputc fwrite write perror")}};
    if (!instruction.name.starts_with("call") && !instruction.name.starts_with("jmp"))
        return 0;
    const std::string target = split(words(instruction.text).back(), '@')[0];
    for (const auto& [length, names] : lengths)
        if (is_one_of(target, names))
            return length;
    return 0;
}

bool calls_an_entry_point(const AssemblyItem& instruction) {
    return (instruction.name.starts_with("call") || instruction.name.starts_with("jmp")) &&
           is_one_of(words(instruction.text).back(), {"mymalloc", "myrealloc", "myfree"});
}

bool starts_block(const AssemblyItem& item) {
    // The labels that only debug and unwind information use start none.
    if (item.is == AssemblyItem::Is::label)
        return !item.name.starts_with(".LVL") && !item.name.starts_with(".LCFI");
    return contains(item.text, "section") ||
           is_one_of(item.name, {".text", ".data", ".bss", ".previous", ".cfi_endproc"});
}

class Meter {
public:
    Meter(std::string_view counter, bool with_hooks) : counter_(counter), with_hooks_(with_hooks) {}

    void add(const AssemblyItem& item) {
        if (item.is == AssemblyItem::Is::instruction)
            return add_instruction(item);
        if (starts_block(item))
            end_block();
        block_ += item.text + "\n";
    }

    std::string finish() {
        end_block();
        return std::move(done_);
    }

private:
    void add_instruction(const AssemblyItem& instruction) {
        const std::string& name = instruction.name;
        const std::string& whole = instruction.text;
        if (instructions_++ == 0)
            first_ = block_.size();
        if (free_flags_ == std::string::npos && overwrites_flags(name))
            free_flags_ = block_.size();
        if (whole.starts_with("rep") && (contains(whole, "movs") || contains(whole, "stos")))
            block_ +=
                add_keeping_flags(offsetof(WorkDone, bytes), formatted("(%rax,%rcx,{})", width_of(whole)));
        if (const int length = library_length(instruction); length != 0)
            block_ += add_to(offsetof(WorkDone, library), length);
        if (with_hooks_)
            add_hooks(instruction);
        block_ += calls_an_entry_point(instruction) ? set_aside(instruction) : "\t" + whole + "\n";
        if (name.starts_with('j') || name.starts_with("ret") || name.starts_with("loop") || name == "notrack")
            end_block();
    }

    /// Stanford's count goes off when one entry point calls another, and on again when that returns. Each
    /// turn leaves `instructions - aside` in `aside`, so a pair of them adds what lay between.
    [[nodiscard]] std::string set_aside(const AssemblyItem& call) const {
        // The compiler may know which registers the function leaves alone, so none is free here.
        const std::string turn =
            formatted("\tnegq {0}+{1}(%rip)\n\tpushq %rax\n\tmovq {0}+{2}(%rip), %rax\n\taddq %rax, "
                      "{0}+{1}(%rip)\n\tpopq %rax\n",
                      counter_, offsetof(WorkDone, aside), offsetof(WorkDone, instructions));
        const std::string body = turn + "\tcall " + words(call.text).back() + "\n" + turn;
        return call.name.starts_with("call") ? body : "\tsubq $8, %rsp\n" + body + "\taddq $8, %rsp\n\tret\n";
    }

    void add_hooks(const AssemblyItem& instruction) {
        if (const std::string operand = heap_operand(instruction); !operand.empty())
            block_ +=
                call_aside(formatted("leaq {}, %rdi", operand), formatted("*{}_access(%rip)", counter_));
        if (const std::string condition = branch_condition(instruction); !condition.empty())
            block_ += call_aside(formatted("movl ${}, %edi; set{} %dil", ++branches_ << 8, condition),
                                 formatted("*{}_branch(%rip)", counter_));
    }

    [[nodiscard]] std::string add_to(std::size_t field, int amount) const {
        return formatted("\taddq ${}, {}+{}(%rip)\n", amount, counter_, field);
    }

    /// Adds through a register, below the 128 bytes under the stack pointer that a function may be using.
    [[nodiscard]] std::string add_keeping_flags(std::size_t field, const std::string& sum) const {
        return formatted("\tmovq %rax, -136(%rsp)\n\tmovq {0}+{1}(%rip), %rax\n\tleaq {2}, %rax\n"
                         "\tmovq %rax, {0}+{1}(%rip)\n\tmovq -136(%rsp), %rax\n",
                         counter_, field, sum);
    }

    void end_block() {
        constexpr std::size_t field = offsetof(WorkDone, instructions);
        if (free_flags_ != std::string::npos)
            block_.insert(free_flags_, add_to(field, instructions_));
        else if (instructions_ != 0)
            block_.insert(first_, add_keeping_flags(field, formatted("{}(%rax)", instructions_)));
        done_ += std::exchange(block_, "");
        instructions_ = 0;
        free_flags_ = std::string::npos;
    }

    std::string_view counter_;
    bool with_hooks_;
    std::string done_, block_;
    int instructions_ = 0;
    int branches_ = 0;
    std::size_t first_ = 0;
    std::size_t free_flags_ = std::string::npos;
};

} // namespace

std::string meter(std::string_view assembly, std::string_view counter, int count_model) {
    Meter meter(counter, models_the_processor(count_model));
    for (const AssemblyItem& item : read_assembly(assembly))
        meter.add(item);
    return meter.finish();
}

} // namespace mdriver
