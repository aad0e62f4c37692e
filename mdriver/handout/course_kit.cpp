#include "mdriver/handout/course_kit.hpp"

#include "mdriver/course/editions.hpp"
#include "mdriver/source/compiler_flags.hpp"
#include "mdriver/support/embedded.hpp"
#include "mdriver/support/format.hpp"

#include <sys/auxv.h>
#include <sys/utsname.h>

namespace mdriver {

namespace embedded {
EmbeddedFiles templates();
}

Settings settings_of(const Course& course) {
    if (!course.file.empty()) {
        Settings stated = parse_settings(read_text(course.file), course.file);
        append(stated, course.from_folder);
        return stated;
    }
    const LabFolder folder(course.folder);
    const Paths files = folder.allocator_files(course.preset);
    const fs::path source = files.empty() ? course.folder / course.source_name : files[0];
    const Sources recipe = folder.recipe(source, course);

    Settings settings{{"format", static_cast<double>(course_format_version)},
                      {"edition", course.preset.empty() ? course.edition : course.preset}};
    append(settings, course.from_folder);
    if (const std::string family = compiler_family(recipe.compiler);
        family == "clang" || !course.compiler.empty())
        set(settings, "build.compiler", family);
    if (recipe.bits != 0)
        set(settings, "bits", static_cast<double>(recipe.bits));
    Strings flags = recipe.flags;
    for (std::string& flag : flags)
        if (flag.starts_with("-I"))
            flag = "-I" + fs::proximate(flag.substr(2), course.folder / ".").string();
    set(settings, "build.flags", flags);
    set(settings, "score.count_model", static_cast<double>(course.scoring.count_model));
    set(settings, "score.baseline", "warm");
    if (course.traces.stand_in != course.traces.suite)
        set(settings, "traces.suite", course.traces.stand_in);
    if (source.filename() != course.source_name)
        set(settings, "build.source", source.filename().string());
    if (course.rules.parameter_macros != edition_named(course.edition).rules.parameter_macros)
        set(settings, "rules.parameter_macros", course.rules.parameter_macros);
    return settings;
}

std::string fill_template(const std::string& name, const std::map<std::string, std::string>& fields) {
    std::string text(find_embedded(embedded::templates(), name).value());
    for (const auto& [field, value] : fields)
        text = replace_all(text, "@" + field + "@", value);
    return text;
}

std::string own_bytes() {
    return read_file("/proc/self/exe", GiB);
}

std::string machine_name() {
    utsname system{};
    uname(&system);
    return system.machine;
}

std::string platform_warning(const std::string& machine) {
    if (machine == "x86_64")
        return "";
    return formatted("the package holds this mdriver, which is built for {}, and the grading platforms run "
                     "x86-64. Unless your own server is {}, make the package on an x86-64 machine",
                     machine, machine);
}

std::string portability_warning() {
    const bool has_loader = getauxval(AT_BASE) != 0;
    return has_loader
               ? "this mdriver is not linked statically, so its copy runs only where the same libraries are"
               : "";
}

} // namespace mdriver
