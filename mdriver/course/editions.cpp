#include "mdriver/course/editions.hpp"

#include "mdriver/course/setting_value.hpp"
#include "mdriver/course/throughputs.hpp"
#include "mdriver/support/embedded.hpp"
#include "mdriver/support/errors.hpp"

namespace mdriver {

namespace embedded {
EmbeddedFiles editions();
}

namespace {

Strings edition_names() {
    Strings names;
    for (const Course& edition : editions())
        names.push_back(edition.edition);
    return names;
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

const Course& edition_named(std::string_view name) {
    for (const Course& edition : editions())
        if (edition.edition == name)
            return edition;
    throw InputError(
        formatted("unknown edition {}; give {} or a .toml file", quote(name), join(edition_names(), ", ")));
}

Course read_course_file(const fs::path& path) {
    const std::string name = path.string();
    const Settings settings = parse_settings(read_text(path), name);
    Course course = editions().front();
    for (const Setting& setting : settings)
        if (setting.key == "edition")
            course = editions()[SettingValue(setting, name).choice(edition_names())];
    apply_settings(course, settings, name);
    course.file = path;
    course.folder = path.parent_path();
    look_up_reference_speeds(course);
    return course;
}

} // namespace mdriver
