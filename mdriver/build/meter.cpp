#include "mdriver/build/meter.hpp"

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

class Meter {
public:
    explicit Meter(std::string_view counter) : counter_(counter) {}

    void read_line(std::string_view line) {
        // A directive may hold a string, in which nothing means anything.
        const std::string_view text = trim(line);
        if (text.starts_with('.') && !words(text)[0].ends_with(':') && contains(text, "\""))
            return add_other(line);
        for (const std::string& statement : split(text.substr(0, text.find('#')), ';'))
            read_statement(trim(statement));
    }

    std::string finish() {
        end_block();
        return std::move(done_);
    }

private:
    void read_statement(std::string_view text) {
        const Strings parts = words(text);
        if (parts.empty())
            return;
        if (const std::size_t colon = parts[0].find(':'); colon != std::string::npos) {
            // The labels that only debug and unwind information use start no block.
            if (!parts[0].starts_with(".LVL") && !parts[0].starts_with(".LCFI"))
                end_block();
            block_ += formatted("{}\n", text.substr(0, colon + 1));
            return read_statement(trim(text.substr(colon + 1)));
        }
        if (parts[0].starts_with('.') || contains(text, "="))
            return add_other(text);
        add_instruction(text, parts);
    }

    void add_other(std::string_view line) {
        if (contains(line, "section") ||
            is_one_of(words(line)[0], {".text", ".data", ".bss", ".previous", ".cfi_endproc"}))
            end_block();
        block_ += formatted("{}\n", line);
    }

    void add_instruction(std::string_view text, const Strings& parts) {
        const std::string& name = parts[0];
        if (is_one_of(name, {"rep", "repz", "repe", "repnz", "repne", "lock", "notrack"}) &&
            parts.size() == 1) {
            prefix_ += name + " ";
            return;
        }
        const std::string whole = std::exchange(prefix_, "") + std::string(text);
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
    std::string done_, block_, prefix_;
    std::uint64_t instructions_ = 0;
    std::size_t first_ = 0;
    std::size_t free_flags_ = std::string::npos;
};

} // namespace

std::string meter(std::string_view assembly, std::string_view counter) {
    Meter meter(counter);
    for (const std::string& line : split(assembly, '\n'))
        meter.read_line(line);
    return meter.finish();
}

} // namespace mdriver
