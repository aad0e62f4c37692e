#include "mdriver/detect/lab_folder.hpp"

#include "mdriver/course/editions.hpp"
#include "mdriver/course/throughputs.hpp"
#include "mdriver/detect/recognise.hpp"
#include "mdriver/source/compiler_flags.hpp"

#include <algorithm>

namespace mdriver {
namespace {

fs::path find_makefile(const fs::path& folder) {
    for (const char* name : {"GNUmakefile", "makefile", "Makefile"})
        if (is_file(folder / name))
            return folder / name;
    return {};
}

bool looks_like_lab(const fs::path& folder) {
    return is_file(folder / "config.h") || is_file(folder / course_file_name) ||
           !find_makefile(folder).empty();
}

/// Whether a file that the allocator uses comes from the course, and is not part of a solution.
bool is_handed_out(const fs::path& file) {
    const std::string name = file.filename();
    return !is_one_of(name, {"mm.h", "memlib.h", "config.h", "contracts.h"}) && !name.starts_with("mm_") &&
           !(name.starts_with("mm") && name.ends_with(".c")) &&
           !defines(file, {"mm_init", "mm_malloc", "mm_free"}) &&
           !CSource(read_text(file)).mentions("mem_sbrk");
}

/// A course file need not repeat what the memlib beside it shows.
void add_sbrk_cost(Course& course, const fs::path& folder, const LabFiles& files) {
    const Settings stated = parse_settings(read_text(course.file), course.file);
    if (files.memlib.empty() || ranges::count(stated, std::string("sbrk_cost"), &Setting::key) > 0)
        return;
    for (const Setting& setting : LabDriver(folder, {.memlib = files.memlib}).behaviour())
        if (setting.key == "sbrk_cost")
            apply_settings(course, course.from_folder = {setting}, files.memlib);
}

} // namespace

LabFolder::LabFolder(fs::path folder) : folder_(std::move(folder)) {
    if (const fs::path path = find_makefile(folder_); !path.empty())
        makefile_.emplace(path);
}

LabFolder LabFolder::around(const fs::path& source) {
    const fs::path folder = source.parent_path();
    if (folder.filename() == "src" && find_makefile(folder).empty() && looks_like_lab(folder.parent_path()))
        return LabFolder(folder.parent_path());
    return LabFolder(looks_like_lab(folder) ? folder : fs::path());
}

Paths LabFolder::allocator_files(const std::string& edition) const {
    const fs::path file = course_file(edition);
    const bool is_named = !edition.empty() && edition != driver_edition;
    const Course stated = !file.empty() ? read_course_file(file)
                          : is_named    ? edition_named(edition)
                                        : Course();
    const bool names_source = stated.source_name != Course().source_name || !stated.source_folder.empty();
    const Paths& made = files_for(names_source ? stated.source_name : "").allocator;
    if (!made.empty() && (!names_source || made[0].filename() == stated.source_name))
        return made;
    for (const fs::path inner : {stated.source_folder, std::string("src")})
        if (is_file(folder_ / inner / stated.source_name))
            return {folder_ / inner / stated.source_name};
    return made.empty() && is_file(folder_ / "mm.c") ? Paths{folder_ / "mm.c"} : made;
}

Paths LabFolder::other_allocators(const fs::path& source) const {
    return files_for(source).others;
}

Course LabFolder::course(const std::string& edition, const Paths& files) const {
    const LabFiles& found = files_for(files.empty() ? "" : files[0]);
    if (const fs::path file = course_file(edition); !file.empty()) {
        Course course = read_course_file(file);
        if (is_same_file(course.folder / ".", folder_ / "."))
            add_sbrk_cost(course, folder_, found);
        return course;
    }
    Course course = recognise_course(LabDriver(folder_, found), read_c_sources(files), edition);
    course.folder = folder_;
    add_allocator_files(course, allocator_files(edition));
    look_up_reference_speeds(course);
    // The stock driver leaves macros to a script, which many courses have dropped.
    course.rules.parameter_macros |= !is_file(folder_ / "macro-check.pl");
    return course;
}

void LabFolder::add_allocator_files(Course& course, const Paths& files) const {
    if (files.empty())
        return;
    const fs::path source =
        fs::proximate(files[0].parent_path() / ".", folder_ / ".").lexically_normal() / files[0].filename();
    Settings settings;
    if (source.parent_path() != ".")
        set(settings, "build.source_folder", source.parent_path().string());
    if (source.filename() != course.source_name && !is_file(folder_ / course.source_name))
        set(settings, "build.source", source.filename().string());
    Strings support;
    Macros reader;
    for (const fs::path& file : files)
        reader.read(file);
    for (const fs::path& file : reader.files())
        if (is_handed_out(file) && !is_same_file(file, files[0]))
            support.push_back(fs::proximate(file, folder_ / "."));
    if (!support.empty())
        set(settings, "build.support", support);
    apply_settings(course, settings, "Makefile");
    append(course.from_folder, settings);
}

Sources LabFolder::sources(const Paths& files, const Course& course) const {
    Paths ordered = files;
    const auto allocator = ranges::find_if(
        ordered, [&](const fs::path& file) { return defines(file, {course.interface.name_of("init")}); });
    if (allocator != ordered.end())
        std::rotate(ordered.begin(), allocator, allocator + 1);
    Sources sources = recipe(ordered[0], course);
    sources.files = ordered;

    for (const fs::path& spare : spare_files(sources.files[0]))
        if (ranges::none_of(files, [&](const fs::path& file) { return is_same_file(file, spare); }))
            sources.spares.push_back(spare);
    return sources;
}

Sources LabFolder::recipe(const fs::path& source, const Course& course) const {
    const LabFiles& found = files_for(source);
    Sources sources{.flags = course.flags, .bits = course.bits, .compiler = course.compiler};
    if (!course.header_folder.empty())
        sources.include_folders.push_back(course.folder / course.header_folder);
    append(sources.include_folders, found.header_folders);

    // A course file speaks for the grader, so a Makefile does not outrank it.
    if (const auto& made = found.allocator_command; made && !made->empty() && course.file.empty()) {
        sources.flags = portable_flags(*made, folder_);
        for (const std::string& flag : course.flags)
            if (flag.starts_with("-D") && !is_one_of(flag, sources.flags))
                sources.flags.push_back(flag);
        sources.fatal_warnings = fatal_warning_flags(*made);
        sources.bits = width_of(*made);
        sources.compiler = is_one_of(compiler_family(made->front()), {"gcc", "clang"}) ? made->front() : "";
    }
    return sources;
}

bool LabFolder::is_stock() const {
    return !files_for("").driver.empty() || !files_for("").config.empty();
}

const LabFiles& LabFolder::files_for(const fs::path& source) const {
    if (!found_.contains(source))
        found_[source] = find_lab_files(folder_, makefile_, source);
    return found_[source];
}

fs::path LabFolder::course_file(const std::string& edition) const {
    if (edition.ends_with(".toml") || (contains(edition, "/") && is_file(edition)))
        return edition;
    for (fs::path path : {fs::path(course_file_name), folder_ / course_file_name})
        if (edition.empty() && is_file(path))
            return path;
    return {};
}

} // namespace mdriver
