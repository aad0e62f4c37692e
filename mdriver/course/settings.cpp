// The keys of a course file, and where each goes in a Course. docs/course-file.md describes them.

#include "mdriver/course/settings.hpp"

#include "mdriver/course/setting_value.hpp"
#include "mdriver/support/errors.hpp"
#include "memlib/heap.hpp"

#include "mdriver/support/time.hpp"
#include <algorithm>
#include <functional>

namespace mdriver {
namespace {

using Value = const SettingValue&;

struct Key {
    std::string name; ///< If it ends in a dot, the course chooses the rest.
    std::function<void(Value)> store;
};

constexpr double most_points = 1e6;
constexpr double a_day = 86400;

/// The keys, each bound to its place in one course.
class Keys {
public:
    explicit Keys(Course& course) {
        add_basics(course);
        add_build(course);
        add_traces(course.traces);
        list("giant.traces", course.giants.names);
        number("giant.penalty", course.giants.penalty, 0, 100);
        size("giant.memory", course.giants.memory, 1 * MiB, 16 * GiB);
        flag("twins.scored", course.twins.scored);
        text("twins.seed", course.twins.seed);
        add_curve("score.", course.scoring.curve);
        add_curve("checkpoint.", course.scoring.checkpoint);
        either("score.cost", course.scoring.counted, "time", "count");
        add("score.count_model", [&](Value value) {
            if (value.number(1, 1e9) > 2)
                value.refuse(value.text() + " needs a newer mdriver");
            course.scoring.count_model = 1 + static_cast<int>(value.choice({"1", "2"}));
        });
        either("score.baseline", course.scoring.warms_baseline, "cold", "warm");
        choice("score.average", course.scoring.average, {"total", "harmonic", "geometric"});
        flag("score.partial", course.scoring.partial);
        flag("score.has_checkpoint", course.scoring.has_checkpoint);
        add_formulas("results.", course.scoring.results);
        add_formulas("trace_results.", course.scoring.trace_results);
        add_interface(course.interface);
        add_stock_driver(course.stock);
        choice("score.combine", course.scoring.combine, {"sum", "lesser", "product"});
        add_rubric(course.rubric);
        add_late(course.late);
        add_rules(course.rules);
        add_severities(course.severities);
        add_limits(course.limits);
        add_layout(course.layout);
        list("detect.proof", course.markers.proof);
        list("detect.config", course.markers.config);
        list("detect.hints", course.markers.hints);
        list("detect.marks", course.markers.marks);
        add("detect.literals.",
            [&](Value value) { course.markers.literals[value.own_name()] = value.text(); });
    }

    [[nodiscard]] const Key* find(const std::string& name) const {
        const auto found = std::find_if(keys_.begin(), keys_.end(), [&](const Key& key) {
            return key.name == (key.name.ends_with('.') ? name.substr(0, name.rfind('.') + 1) : name);
        });
        return found == keys_.end() ? nullptr : &*found;
    }

    [[nodiscard]] Strings names() const {
        Strings names;
        for (const Key& key : keys_)
            names.push_back(key.name + (key.name.ends_with('.') ? "NAME" : ""));
        return names;
    }

private:
    void add_basics(Course& course) {
        add("format", [](Value value) {
            if (value.number(1, 1e9) > course_format_version)
                value.refuse(value.text() + " needs a newer mdriver");
        });
        add("edition", [](Value) {}); // It chose the course that the other keys change.
        text("title", course.title);
        add("bits", [&](Value value) {
            course.bits = 32 * static_cast<int>(value.choice({"auto", "32", "64"}));
        });
        add("alignment", [&](Value value) {
            course.alignment = 4U << value.choice({"4", "8", "16", "32", "64"});
        });
        add("heap", [&](Value value) {
            course.heap_kind = std::array{memlib::Kind::sbrk, memlib::Kind::pages,
                                          memlib::Kind::segment}[value.choice({"sbrk", "pages", "segment"})];
        });
        size("heap_limit", course.heap_limit, 1, memlib::max_heap_limit);
        either("fill", course.stock_fill, "pattern", "stock");
    }

    void add_stock_driver(StockDriver& stock) {
        add("stock_contents", [&](Value value) {
            stock.contents = value.choice({"random", "id"}) == 0 ? Fill::random : Fill::id_byte;
        });
        size("stock_fill_bytes", stock.fill_bytes, 0, memlib::max_heap_limit);
        flag("stock_fills_both_ends", stock.fills_both_ends);
        flag("stock_checks_on_free", stock.checks_on_free);
        add("stock_filled_passes",
            [&](Value value) { stock.filled_passes = static_cast<int>(value.number(1, 2)); });
        add("stock_heap_byte",
            [&](Value value) { stock.heap_byte = static_cast<std::uint8_t>(value.number(0, 255)); });
        flag("stock_keeps_heap", stock.keeps_heap);
        choice("sbrk_cost", stock.sbrk_cost, {"none", "sbrk", "pages"});
    }

