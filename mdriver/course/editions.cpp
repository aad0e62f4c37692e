#include "mdriver/course/editions.hpp"

#include "mdriver/course/setting_value.hpp"
#include "mdriver/course/throughputs.hpp"
#include "mdriver/support/embedded.hpp"
#include "mdriver/support/errors.hpp"

namespace mdriver {

namespace embedded {
EmbeddedFiles editions();
EmbeddedFiles presets();
} // namespace embedded

namespace {

Strings names_of(const std::vector<Course>& courses) {
    Strings names;
    for (const Course& course : courses)
        names.push_back(course.preset.empty() ? course.edition : course.preset);
    return names;
}

/// The course that the settings' `edition` names.
const Course& base_of(const Settings& settings, const std::string& file) {
    for (const Setting& setting : settings) {
        if (setting.key != "edition")
            continue;
        const SettingValue value(setting, file);
        Strings names = names_of(editions());
        if (!is_one_of(value.text(), names))
            append(names, names_of(presets()));
        return edition_named(names[value.choice(names)]);
    }
    return editions().front();
}

std::vector<Course> load_presets() {
    std::vector<Course> loaded;
    for (const EmbeddedFile& file : embedded::presets()) {
        const std::string name(file.name);
        const Settings settings = parse_settings(file.contents, name);
        Course& course = loaded.emplace_back(base_of(settings, name));
        apply_settings(course, settings, name);
        course.preset = fs::path(name).stem();
        course.flags_are_the_editions = true;
    }
    return loaded;
}

// Each edition's file says only what changed since the one before.
std::vector<Course> load_editions() {
    std::vector<Course> loaded;
    Course course;
    for (const EmbeddedFile& file : embedded::editions()) {
        const std::string name(file.name);
        course.edition = fs::path(name).stem();
        apply_settings(course, parse_settings(file.contents, name), name);
        course.flags_are_the_editions = true;
        course.traces.names_are_the_editions = true;
        loaded.push_back(course);
    }
    return loaded;
}

} // namespace

const std::vector<Course>& editions() {
    static const std::vector<Course> all = load_editions();
    return all;
}

const std::vector<Course>& presets() {
    static const std::vector<Course> all = load_presets();
    return all;
}

const Course& edition_named(std::string_view name) {
    for (const Course& edition : editions())
        if (edition.edition == name)
            return edition;
    for (const Course& preset : presets())
        if (preset.preset == name)
            return preset;
    throw InputError(
        formatted("unknown edition {}; give {}, a course that `mdriver list` shows, or a .toml file",
                  quote(name), join(names_of(editions()), ", ")));
}

Course read_course_file(const fs::path& path) {
    const std::string name = path.string();
    const Settings settings = parse_settings(read_text(path), name);
    Course course = base_of(settings, name);
    course.use_first_defaults();
    apply_settings(course, settings, name);
    course.file = path;
    course.folder = path.parent_path();
    look_up_reference_speeds(course);
    return course;
}

} // namespace mdriver
