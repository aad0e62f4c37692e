#pragma once

#include "mdriver/toolchain/build.hpp"
#include "mdriver/toolchain/elf_file.hpp"

namespace mdriver {

/// Whether the symbol is a variable that its object can write, other than `team`.
bool is_global_variable(const ElfFile& object, const Symbol& symbol);

/// The writable variables of the objects, largest first.
std::vector<Global> find_globals(const std::vector<ElfFile>& objects, const ElfFile& program);

/// The size of their read-only data, strings and tables of jumps included.
std::uint64_t constant_bytes(const std::vector<ElfFile>& objects);

/// The strings of `team`, read from the program without running it.
Strings read_team(const ElfFile& program, std::size_t pointer_size);

} // namespace mdriver
