#pragma once

#include "mdriver/support/text.hpp"

namespace mdriver {

// Reads the x86-64 assembly that GCC and Clang write, for the passes that rewrite it.

/// `*%fs:8(%rdi,%rax,4)` has all of these parts. `$1`, `%rax` and a label have only `text`.
struct Operand {
    std::string text; ///< Without blanks and without the `*`.
    bool is_indirect = false;
    std::string segment, displacement, base, index;

    /// Whether it is an address that is made of a register other than the stack's and the program's.
    [[nodiscard]] bool may_be_in_heap() const;
};

struct AssemblyItem {
    enum class Is : std::uint8_t { label, directive, instruction };

    Is is = Is::directive;
    std::string name; ///< The label, the directive, or the instruction without its prefixes.
    std::string text; ///< All of it. A prefix such as `rep` on a line of its own belongs to what follows.
    Strings prefixes;
    std::vector<Operand> operands;
    bool is_in_code = true; ///< Its section can be run.

    [[nodiscard]] bool is_call() const { return is == Is::instruction && name.starts_with("call"); }
    [[nodiscard]] bool is_jump() const {
        return is == Is::instruction && (name.starts_with('j') || name.starts_with("loop"));
    }
    [[nodiscard]] bool repeats() const;

    /// For `movsq`, `scasb` and their kin, the bytes that one turn takes; 0 for any other instruction.
    [[nodiscard]] int string_width() const;

    /// The operand through which it may read or write the heap, or null.
    [[nodiscard]] const Operand* heap_operand() const;
};

struct Assembly {
    std::vector<AssemblyItem> items; ///< Without comments.
    /// The first statement that could hide instructions from a rewriter, such as a macro or data among code.
    std::string unreadable;
};

Assembly read_assembly(std::string_view text);

/// Whether the label is one that compilers put between any two instructions, for a debugger.
bool is_debug_label(std::string_view name);

/// Code that runs `argument`, which sets %rdi, and calls `function`. It leaves %rdi and the stack as they
/// were. `argument` sees a stack pointer that is `aside_shift` bytes lower.
std::string call_aside(std::string_view argument, std::string_view function);
inline constexpr int aside_shift = 136;

} // namespace mdriver
