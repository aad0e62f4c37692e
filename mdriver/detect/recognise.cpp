#include "mdriver/detect/recognise.hpp"

#include "mdriver/course/editions.hpp"
#include "mdriver/course/settings.hpp"
#include "mdriver/detect/score/score_match.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

constexpr std::string_view how_to_state = "state the course's own under [results] in mdriver.toml";

void learn(Course& course, const Settings& settings, const std::string& file) {
    apply_settings(course, settings, file);
    for (const Setting& setting : settings)
        set(course.from_folder, setting.key, setting.value);
}

/// The stock edition that the source and the folder's macros point to. The macros decide, unless the source
/// could be built as only one edition.
const Course& detect_edition(const CSource& source, const Macros& config) {
    const auto in_source = [&](const std::string& phrase) { return source.mentions(phrase); };
    const auto in_config = [&](const std::string& name) { return config.has(name); };
    const std::vector<Course>& all = editions();
    for (const Course& edition : all)
        if (ranges::any_of(edition.markers.proof, in_source))
            return edition;
    const auto is_configured = [&](const Course& edition) {
        return ranges::any_of(edition.markers.config, in_config);
    };
    if (const auto newest = std::find_if(all.rbegin(), all.rend(), is_configured); newest != all.rend())
        return *newest;
    for (const Course& edition : all)
        if (ranges::any_of(edition.markers.hints, in_source))
            return edition;
    return all.front();
}

/// One edition's constants would mean something else in another's formula.
bool has_constants_for(const Course& course, const Macros& macros) {
    const CSource no_source("");
    const Course& written_for = detect_edition(no_source, macros);
    const Strings& names = written_for.markers.config;
    return !course.preset.empty() || written_for.edition == course.edition ||
           ranges::none_of(names, [&](const std::string& name) { return macros.has(name); });
}

/// An edition or a preset, with what the folder says.
struct Candidate {
    Course course;
    Strings missing_constants;
};

Candidate in_folder(const Course& base, const LabDriver& driver) {
    Candidate candidate{base};
    if (has_constants_for(base, driver.macros()))
        learn(candidate.course, driver.constants(), "config.h");
    learn(candidate.course, driver.constants_for(base, candidate.missing_constants), driver.name());
    learn(candidate.course, driver.behaviour(), driver.name());
    return candidate;
}

/// Traces with the weights that such a driver knows.
std::vector<TraceFigures> sample_weights(const LabDriver& driver, const Course& course) {
    if (course.traces.header == HeaderStyle::heap_first || course.traces.header == HeaderStyle::two_numbers)
        return {{}, {}, {.stated_weight = 5}};
    if (!has_phrase(driver.program().code(), "WUTIL") && !driver.macros().has("WUTIL"))
        return {{}, {}, {Weight::unscored, 0}};
    return {{}, {}, {Weight::unscored, 0}, {Weight::util_only, 2}, {Weight::throughput_only, 3}};
}

/// The first candidate that prints the driver's very lines, else the first that has its figures.
std::optional<Course> matching(const std::vector<Candidate>& candidates, const DriverScore& score,
                               const LabDriver& driver) {
    std::optional<Course> reworded;
    for (const Candidate& candidate : candidates) {
        const Course& base = candidate.course;
        if (!driver.measures_util_as_usual() && find_formula(base.scoring.trace_results, "util") == nullptr)
            continue;
        // Within an edition, the mean of the traces' Kops has changed from year to year.
        for (const char* average : {"", "total", "harmonic", "geometric"}) {
            Course course = base;
            if (*average != '\0')
                learn(course, {{"score.average", average}}, driver.name());
            const ScoreMatch match = match_score(score, course, sample_weights(driver, course));
            if (!match.same_figures)
                continue;
            learn(course, match.wording, driver.name());
            if (match.wording.empty())
                return course;
            reworded = reworded ? reworded : course;
            break;
        }
    }
    return reworded;
}

std::optional<Course> scoring_as(const DriverScore& score, Course course, const LabDriver& driver) try {
    learn(course, settings_for(score), driver.name());
    return course;
} catch (const InputError&) {
    return std::nullopt; // More than a course file can hold.
}

Course doubted(Course course, const LabDriver& driver, std::string_view problem) {
    course.doubt = formatted(
        "{0} {1}, so this score is by the formula of the edition {2}, and may not be the "
        "course's. --edition {2} accepts that formula; or {3}",
        driver.name(), problem, course.preset.empty() ? course.edition : course.preset, how_to_state);
    return course;
}

Course by_its_score(const std::vector<Candidate>& candidates, const LabDriver& driver, bool is_accepted) {
    const Candidate& likeliest = candidates[0];
    const std::optional<DriverScore> score = read_driver_score(driver.program());
    if (std::optional<Course> known = score ? matching(candidates, *score, driver) : std::nullopt)
        return *known;
    if (!driver.measures_util_as_usual() && likeliest.course.scoring.trace_results.empty())
        return doubted(likeliest.course, driver, "measures utilization in a way that mdriver does not know");
    if (std::optional<Course> own = score ? scoring_as(*score, likeliest.course, driver) : std::nullopt) {
        if (!is_accepted)
            own->doubt =
                formatted("{0} scores as no edition or preset does, so this score is by a formula that "
                          "was read from its source. --edition {1} accepts that formula, and `mdriver "
                          "init . --edition {1}` writes it down; or {2}",
                          driver.name(), driver_edition, how_to_state);
        return *own;
    }
    // A preset whose driver cannot be followed is known by its marks and its constants.
    if (!likeliest.course.scoring.results.empty() && likeliest.missing_constants.empty())
        return likeliest.course;
    return doubted(likeliest.course, driver, "prints no score that mdriver can follow");
}

} // namespace

Course recognise_course(const LabDriver& driver, const CSource& allocator, const std::string& named) {
    if (!named.empty() && named != driver_edition)
        return in_folder(edition_named(named), driver).course;
    if (!named.empty() && !driver.exists())
        throw InputError(
            formatted("--edition {} needs the source of the course's driver, such as mdriver.c", named));

    std::vector<Candidate> candidates;
    for (const Course& preset : presets())
        if (driver.has_marks_of(preset))
            candidates.push_back(in_folder(preset, driver));
    candidates.push_back(in_folder(detect_edition(allocator, driver.macros()), driver));
    // A `bool mm_init` points to 2016, but is also found beside older editions' constants.
    if (driver.exists() && !has_constants_for(candidates.back().course, driver.macros()))
        candidates.insert(candidates.end() - 1,
                          in_folder(detect_edition(CSource(""), driver.macros()), driver));
    return driver.exists() ? by_its_score(candidates, driver, !named.empty()) : candidates[0].course;
}

void require_settled(const Course& course, std::string_view what) {
    if (!course.doubt.empty())
        throw InputError(formatted("{} needs to know the course's score. {}", what,
                                   replace_all(course.doubt, "this score is by", "mdriver would use")));
}

} // namespace mdriver
