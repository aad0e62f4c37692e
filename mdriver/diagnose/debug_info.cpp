// A submission can write its own debug information, so that is only ever read in a process apart.

#include "mdriver/diagnose/debug_info.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/support/parallel.hpp"

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <fcntl.h>

#include <functional>

namespace mdriver {
namespace {

int number_of(Dwarf_Die& entry, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Word value = 0;
    dwarf_formudata(dwarf_attr_integrate(&entry, name, &attribute), &value);
    return static_cast<int>(value);
}

std::string text_or_empty(const char* text) {
    return printable(std::string_view(text != nullptr ? text : "").substr(0, 1000));
}

std::string file_of(Dwarf_Die& unit, int number) {
    Dwarf_Files* files = nullptr;
    return dwarf_getsrcfiles(&unit, &files, nullptr) == 0
               ? text_or_empty(dwarf_filesrc(files, number, nullptr, nullptr))
               : "";
}

/// Calls `use` for the entries below `parent`, and goes into those for which it returns true.
void visit(Dwarf_Die& parent, const std::function<bool(Dwarf_Die&)>& use) {
    Dwarf_Die entry;
    for (int more = dwarf_child(&parent, &entry); more == 0; more = dwarf_siblingof(&entry, &entry))
        if (use(entry))
            visit(entry, use);
}

std::string record(const std::string& file, int line, const std::string& function, int function_line) {
    return formatted("{}\t{}\t{}\t{}\n", file, line, function, function_line);
}

std::string frames_at(Dwarf_Die& unit, std::uint64_t address) {
    std::vector<Dwarf_Die> functions;
    visit(unit, [&](Dwarf_Die& entry) {
        const bool holds = dwarf_haspc(&entry, address) > 0;
        if (holds &&
            (dwarf_tag(&entry) == DW_TAG_subprogram || dwarf_tag(&entry) == DW_TAG_inlined_subroutine))
            functions.push_back(entry);
        return holds;
    });
    Dwarf_Line* row = functions.empty() ? nullptr : dwarf_getsrc_die(&unit, address);
    int line = 0;
    if (row == nullptr || dwarf_lineno(row, &line) != 0)
        return "";
    std::string file = text_or_empty(dwarf_linesrc(row, nullptr, nullptr));
    std::string records;
    for (; !functions.empty(); functions.pop_back()) {
        Dwarf_Die& function = functions.back();
        records +=
            record(file, line, text_or_empty(dwarf_diename(&function)), number_of(function, DW_AT_decl_line));
        file = file_of(unit, number_of(function, DW_AT_call_file));
        line = number_of(function, DW_AT_call_line);
    }
    return records;
}

/// `ask` returns records for the program's compilation units, with an empty line after each backtrace.
std::vector<Backtrace> query(const fs::path& program,
                             const std::function<std::string(std::vector<Dwarf_Die>&)>& ask) {
    constexpr unsigned patience = 10;
    const std::string answer = run_apart(
        [&] {
            Dwarf* dwarf = dwarf_begin(open(program.c_str(), O_RDONLY), DWARF_C_READ);
            std::vector<Dwarf_Die> units;
            Dwarf_Die entry;
            for (Dwarf_CU* unit = nullptr;
                 dwarf_get_units(dwarf, unit, &unit, nullptr, nullptr, &entry, nullptr) == 0;)
                units.push_back(entry);
            return ask(units);
        },
        patience);

    std::vector<Backtrace> backtraces(1);
    for (const std::string& line : split(answer, '\n')) {
        const Strings fields = split(line, '\t');
        const auto number = [&](std::size_t at) {
            return static_cast<int>(parse_count(fields[at]).value_or(0));
        };
        if (fields.size() == 4)
            backtraces.back().push_back({{fields[0], number(1), fields[2]}, number(3)});
        else
            backtraces.emplace_back();
    }
    return backtraces;
}

} // namespace

std::vector<Backtrace> symbolize(const fs::path& program, std::span<const Frames> stacks) {
    std::vector<Backtrace> backtraces = query(program, [&](std::vector<Dwarf_Die>& units) {
        std::string records;
        for (const Frames& frames : stacks) {
            for (const std::uint64_t address : frames)
                for (Dwarf_Die& unit : units)
                    records += address != 0 ? frames_at(unit, address) : "";
            records += "\n";
        }
        return records;
    });
    backtraces.resize(stacks.size());
    return backtraces;
}

std::optional<SourceLocation> find_variable(const fs::path& program, const std::string& name) {
    const Backtrace found = query(program, [&](std::vector<Dwarf_Die>& units) {
        std::string records;
        for (Dwarf_Die& unit : units) {
            visit(unit, [&](Dwarf_Die& entry) {
                Dwarf_Attribute attribute;
                Dwarf_Op* place = nullptr;
                std::size_t length = 0;
                if (dwarf_tag(&entry) == DW_TAG_variable && text_or_empty(dwarf_diename(&entry)) == name &&
                    dwarf_getlocation(dwarf_attr(&entry, DW_AT_location, &attribute), &place, &length) == 0 &&
                    length > 0 && place->atom == DW_OP_addr)
                    records += record(file_of(unit, number_of(entry, DW_AT_decl_file)),
                                      number_of(entry, DW_AT_decl_line), "", 0);
                return true;
            });
        }
        return records;
    })[0];
    return found.empty() ? std::nullopt : std::optional(found[0].at);
}

} // namespace mdriver
