#include "mdriver/toolchain/build_facts.hpp"

#include "mdriver/toolchain/isolate.hpp"

#include <elf.h>

#include <algorithm>
#include <cstring>
#include <map>

namespace mdriver {
namespace {

bool holds_variables(const Section& section) {
    const bool is_data = section.type == SHT_PROGBITS || section.type == SHT_NOBITS;
    return is_data && (section.flags & SHF_WRITE) != 0 && !section.name.starts_with(".data.rel.ro");
}

/// Assembly can reserve bytes without naming them.
std::uint64_t unnamed_bytes(const ElfFile& object) {
    constexpr std::uint64_t padding = 64;
    std::uint64_t reserved = 0;
    std::uint64_t named = 0;
    for (const Section& section : object.sections())
        reserved += holds_variables(section) ? section.size : 0;
    for (const Symbol& symbol : object.symbols())
        if (symbol.size != 0 && symbol.section < object.sections().size() &&
            holds_variables(object.sections()[symbol.section]))
            named +=
                symbol.size + std::max(padding, std::min<std::uint64_t>(symbol.value & -symbol.value, 4096));
    return reserved > named ? reserved - named : 0;
}

} // namespace

bool is_global_variable(const ElfFile& object, const Symbol& symbol) {
    constexpr std::uint64_t team_size = 5 * 8;
    if (symbol.size == 0 || (symbol.name == "team" && symbol.size <= team_size))
        return false;
    return symbol.section == SHN_COMMON ||
           (symbol.section < object.sections().size() && holds_variables(object.sections()[symbol.section]));
}

std::vector<Global> find_globals(const std::vector<ElfFile>& objects, const ElfFile& program) {
    std::map<std::string, std::uint64_t> addresses;
    for (const Symbol& symbol : program.symbols())
        addresses[symbol.name] = symbol.value;
    std::vector<Global> globals;
    std::set<std::string> shared;
    for (const ElfFile& object : objects) {
        for (const Symbol& symbol : object.symbols())
            if (is_global_variable(object, symbol) && (symbol.is_local || shared.insert(symbol.name).second))
                globals.push_back(
                    {symbol.name.substr(0, symbol.name.find('.')),
                     // GCC numbers static locals.
                     symbol.size,
                     addresses[(symbol.is_local ? "" : std::string(student_prefix)) + symbol.name]});
        if (const std::uint64_t bytes = unnamed_bytes(object))
            globals.push_back({"unnamed data", bytes});
    }
    ranges::stable_sort(globals,
                        [](const Global& left, const Global& right) { return left.size > right.size; });
    return globals;
}

std::uint64_t constant_bytes(const std::vector<ElfFile>& objects) {
    std::uint64_t bytes = 0;
    for (const ElfFile& object : objects)
        for (const Section& section : object.sections())
            if ((section.flags & (SHF_ALLOC | SHF_EXECINSTR)) == SHF_ALLOC && !holds_variables(section))
                bytes += section.size;
    return bytes;
}

Strings read_team(const ElfFile& program, std::size_t pointer_size) {
    constexpr std::size_t fields = 5;
    constexpr std::size_t longest = 200;
    const Symbol* team = program.find(std::string(student_prefix) + "team");
    if (team == nullptr || team->size < fields * pointer_size)
        return {};
    const std::string_view pointers = program.bytes_at(team->value);
    Strings strings(fields);
    for (std::size_t field = 0; field < fields && (field + 1) * pointer_size <= pointers.size(); ++field) {
        std::uint64_t address = 0;
        std::memcpy(&address, &pointers[field * pointer_size], pointer_size);
        const std::string_view text = program.bytes_at(address).substr(0, longest);
        strings[field] = text.substr(0, text.find('\0'));
    }
    return strings;
}

} // namespace mdriver
