#include "mdriver/toolchain/elf_file.hpp"

#include "mdriver/support/errors.hpp"

#include <elf.h>

#include <cstring>

namespace mdriver {
namespace {

// A submission shapes these bytes, so nothing is read without a check. What lies outside is empty or zero.

std::string_view slice(std::string_view bytes, std::uint64_t offset, std::uint64_t size = UINT64_MAX) {
    return offset <= bytes.size() ? bytes.substr(offset, size) : "";
}

template <class Record>
Record record_at(std::string_view table, std::uint64_t index) {
    Record record{};
    if (index < table.size() / sizeof record)
        std::memcpy(&record, &table[index * sizeof record], sizeof record);
    return record;
}

std::string string_at(std::string_view table, std::uint64_t offset) {
    const std::string_view rest = slice(table, offset);
    return std::string(rest.substr(0, rest.find('\0')));
}

std::vector<Symbol> read_symbols(std::string_view table, std::string_view names) {
    std::vector<Symbol> symbols;
    for (std::size_t index = 1; index < table.size() / sizeof(Elf64_Sym); ++index) {
        const auto symbol = record_at<Elf64_Sym>(table, index);
        symbols.push_back({string_at(names, symbol.st_name), symbol.st_value, symbol.st_size, symbol.st_shndx,
                           ELF64_ST_TYPE(unsigned{symbol.st_info}),
                           ELF64_ST_BIND(symbol.st_info) == STB_LOCAL});
    }
    return symbols;
}

} // namespace

ElfFile::ElfFile(const fs::path& path) : bytes_(read_file(path, 256 * MiB)) {
    const auto file = record_at<Elf64_Ehdr>(bytes_, 0);
    // A count of 0 stands for more sections than a symbol can name.
    if (!bytes_.starts_with(ELFMAG) || file.e_ident[EI_CLASS] != ELFCLASS64 || file.e_shnum == 0)
        throw InputError(formatted("{} is not an object file", path.string()));
    const auto header_of = [&](std::uint64_t index) {
        return record_at<Elf64_Shdr>(slice(bytes_, file.e_shoff), index);
    };
    const auto contents_of = [&](std::uint64_t index) {
        return slice(bytes_, header_of(index).sh_offset, header_of(index).sh_size);
    };
    for (std::size_t index = 0; index < file.e_shnum; ++index) {
        const Elf64_Shdr header = header_of(index);
        sections_.push_back({string_at(contents_of(file.e_shstrndx), header.sh_name), header.sh_type,
                             header.sh_flags, header.sh_addr, header.sh_offset, header.sh_size});
        if (header.sh_type == SHT_SYMTAB)
            symbols_ = read_symbols(contents_of(index), contents_of(header.sh_link));
    }
}

const Symbol* ElfFile::find(std::string_view name) const {
    for (const Symbol& symbol : symbols_)
        if (symbol.name == name && symbol.is_defined())
            return &symbol;
    return nullptr;
}

std::string_view ElfFile::bytes_at(std::uint64_t address) const {
    for (const Section& section : sections_) {
        const std::uint64_t offset = address - section.address;
        const bool is_loaded = (section.flags & SHF_ALLOC) != 0 && section.type != SHT_NOBITS;
        if (is_loaded && offset < section.size && section.file_offset + offset < bytes_.size())
            return std::string_view(bytes_).substr(section.file_offset + offset, section.size - offset);
    }
    return {};
}

} // namespace mdriver
