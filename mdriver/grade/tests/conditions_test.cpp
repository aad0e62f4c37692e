#include "mdriver/course/editions.hpp"
#include "mdriver/course/keys.hpp"
#include "mdriver/course/settings.hpp"
#include "mdriver/course/trace_set.hpp"
#include "mdriver/evaluate/evaluate.hpp"
#include "mdriver/grade/measure/conditions.hpp"
#include "mdriver/grade/store/record_json.hpp"
#include "mdriver/grade/tests/class.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/built_in.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// The course with another value for the key: the first of these that the key takes and does not have.
Course with_other_value(const Course& course, const std::string& key) {
    std::vector<Setting::Value> values{true, false, 2.0, 1.0, 0.5, 1e-4, 0.0, 1e9, Strings{"globals"}};
    for (const std::string& text :
         words("other 2026-03-01T10:00:00 abcd 32 64 16 2011 pages stock id random time "
               "count cold warm best harmonic lesser log relative off feedback "
               "ignore error file number two-numbers mem_sbrk"))
        values.emplace_back(text);
    const auto read = [&](Course from) {
        const std::vector<Key> keys = keys_of(from);
        return std::find_if(keys.begin(), keys.end(), [&](const Key& each) { return each.name == key; })
            ->read();
    };
    for (const Setting::Value& value : values) {
        Course changed = course;
        try {
            apply_settings(changed, {{key.ends_with('.') ? key + "own" : key, value}}, "test");
        } catch (const InputError&) {
            continue;
        }
        if (read(changed) != read(course))
            return changed;
    }
    FAIL("no value changes " << key);
    return course;
}

/// Its ramps start above 0, so that they can be made logarithmic.
Course small_course(const Class& lab) {
    Course course = read_course_file(lab.path() / "mdriver.toml");
    course.scoring.curve.throughput.low = course.scoring.checkpoint.throughput.low = 1e-5;
    return course;
}

/// One that fails a trace, prints and has too many globals, and one that is sound.
std::vector<Subject> two_allocators(const Lab& lab) {
    lab.write("faulty.c", allocator_with({.globals = "char table[5000];",
                                          .init = "puts(\"hello\");",
                                          .malloc = "if (size == 31337) p++;"}));
    lab.write("sound.c", sound());
    std::vector<Subject> subjects;
    for (const char* name : {"faulty.c", "sound.c"})
        subjects.push_back({.name = name, .sources = {.files = {lab.path() / name}, .bits = 64}});
    return subjects;
}

} // namespace

TEST_CASE("each key changes the conditions, the limits or neither, as its bearing says") {
    const Class lab;
    Course course = small_course(lab);
    course.twins.seed = "pepper";
    course.scoring.counted = GENERATE(false, true);
    const auto assign = [&](const Course& by) {
        return make_assignment(by, load_traces(by, {}, "").traces, {});
    };
    const Assignment usual = assign(course);
    Course bound = course;
    for (const Key& key : keys_of(bound)) {
        if (key.bearing == Bearing::choosing || is_one_of(key.name, {"format", "edition"}))
            continue;
        INFO(key.name);
        const Assignment other = assign(with_other_value(course, key.name));
        CHECK((other.conditions != usual.conditions) == (key.bearing == Bearing::measuring));
        CHECK((limits_of(other.course) != limits_of(usual.course)) == (key.bearing == Bearing::limiting));
    }
}

TEST_CASE("a key that chooses changes the conditions only by what it chooses") {
    const Class lab;
    lab.write("same/t.rep", tiny_trace);
    lab.write("same/secret.rep", lab.read("hidden/secret.rep"));
    lab.write("other/t.rep", "a 0 8\n");
    lab.write("other/mm.h", "\n");
    const auto conditions = [&](const std::string& toml) {
        Course course = read_course_file(lab.path() / "mdriver.toml");
        apply_settings(course, parse_settings(toml, "test"), "test");
        const TraceSet set = load_traces(course, {}, "");
        EvaluationOptions options;
        if (!course.giants.names.empty())
            options.giant_traces = std::make_shared<std::vector<Trace>>(load_giant_traces(course, set));
        return make_assignment(course, set.traces, options).conditions;
    };
    for (const char* toml :
         {"traces.folder = 'same'\ntraces.public = ['t.rep']",
          "traces.hidden_folder = 'same'\ntraces.hidden = ['secret.rep']", "traces.suite = 'short'",
          "traces.stand_in = 'short'", "traces.header = 'two-numbers'", "build.source_folder = 'same'"})
        CHECK(conditions(toml) == conditions(""));
    for (const char* toml :
         {"bits = 32", "build.flags = ['-O1']", "build.compiler = 'clang'", "build.headers = 'other'",
          "build.support = ['other/mm.h']", "traces.folder = 'other'", "traces.hidden_folder = 'other'",
          "traces.unscored = ['t.rep']", "giant.traces = ['t.rep']"})
        CHECK(conditions(toml) != conditions(""));
}

TEST_CASE("a key that is not declared to bear on measuring changes no measurement") {
    const Class lab;
    Course course = small_course(lab);
    course.scoring.counted = can_count_work();
    std::vector<Trace> traces = load_traces(course, {}, "").traces;
    traces.push_back(load_hidden_traces(course).at(0));
    const std::vector<Subject> subjects = two_allocators(lab);
    const auto measure_by = [&](const Course& by) {
        std::pair<std::string, std::vector<double>> stored_and_points;
        for (Report& report :
             evaluate(subjects, Plan(by), traces, {.timed = can_count_work(), .explain = false})) {
            report.compiler_output.clear();
            stored_and_points.first += format_record(StoredMeasurement{.measured = report});
            stored_and_points.second.push_back(report.score.points);
        }
        return stored_and_points;
    };
    const auto usual = measure_by(course);
    REQUIRE_THAT(usual.first, Has("misaligned") && Has("globals") && Has("hello"));
    Course bound = course;
    for (const Key& key : keys_of(bound)) {

        if ((key.bearing != Bearing::scoring && key.bearing != Bearing::showing) || key.name == "format")
            continue;
        INFO(key.name);
        const auto other = measure_by(with_other_value(course, key.name));
        CHECK(other.first == usual.first);
        CHECK((other.second == usual.second || key.bearing == Bearing::scoring));
    }
}

TEST_CASE("a stored measurement comes back whole") {
    const Class lab;
    const Course course = read_course_file(lab.path() / "mdriver.toml");
    std::vector<Trace> traces = load_traces(course, {}, "").traces;
    traces.push_back(load_hidden_traces(course).at(0));
    for (Report& report : evaluate(two_allocators(lab), Plan(course), traces, {.advice = true})) {
        report.traces[0].notes = {"not UTF-8: \xff\x01"};
        const std::string text =
            format_record(StoredMeasurement{.compiler = "cc", .has_explanations = true, .measured = report});
        const StoredMeasurement back = parse_measurement(text).value();
        CHECK(format_record(back) == text);
        CHECK(back.has_explanations);
        CHECK(report_json(report_on(back.measured, course)) == report_json(report_on(report, course)));
        CHECK_FALSE(parse_measurement(text.substr(0, text.size() / 2)));
    }
}
