#include "mdriver/build/meter.hpp"

#include "mdriver/build/assembly.hpp"
#include "mdriver/runner/work.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/support/text.hpp"

#include <utility>

namespace mdriver {
namespace {

/// Whether no flag from before the instruction is read by it or survives it.
bool overwrites_flags(const std::string& name) {
    static const Strings stems{"cmp", "test", "add", "sub", "and", "or", "xor", "neg", "call", "ret"};
    return is_one_of(name, stems) || (contains("bwlq", name.substr(name.size() - 1)) &&
                                      is_one_of(name.substr(0, name.size() - 1), stems));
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
    explicit Meter(std::string_view counter) : counter_(counter) {}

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
            block_ += keeping_flags(formatted("(%rax,%rcx,{})", contains(whole, "sq")   ? 8
                                                                : contains(whole, "sl") ? 4
                                                                                        : 1));
        block_ += "\t" + whole + "\n";
        if (name.starts_with('j') || name.starts_with("ret") || name.starts_with("loop") || name == "notrack")
            end_block();
    }

    /// Adds through a register, below the 128 bytes under the stack pointer that a function may be using.
    [[nodiscard]] std::string keeping_flags(const std::string& sum) const {
        return formatted("\tmovq %rax, -136(%rsp)\n\tmovq {0}(%rip), %rax\n\tleaq {1}, %rax\n"
                         "\tmovq %rax, {0}(%rip)\n\tmovq -136(%rsp), %rax\n",
                         counter_, sum);
    }

    void end_block() {
        const std::uint64_t work = instructions_ * work_per_instruction;
        if (free_flags_ != std::string::npos)
            block_.insert(free_flags_, formatted("\taddq ${}, {}(%rip)\n", work, counter_));
        else if (work != 0)
            block_.insert(first_, keeping_flags(formatted("{}(%rax)", work)));
        done_ += std::exchange(block_, "");
        instructions_ = 0;
        free_flags_ = std::string::npos;
    }

    std::string_view counter_;
    std::string done_, block_;
    std::uint64_t instructions_ = 0;
    std::size_t first_ = 0;
    std::size_t free_flags_ = std::string::npos;
};

} // namespace

std::string meter(std::string_view assembly, std::string_view counter) {
    Meter meter(counter);
    for (const AssemblyItem& item : read_assembly(assembly))
        meter.add(item);
    return meter.finish();
}

} // namespace mdriver