    void add_interface(Interface& interface) {
        for (const std::string role : {"init", "malloc", "free", "realloc", "calloc", "checkheap", "exit"})
            add("interface." + role,
                [&interface, role](Value value) { interface.entry_points[role] = value.c_name(); });
        add("interface.memlib.", [&](Value value) {
            const Strings ours =
                words("mem_sbrk mem_heap_lo mem_heap_hi mem_heapsize mem_pagesize mem_memcpy "
                      "mem_memset mem_init mem_deinit mem_reset_brk");
            interface.memlib[value.own_name()] = ours[value.choice(ours)];
        });
        flag("interface.realloc_by_malloc", interface.calling.resizes_by_malloc);
        flag("interface.always_checks", interface.calling.checks_every_request);
        flag("interface.ranges", interface.calling.takes_ranges);
        text("interface.helpers", interface.helpers);
    }

    void add_formulas(const char* table, Formulas& formulas) {
        add(table, [&formulas](Value value) {
            constexpr std::size_t most = 200;
            std::erase_if(formulas, [&](const Formula& formula) { return formula.name == value.own_name(); });
            if (formulas.size() == most)
                value.refuse(formatted("is beyond the limit of {} results", most));
            formulas.push_back({value.own_name(), value.formula()});
        });
    }

    void add_build(Course& course) {
        add("build.flags", [&](Value value) {
            course.flags = value.list();
            course.flags_are_the_editions = false;
        });
        add("build.usual_bits", [&](Value value) { course.usual_bits = 32 << value.choice({"32", "64"}); });
        add("build.header_set", [&](Value value) {
            const Strings sets{"2002", "2011", "2016"};
            course.header_set = sets[value.choice(sets)];
        });
        text("build.headers", course.header_folder);
        text("build.source", course.source_name);
        text("build.source_folder", course.source_folder);
        list("build.support", course.support_files);
        text("build.compiler", course.compiler);
        flag("build.team", course.has_team);
    }

    void add_traces(TraceList& traces) {
        choice("traces.header", traces.header,
               {"heap-first", "weight-and-flag", "weight-and-peak", "two-numbers"});
        text("traces.folder", traces.folder);
        text("traces.suite", traces.suite);
        text("traces.stand_in", traces.stand_in);
        list("traces.unscored", traces.unscored);
        add("traces.public", [&](Value value) {
            traces.names = value.list();
            traces.names_are_the_editions = false;
        });
        text("traces.hidden_folder", traces.hidden_folder);
        list("traces.hidden", traces.hidden_names);
    }

    void add_curve(const std::string& table, Curve& curve) {
        number(table + "util_points", curve.util.points, 0, 100);
        number(table + "util_min", curve.util.low, 0, 1);
        number(table + "util_max", curve.util.high, 0, 1);
        number(table + "throughput_points", curve.throughput.points, 0, 100);
        number(table + "throughput_min", curve.throughput.low, 0, 1e9);
        number(table + "throughput_max", curve.throughput.high, 0, 1e9);
        either(table + "throughput_scale", curve.throughput.logarithmic, "linear", "log");
        choice(table + "throughput_unit", curve.unit, {"kops", "reference", "relative"});
        add(table + "reference_kops", [&](Value value) {
            curve.reference_kops = value.number(1, 1e9);
            curve.reference_source = "the course file";
        });
    }

    void add_rubric(Rubric& rubric) {
        number("rubric.correctness_points", rubric.correctness_points, 0, most_points);
        number("rubric.points_per_trace", rubric.points_per_trace, 0, most_points);
        number("rubric.index_points", rubric.index_points, 0, most_points);
        number("rubric.index_bonus", rubric.index_bonus, 0, 100);
        text("rubric.problem", rubric.problem);
    }

    void add_late(LatePolicy& late) {
        add("late.due", [&](Value value) {
            if (!parse_time(value.text()))
                value.refuse(
                    formatted("must be a time such as \"2026-03-01 23:59\", not {}", quote(value.text())));
            late.due = value.text();
        });
        text("late.time_zone", late.time_zone);
        number("late.percent_per_day", late.percent_per_day, 0, 100);
        number("late.points_per_day", late.points_per_day, 0, most_points);
        number("late.grace_minutes", late.grace_minutes, 0, 1e6);
        number("late.most_percent", late.most_percent, 0, 100);
    }

