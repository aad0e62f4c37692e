#include "mdriver/toolchain/isolate.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/toolchain/cache.hpp"

#include <elf.h>

#include <algorithm>

namespace mdriver {
namespace {

const std::set<std::string>& runner_names() {
    static const std::set<std::string> names = defined_names({ElfFile(toolkit_folder() / "runner.o")});
    return names;
}

bool starts_with_any(std::string_view name, const Strings& prefixes) {
    return ranges::any_of(prefixes, [&](const std::string& prefix) {
        return name == prefix || name.starts_with(prefix + ".");
    });
}

bool is_plain_name(std::string_view name) {
    return ranges::all_of(name, [](unsigned char letter) {
        return letter >= 0x80 || std::isalnum(letter) != 0 || letter == '_' || letter == '.' || letter == '$';
    });
}

bool is_ordinary(const Section& section) {
    if (starts_with_any(section.name, {".init_array", ".ctors", ".fini_array", ".dtors"}))
        return is_plain_name(section.name);
    const bool is_for_loader =
        section.type == SHT_INIT_ARRAY || section.type == SHT_PREINIT_ARRAY || section.type == SHT_DYNAMIC;
    // The linker places a section by its name, whatever its flags say.
    return !is_for_loader &&
           (!section.name.starts_with('.') || section.name.starts_with(".debug_") ||
            (section.type == SHT_RELA && (section.flags & SHF_ALLOC) == 0) ||
            starts_with_any(section.name,
                            {".text", ".data", ".bss", ".rodata", ".tdata", ".tbss", ".lbss", ".ldata",
                             ".lrodata", ".eh_frame", ".sframe", ".gcc_except_table", ".note", ".comment",
                             ".group", ".symtab", ".strtab", ".shstrtab", ".llvm_addrsig"}));
}

/// Apart from memlib's, the runner's names are not the allocator's to use.
bool is_private(const std::string& name) {
    const bool is_memlib = name.starts_with("mem_") || name.starts_with("mm_") || name == "hprobe";
    return name.starts_with(student_prefix) || (!is_memlib && runner_names().contains(name));
}

} // namespace

std::set<std::string> defined_names(const std::vector<ElfFile>& objects) {
    std::set<std::string> names;
    for (const ElfFile& object : objects)
        for (const Symbol& symbol : object.symbols())
            if (!symbol.is_local && symbol.is_defined())
                names.insert(symbol.name);
    return names;
}

std::set<std::string> needed_names(const std::vector<ElfFile>& objects) {
    const std::set<std::string> defined = defined_names(objects);
    std::set<std::string> names;
    for (const ElfFile& object : objects)
        for (const Symbol& symbol : object.symbols())
            if (!symbol.is_defined() && !symbol.name.empty() && !defined.contains(symbol.name))
                names.insert(symbol.name);
    return names;
}

bool has_adapter(const std::string& name) {
    return runner_names().contains(name);
}

std::string find_loader_trick(const ElfFile& object) {
    for (const Section& section : object.sections())
        if (!is_ordinary(section))
            return formatted(
                "an allocator may not use the section {}, which could run before the driver's checks",
                quote(section.name));
    for (const Symbol& symbol : object.symbols()) {
        if (symbol.type == STT_GNU_IFUNC)
            return formatted(
                "an allocator may not make {} an ifunc, which would run before the driver's checks",
                quote(symbol.name));
        if (!symbol.is_local && !is_plain_name(symbol.name))
            return formatted("{} is not a C name", quote(symbol.name));
    }
    return "";
}

std::map<std::string, std::string> renamings(const std::vector<ElfFile>& objects, const Interface& interface,
                                             const Strings& adapter_prefixes) {
    // An entry point takes the usual name, from whatever else has it.
    std::map<std::string, std::string> usual;
    for (const auto& [role, name] : interface.entry_points) {
        usual.emplace("mm_" + role, "other_mm_" + role);
        usual[name] = "mm_" + role;
    }
    std::map<std::string, std::string> names;
    for (const std::string& name : defined_names(objects))
        names[name] = formatted("{}{}", student_prefix, usual.contains(name) ? usual[name] : name);
    for (const std::string& called : needed_names(objects)) {
        const std::string name = interface.memlib_name(called);
        const auto adapter = ranges::find_if(adapter_prefixes, [&](const std::string& prefix) {
            return runner_names().contains(prefix + name);
        });
        names[called] = formatted("{}{}",
                                  adapter != adapter_prefixes.end() ? *adapter
                                  : is_private(name)                ? student_prefix
                                                                    : "",
                                  name);
    }
    return names;
}

Strings constructor_options(const ElfFile& object) {
    Strings options;
    for (const Section& section : object.sections())
        if (starts_with_any(section.name, {".init_array", ".ctors"}))
            options.insert(options.end(), {"--rename-section", section.name + "=student_constructors"});
    return options;
}

} // namespace mdriver
