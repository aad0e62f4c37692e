#pragma once

#include "mdriver/support/files.hpp"

#include <optional>

namespace mdriver {

struct Section {
    std::string name;
    std::uint32_t type;
    std::uint64_t flags;
    std::uint64_t address;
    std::uint64_t file_offset;
    std::uint64_t size;
};

struct Symbol {
    std::string name;
    std::uint64_t value;
    std::uint64_t size;
    std::uint16_t section; ///< An index, or one of the SHN_ values.
    unsigned type;
    bool is_local;

    [[nodiscard]] bool is_defined() const { return section != 0; }
};

/// An object file or a program.
class ElfFile {
public:
    /// Throws InputError if the file is too large or is not 64-bit ELF.
    explicit ElfFile(const fs::path& path);

    [[nodiscard]] const std::vector<Section>& sections() const { return sections_; }
    [[nodiscard]] const std::vector<Symbol>& symbols() const { return symbols_; }

    /// Null unless the file defines it.
    [[nodiscard]] const Symbol* find(std::string_view name) const;

    /// What a program starts with at `address`, to the end of that section. Empty if it is not in the file.
    [[nodiscard]] std::string_view bytes_at(std::uint64_t address) const;

private:
    std::string bytes_;
    std::vector<Section> sections_;
    std::vector<Symbol> symbols_;
};

} // namespace mdriver
