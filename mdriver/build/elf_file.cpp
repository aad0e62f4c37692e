#include "mdriver/build/elf_file.hpp"

#include "mdriver/support/errors.hpp"

#include <gelf.h>

#include <memory>

namespace mdriver {
namespace {

std::string string_at(Elf* elf, std::size_t table, std::size_t offset) {
    const char* text = elf_strptr(elf, table, offset);
    return text != nullptr ? text : "";
}

std::vector<Symbol> read_symbols(Elf* elf, Elf_Scn* table, std::size_t names) {
    std::vector<Symbol> symbols;
    Elf_Data* data = elf_getdata(table, nullptr);
    GElf_Sym symbol;
    for (int index = 1; gelf_getsym(data, index, &symbol) != nullptr; ++index)
        symbols.push_back({string_at(elf, names, symbol.st_name), symbol.st_value, symbol.st_size,
                           symbol.st_shndx, GELF_ST_TYPE(unsigned{symbol.st_info}),
                           GELF_ST_BIND(symbol.st_info) == STB_LOCAL});
    return symbols;
}

} // namespace

ElfFile::ElfFile(const fs::path& path) : bytes_(read_file(path, 256 * MiB)) {
    [[maybe_unused]] static const unsigned version = elf_version(EV_CURRENT);
    const std::unique_ptr<Elf, int (*)(Elf*)> elf(elf_memory(bytes_.data(), bytes_.size()), elf_end);
    std::size_t section_names = 0;
    if (!elf || elf_getshdrstrndx(elf.get(), &section_names) != 0)
        throw InputError(formatted("{} is not an object file", path.string()));
    GElf_Shdr header;
    for (std::size_t index = 0; gelf_getshdr(elf_getscn(elf.get(), index), &header) != nullptr; ++index) {
        sections_.push_back({string_at(elf.get(), section_names, header.sh_name), header.sh_type,
                             header.sh_flags, header.sh_addr, header.sh_offset, header.sh_size});
        if (header.sh_type == SHT_SYMTAB)
            symbols_ = read_symbols(elf.get(), elf_getscn(elf.get(), index), header.sh_link);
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