    void add_rules(Rules& rules) {
        flag("rules.realloc_zero_returns_null", rules.realloc_zero_returns_null);
        size("rules.globals", rules.globals_allowance, 0, 1024 * GiB);
        number("rules.globals_bytes_per_point", rules.globals_bytes_per_point, 0, 1e9);
        number("rules.globals_most_points", rules.globals_most_points, 0, most_points);
        flag("rules.parameter_macros", rules.parameter_macros);
        flag("rules.suspects", rules.suspects);
        choice("rules.advice", rules.advice, {"off", "on", "feedback"});
        list("rules.forbidden_calls", rules.forbidden_calls);
    }

    void add_severities(Severities& severities) {
        for (std::size_t kind = 0; kind < kind_names.size(); ++kind)
            add("severity." + std::string(kind_names[kind]), [&severities, kind](Value value) {
                severities.set(static_cast<Kind>(kind),
                               static_cast<Severity>(value.choice({"ignore", "warning", "error"})));
            });
    }

    void add_limits(Limits& limits) {
        number("limits.hang_seconds", limits.hang_seconds, 0.05, a_day);
        number("limits.blocked_seconds", limits.blocked_seconds, 0.05, a_day);
        number("limits.trace_seconds", limits.trace_seconds, 0, a_day);
        number("limits.build_seconds", limits.build_seconds, 1, a_day);
        number("limits.submission_seconds", limits.submission_seconds, 1, a_day);
        size("limits.memory", limits.memory, 128 * MiB, 1024 * GiB);
        size("limits.output", limits.output, 0, 1 * GiB);
    }

    void add_layout(Layout& layout) {
        flag("output.table_by_default", layout.table_by_default);
        either("output.errors_name", layout.errors_name_the_file, "number", "file");
        add("output.marks", [&](Value value) {
            if (value.text().size() != 4)
                value.refuse("must have four characters, one for each weight");
            layout.marks = value.text();
        });
        text("output.header", layout.header);
        text("output.row", layout.row);
        text("output.invalid_row", layout.invalid_row);
        text("output.total", layout.total);
        text("output.invalid_total", layout.invalid_total);
        text("output.targets", layout.targets);
        text("output.libc", layout.libc);
        text("output.averages", layout.averages);
        text("output.score", layout.score);
        text("output.checkpoint_score", layout.checkpoint_score);
        text("output.invalid_score", layout.invalid_score);
        text("output.script", layout.script);
    }

    void add(std::string name, std::function<void(Value)> store) {
        keys_.push_back({std::move(name), std::move(store)});
    }

    void flag(const char* name, bool& place) {
        add(name, [&place](Value value) { place = value.flag(); });
    }

    void text(const char* name, std::string& place) {
        add(name, [&place](Value value) { place = value.text(); });
    }

    void list(const char* name, Strings& place) {
        add(name, [&place](Value value) { place = value.list(); });
    }

    void number(const std::string& name, double& place, double least, double most) {
        add(name, [&place, least, most](Value value) { place = value.number(least, most); });
    }

    void size(const char* name, std::uint64_t& place, std::uint64_t least, std::uint64_t most) {
        add(name, [&place, least, most](Value value) { place = value.size(least, most); });
    }

    /// `names` are in the order of the enumeration.
    template <class Enum>
    void choice(const std::string& name, Enum& place, const Strings& names) {
        add(name, [&place, names](Value value) { place = static_cast<Enum>(value.choice(names)); });
    }

    void either(const std::string& name, bool& place, const char* no, const char* yes) {
        choice(name, place, {no, yes});
    }

    std::vector<Key> keys_;
};

std::string last_part(const std::string& key) {
    return key.substr(key.rfind('.') + 1);
}

/// A right key in the wrong table is nearer than any misspelling.
std::string nearest_key(const std::string& key, const Strings& names) {
    Strings same_name;
    std::copy_if(names.begin(), names.end(), std::back_inserter(same_name),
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
    const Keys keys(course);
    for (const Setting& setting : settings) {
        const Key* key = keys.find(setting.key);
        if (key == nullptr)
            throw InputError(file, setting.line,
                             formatted("unknown key {}; the nearest is '{}'", quote(setting.key),
                                       nearest_key(setting.key, keys.names())));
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
    return Keys(course).names();
}

} // namespace mdriver
