#include "mdriver/detect/lab_files.hpp"

#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool is_helper(const fs::path& path) try {
    return path.extension() == ".c" && is_file(path) && !is_driver_file(path) &&
           !defines(path, {"mm_init", "myinit", "main", "mem_sbrk"});
} catch (const InputError&) {
    return false; // A file that cannot be read is no reason to refuse its neighbours.
}

bool is_driver_main(const fs::path& path) {
    if (path.filename() == "mdriver.c" || (path.filename() == "test_harness.c" && is_file(path)))
        return true;
    if (!is_file(path) || is_driver_file(path))
        return false;
    const CSource text(read_text(path));
    return text.defines_function("main") && text.mentions("mm_malloc") && text.mentions("fopen");
}

/// A program of the Makefile's, with its parts told apart.
struct Parts {
    const MadeProgram* program = nullptr;
    const MadeSource* allocator = nullptr;
    const MadeSource* driver = nullptr;
    const MadeSource* memlib = nullptr;
};

Parts parts_of(const MadeProgram& program, const fs::path& folder) {
    Parts parts{&program};
    for (const MadeSource& source : program.sources) {
        const fs::path path = folder / source.path;
        if (path.filename() == "memlib.c")
            parts.memlib = &source;
        else if (parts.driver == nullptr && !source.in_archive && is_driver_main(path))
            parts.driver = &source;
        else if (parts.allocator == nullptr && is_file(path) && !is_driver_file(path) &&
                 (path.filename() == "mm.c" || defines(path, {"mm_init", "myinit"})))
            parts.allocator = &source;
    }
    return parts;
}

fs::path first_file(const fs::path& folder, const Paths& places, const char* name) {
    for (const fs::path& place : places)
        if (is_file(folder / place / name))
            return folder / place / name;
    return {};
}

/// `mdriver` is the one to run. Where there is none, a course's stages come in order and the last counts.
const Parts* choose(const std::vector<Parts>& all, const fs::path& folder, const fs::path& wanted) {
    const auto rank = [&](const Parts& parts) {
        const fs::path source = parts.allocator != nullptr ? folder / parts.allocator->path : fs::path();
        return std::tuple(!wanted.empty() && (is_same_file(source, wanted) || source.filename() == wanted) &&
                              parts.driver != nullptr,
                          fs::path(parts.program->name).filename() == "mdriver", parts.driver != nullptr,
                          parts.allocator != nullptr, parts.program->by_default);
    };
    const Parts* best = nullptr;
    for (const Parts& parts : all) {
        const bool is_later_stage = best != nullptr && rank(parts) == rank(*best) &&
                                    parts.program->by_default && parts.allocator != nullptr &&
                                    parts.allocator->path != best->allocator->path;
        if (best == nullptr || rank(parts) > rank(*best) || is_later_stage)
            best = &parts;
    }
    return best;
}

void read_makefile(LabFiles& files, const fs::path& folder, const Makefile& makefile,
                   const fs::path& wanted) {
    const std::vector<MadeProgram> programs = makefile.programs();
    std::vector<Parts> all;
    all.reserve(programs.size());
    for (const MadeProgram& program : programs)
        all.push_back(parts_of(program, folder));
    const Parts* chosen = choose(all, folder, wanted);
    files.driver_command = makefile.general_flags();
    // Some other project's Makefile says nothing about an allocator.
    if (chosen == nullptr ? is_one_of("-m32", files.driver_command) : chosen->driver != nullptr)
        files.allocator_command = files.driver_command;
    if (chosen == nullptr)
        return;
    if (chosen->driver != nullptr) {
        files.driver = folder / chosen->driver->path;
        files.driver_command = chosen->driver->flags;
    }
    if (chosen->memlib != nullptr)
        files.memlib = folder / chosen->memlib->path;
    if (chosen->allocator == nullptr)
        return;
    files.allocator = {folder / chosen->allocator->path};
    files.allocator_command = chosen->allocator->flags;
    for (const MadeSource& source : chosen->program->sources)
        if (&source != chosen->allocator && !source.in_archive && is_helper(folder / source.path))
            files.allocator.push_back(folder / source.path);
    for (const Parts& parts : all)
        if (parts.driver != nullptr && parts.allocator != nullptr && parts.program->by_default &&
            parts.allocator->path != chosen->allocator->path &&
            ranges::count(files.others, folder / parts.allocator->path) == 0)
            files.others.push_back(folder / parts.allocator->path);
}

} // namespace

LabFiles find_lab_files(const fs::path& folder, const std::optional<Makefile>& makefile,
                        const fs::path& wanted) {
    LabFiles files;
    if (makefile)
        read_makefile(files, folder, *makefile, wanted);
    const Paths places{"", "src", "driver", "include"};
    if (!is_file(files.driver))
        files.driver = first_file(folder, places, "mdriver.c");
    if (!is_file(files.memlib))
        files.memlib = first_file(folder, places, "memlib.c");
    files.config = !files.driver.empty() && is_file(files.driver.parent_path() / "config.h")
                       ? files.driver.parent_path() / "config.h"
                       : first_file(folder, places, "config.h");
    for (const fs::path& place : places)
        if (is_file(folder / place / "memlib.h") ||
            (place == "include" && is_file(folder / place / "mm.h")) ||
            (place.empty() && is_file(folder / "config.h")))
            files.header_folders.push_back(folder / (place.empty() ? "." : place));
    return files;
}

bool is_driver_file(const fs::path& path) {
    return is_one_of(path.filename().string(),
                     {"mdriver.c", "memlib.c", "fsecs.c", "fcyc.c", "clock.c", "ftimer.c", "stree.c",
                      "driverlib.c", "tracefile.c", "mdriver-helper.c", "pagemap.c", "segment.c"});
}

Paths spare_files(const fs::path& source) {
    Paths spares;
    for (const fs::path& path : list_folder(source.parent_path() / "."))
        if (path.filename() != source.filename() && is_helper(path))
            spares.push_back(source.parent_path() / path.filename());
    return spares;
}

bool is_same_file(const fs::path& left, const fs::path& right) {
    std::error_code ignored;
    return fs::equivalent(left, right, ignored);
}

bool defines(const fs::path& path, const Strings& functions) {
    const CSource source(read_text(path));
    return ranges::any_of(functions, [&](const auto& name) { return source.defines_function(name); });
}

} // namespace mdriver
