#pragma once

// Reads the x86-64 assembly that GCC and Clang write, for the passes that rewrite it.

#include "mdriver/support/text.hpp"

namespace mdriver {

struct AssemblyItem {
    enum class Is : std::uint8_t { label, directive, instruction };

    Is is = Is::directive;
    std::string name; ///< The label, or the first word.
    std::string text; ///< All of it. A prefix such as `rep` on a line of its own belongs to what follows.
};

/// Without comments.
std::vector<AssemblyItem> read_assembly(std::string_view assembly);

/// The operand through which an instruction may reach the heap, such as `8(%rdi,%rax)`; empty if it has none.
/// The stack and global variables that are reached by name do not count.
std::string heap_operand(const AssemblyItem& instruction);

/// The condition of a conditional jump, such as `ne`; empty for any other instruction.
std::string branch_condition(const AssemblyItem& instruction);

/// Code that runs `argument`, which sets %rdi, and calls `function`. It leaves %rdi and the stack as they
/// were.
std::string call_aside(std::string_view argument, std::string_view function);

} // namespace mdriver
