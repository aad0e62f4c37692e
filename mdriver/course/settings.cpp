

#include "mdriver/course/settings.hpp"

#include "mdriver/course/keys.hpp"
#include "mdriver/support/errors.hpp"
#include "memlib/heap.hpp"

#include <algorithm>

namespace mdriver {
namespace {

std::string last_part(const std::string& key) {
    return key.substr(key.rfind('.') + 1);
}

/// A right key in the wrong table is nearer than any misspelling.
std::string nearest_key(const std::string& key, const Strings& names) {
    Strings same_name;
    ranges::copy_if(names, std::back_inserter(same_name),
                    [&](const std::string& name) { return last_part(name) == lowercase(last_part(key)); });
    return nearest(key, same_name.empty() ? names : same_name);
}

void check_ramp(const Ramp& ramp, const std::string& name, const Settings& settings,
                const std::string& file) {
    for (const Setting& setting : settings)
        if (ramp.logarithmic && ramp.low == 0 &&
            (setting.key == name + "_min" || setting.key == name + "_scale"))
            SettingValue(setting, file)
                .refuse(formatted("makes a logarithmic scale start at 0; give {}_min a value above 0", name));
    for (const Setting& setting : settings)
        if (ramp.low > ramp.high && (setting.key == name + "_min" || setting.key == name + "_max"))
            throw InputError(
                setting.file.empty() ? file : setting.file, setting.line,
                formatted("{0}_min ({1:g}) is above {0}_max ({2:g})", name, ramp.low, ramp.high));
}

void check_formulas(const Scoring& scoring, const Settings& settings, const std::string& file) {
    for (const Setting& setting : settings) {
        const bool of_run = setting.key.starts_with("results.");
        if (!of_run && !setting.key.starts_with("trace_results."))
            continue;
        const Formula* formula =
            find_formula(of_run ? scoring.results : scoring.trace_results, last_part(setting.key));
        if (const std::string problem = problem_with(*formula, scoring); !problem.empty())
            SettingValue(setting, file).refuse(problem);
    }
}

} // namespace

void apply_settings(Course& course, const Settings& settings, const std::string& file) {
    const std::vector<Key> keys = keys_of(course);
    for (const Setting& setting : settings) {
        const std::string table = setting.key.substr(0, setting.key.rfind('.') + 1);
        const auto key = ranges::find_if(keys, [&](const Key& each) {
            return each.name == (each.name.ends_with('.') ? table : setting.key);
        });
        if (key == keys.end())
            throw InputError(file, setting.line,
                             formatted("unknown key {}; the nearest is '{}'", quote(setting.key),
                                       nearest_key(setting.key, setting_keys())));
        key->store(SettingValue(setting, file));
    }
    check_formulas(course.scoring, settings, file);
    for (const auto& [table, curve] :
         {std::pair{"score", &course.scoring.curve}, {"checkpoint", &course.scoring.checkpoint}}) {
        check_ramp(curve->util, std::string(table) + ".util", settings, file);
        check_ramp(curve->throughput, std::string(table) + ".throughput", settings, file);
    }
}

Strings setting_keys() {
    Course course;
    Strings names;
    for (const Key& key : keys_of(course))
        names.push_back(key.name + (key.name.ends_with('.') ? "NAME" : ""));
    return names;
}

} // namespace mdriver
