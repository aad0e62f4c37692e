#include "mdriver/lab/lab_folder.hpp"

#include "mdriver/course/editions.hpp"
#include "mdriver/course/throughputs.hpp"
#include "mdriver/lab/compiler_flags.hpp"
#include "mdriver/lab/config_header.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

fs::path find_makefile(const fs::path& folder) {
    for (const char* name : {"GNUmakefile", "makefile", "Makefile"})
        if (is_file(folder / name))
            return folder / name;
    return {};
}

bool is_same_file(const fs::path& left, const fs::path& right) {
    std::error_code ignored;
    return fs::equivalent(left, right, ignored);
}

bool defines(const fs::path& path, const Strings& functions) {
    const CSource source(read_text(path));
    return std::any_of(functions.begin(), functions.end(),
                       [&](const auto& name) { return source.defines_function(name); });
}

bool is_helper(const fs::path& path) try {
    return path.extension() == ".c" && is_file(path) && !is_driver_file(path) &&
           !defines(path, {"mm_init", "main", "mem_sbrk"});
} catch (const InputError&) {
    return false; // A file that cannot be read is no reason to refuse its neighbours.
}

/// The source outranks config.h only where it could not be built as any other edition.
const Course& detect_edition(const CSource& source, const Macros& config) {
    const auto in_source = [&](const std::string& phrase) { return source.mentions(phrase); };
    const auto in_config = [&](const std::string& name) { return config.has(name); };
    const std::vector<Course>& all = editions();
    for (const Course& edition : all)
        if (std::any_of(edition.markers.proof.begin(), edition.markers.proof.end(), in_source))
            return edition;
    const auto newest = std::find_if(all.rbegin(), all.rend(), [&](const Course& edition) {
        return std::any_of(edition.markers.config.begin(), edition.markers.config.end(), in_config);
    });
    if (newest != all.rend())
        return *newest;
    for (const Course& edition : all)
        if (std::any_of(edition.markers.hints.begin(), edition.markers.hints.end(), in_source))
            return edition;
    return all.front();
}

} // namespace

LabFolder::LabFolder(fs::path folder) : folder_(std::move(folder)) {
    if (const fs::path path = find_makefile(folder_); !path.empty())
        makefile_.emplace(read_text(path));
}

LabFolder LabFolder::around(const fs::path& source) {
    const fs::path folder = source.parent_path();
    const bool is_lab =
        is_file(folder / "config.h") || is_file(folder / course_file_name) || !find_makefile(folder).empty();
    return LabFolder(is_lab ? folder : fs::path());
}

Paths LabFolder::allocator_files(const std::string& usual_name) const {
    Paths allocator;
    Paths helpers;
    for (const MadeSource& made : makefile_ ? makefile_->driver_sources() : std::vector<MadeSource>()) {
        const fs::path path = folder_ / made.path;
        if (is_helper(path))
            helpers.push_back(path);
        else if (allocator.empty() && is_file(path) && !is_driver_file(path) && defines(path, {"mm_init"}))
            allocator.push_back(path);
    }
    if (allocator.empty())
        return is_file(folder_ / usual_name) ? Paths{folder_ / usual_name} : Paths{};
    allocator.insert(allocator.end(), helpers.begin(), helpers.end());
    return allocator;
}

Course LabFolder::course(const std::string& edition, const Paths& files) const {
    if (edition.ends_with(".toml") || (contains(edition, "/") && is_file(edition)))
        return read_course_file(edition);
    for (const fs::path& path : {fs::path(course_file_name), folder_ / course_file_name}) {
        if (edition.empty() && is_file(path))
            return read_course_file(path);
    }

    const Macros macros = config_macros();
    Course course = edition.empty() ? detect_edition(read_c_sources(files), macros) : edition_named(edition);
    course.folder = folder_;
    // One edition's constants would mean something else in another's formula.
    const auto written_for = [&](const std::string& name) { return macros.has(name); };
    const CSource no_source("");
    const Course& config_edition = detect_edition(no_source, macros);
    if (config_edition.edition == course.edition ||
        std::none_of(config_edition.markers.config.begin(), config_edition.markers.config.end(), written_for))
        apply_settings(course, config(), folder_ / "config.h");
    look_up_reference_speeds(course);
    // The stock driver leaves macros to a script, which many courses have dropped.
    course.rules.parameter_macros |= !is_file(folder_ / "macro-check.pl");
    return course;
}

Sources LabFolder::sources(const Paths& files, const Course& course) const {
    Paths ordered = files;
    const auto allocator = std::find_if(ordered.begin(), ordered.end(),
                                        [](const fs::path& file) { return defines(file, {"mm_init"}); });
    if (allocator != ordered.end())
        std::rotate(ordered.begin(), allocator, allocator + 1);
    Sources sources = recipe(ordered[0], course);
    sources.files = ordered;

    for (const fs::path& spare : spare_files(sources.files[0]))
        if (std::none_of(files.begin(), files.end(),
                         [&](const fs::path& file) { return is_same_file(file, spare); }))
            sources.spares.push_back(spare);
    return sources;
}

Sources LabFolder::recipe(const fs::path& source, const Course& course) const {
    Sources sources{.flags = course.flags, .bits = course.bits};
    if (!course.header_folder.empty())
        sources.include_folders.push_back(course.folder / course.header_folder);
    if (is_file(folder_ / "config.h") || is_file(folder_ / "memlib.h"))
        sources.include_folders.push_back(folder_ / ".");

    // A course file speaks for the grader, so a Makefile does not outrank it.
    if (const auto made = make_flags(source); made && course.file.empty()) {
        sources.flags = portable_flags(*made, folder_);
        for (const std::string& flag : course.flags)
            if (flag.starts_with("-D") && !is_one_of(flag, sources.flags))
                sources.flags.push_back(flag);
        sources.bits = width_of(*made);
    }
    return sources;
}

Settings LabFolder::config() const {
    return config_settings(config_macros());
}

std::optional<Strings> LabFolder::make_flags(const fs::path& source) const {
    if (!makefile_)
        return std::nullopt;
    const std::vector<MadeSource> made = makefile_->driver_sources();
    const Paths usual = allocator_files();
    for (const fs::path& wanted : {source, usual.empty() ? source : usual[0]})
        for (const MadeSource& each : made)
            if (is_same_file(folder_ / each.path, wanted))
                return each.flags;
    // Some other project's Makefile says nothing about an allocator.
    const bool builds_a_driver =
        std::any_of(made.begin(), made.end(), [](const auto& each) { return is_driver_file(each.path); });
    return builds_a_driver || (made.empty() && is_one_of("-m32", makefile_->general_flags()))
               ? std::optional(makefile_->general_flags())
               : std::nullopt;
}

Macros LabFolder::config_macros() const {
    Macros macros(makefile_ ? makefile_->general_flags() : Strings());
    macros.read(folder_ / "config.h");
    return macros;
}

CSource read_c_sources(const Paths& files) {
    std::string text;
    for (const fs::path& file : files)
        text += read_text(file) + "\n";
    return CSource(text);
}

bool is_driver_file(const fs::path& path) {
    return is_one_of(path.filename().string(), {"mdriver.c", "memlib.c", "fsecs.c", "fcyc.c", "clock.c",
                                                "ftimer.c", "stree.c", "driverlib.c", "tracefile.c"});
}

Paths spare_files(const fs::path& source) {
    Paths spares;
    for (const fs::path& path : list_folder(source.parent_path() / "."))
        if (path.filename() != source.filename() && is_helper(path))
            spares.push_back(source.parent_path() / path.filename());
    return spares;
}

} // namespace mdriver
