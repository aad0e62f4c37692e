#include "mdriver/course/keys.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/support/time.hpp"

namespace mdriver {
namespace {

using Value = const SettingValue&;

constexpr double most_points = 1e6;
constexpr double a_day = 86400;

class KeyTable {
    using enum Bearing;

public:
    explicit KeyTable(Course& course) {
        add_basics(course);
        add_build(course);
        add_traces(course);
        add_interface(course.interface);
        add_stock_driver(course.stock);
        add_scoring(course.scoring);
        add_rubric(course.rubric);
        add_late(course.late);
        add_rules(course.rules, course.severities);
        add_limits(course.limits);
        add_layout(course.layout);
        add_markers(course.markers);
    }

    std::vector<Key> keys;

private:
    void add_basics(Course& course) {
        add("format", showing, course_format_version,
            [](Value value) { require_at_most(value, course_format_version); });
        add("edition", measuring, course.edition,
            [](Value) {}); // It chose the course that the other keys change.
        text("title", showing, course.title);
        among("bits", choosing, course.bits, {{"auto", 0}, {"32", 32}, {"64", 64}});
        among("alignment", measuring, course.alignment,
              {{"4", 4}, {"8", 8}, {"16", 16}, {"32", 32}, {"64", 64}});
        among("heap", measuring, course.heap_kind,
              {{"sbrk", memlib::Kind::sbrk},
               {"pages", memlib::Kind::pages},
               {"segment", memlib::Kind::segment}});
        size("heap_limit", measuring, course.heap_limit, 1, memlib::max_heap_limit);
        choice("fill", measuring, course.stock_fill, {"pattern", "stock"});
    }

    void add_build(Course& course) {
        add("build.flags", choosing, course.flags, [&](Value value) {
            course.flags = value.list();
            course.flags_are_the_editions = false;
        });
        among("build.usual_bits", measuring, course.usual_bits, {{"32", 32}, {"64", 64}});
        among("build.header_set", measuring, course.header_set,
              {{"2002", "2002"}, {"2011", "2011"}, {"2016", "2016"}});
        text("build.headers", choosing, course.header_folder);
        text("build.source", measuring, course.source_name);
        text("build.source_folder", choosing, course.source_folder);
        list("build.support", choosing, course.support_files);
        text("build.compiler", choosing, course.compiler);
        flag("build.team", showing, course.has_team);
    }

    void add_traces(Course& course) {
        TraceList& traces = course.traces;
        choice("traces.header", choosing, traces.header,
               {"heap-first", "weight-and-flag", "weight-and-peak", "two-numbers"});
        text("traces.folder", choosing, traces.folder);
        text("traces.suite", choosing, traces.suite);
        text("traces.stand_in", choosing, traces.stand_in);
        list("traces.unscored", choosing, traces.unscored);
        add("traces.public", choosing, traces.names, [&](Value value) {
            traces.names = value.list();
            traces.names_are_the_editions = false;
        });
        text("traces.hidden_folder", choosing, traces.hidden_folder);
        list("traces.hidden", choosing, traces.hidden_names);

        list("giant.traces", choosing, course.giants.names);
        number("giant.penalty", scoring, course.giants.penalty, 0, 100);
        size("giant.memory", measuring, course.giants.memory, 1 * MiB, 16 * GiB);
        flag("twins.scored", measuring, course.twins.scored);
        text("twins.seed", measuring, course.twins.seed);
    }

    void add_interface(Interface& interface) {
        for (const std::string role : {"init", "malloc", "free", "realloc", "calloc", "checkheap", "exit"})
            keys.push_back(
                {"interface." + role, measuring,
                 [&interface, role](Value value) { interface.entry_points[role] = value.c_name(); },
                 [&interface, role] {
                     return interface.entry_points.contains(role) ? interface.name_of(role) : "";
                 }});
        add("interface.memlib.", measuring, interface.memlib, [&](Value value) {
            const Strings ours =
                words("mem_sbrk mem_heap_lo mem_heap_hi mem_heapsize mem_pagesize mem_memcpy "
                      "mem_memset mem_init mem_deinit mem_reset_brk");
            interface.memlib[value.own_name()] = ours[value.choice(ours)];
        });
        flag("interface.realloc_by_malloc", measuring, interface.calling.resizes_by_malloc);
        flag("interface.always_checks", measuring, interface.calling.checks_every_request);
        flag("interface.ranges", measuring, interface.calling.takes_ranges);
        text("interface.helpers", measuring, interface.helpers);
    }

    void add_stock_driver(StockDriver& stock) {
        among("stock_contents", measuring, stock.contents, {{"random", Fill::random}, {"id", Fill::id_byte}});
        size("stock_fill_bytes", measuring, stock.fill_bytes, 0, memlib::max_heap_limit);
        flag("stock_fills_both_ends", measuring, stock.fills_both_ends);
        flag("stock_checks_on_free", measuring, stock.checks_on_free);
        number("stock_filled_passes", measuring, stock.filled_passes, 1, 2);
        number("stock_heap_byte", measuring, stock.heap_byte, 0, 255);
        flag("stock_keeps_heap", measuring, stock.keeps_heap);
        choice("sbrk_cost", measuring, stock.sbrk_cost, {"none", "sbrk", "pages"});
    }

    void add_scoring(Scoring& score) {
        choice("score.cost", measuring, score.counted, {"time", "count"});
        add("score.count_model", score.counted ? measuring : showing, score.count_model, [&](Value value) {
            require_at_most(value, 2);
            score.count_model = 1 + static_cast<int>(value.choice({"1", "2"}));
        });
        choice("score.baseline", score.counted ? showing : measuring, score.warms_baseline, {"cold", "warm"});
        choice("score.average", scoring, score.average, {"total", "harmonic", "geometric"});
        choice("score.combine", scoring, score.combine, {"sum", "lesser", "product"});
        flag("score.partial", scoring, score.partial);
        flag("score.has_checkpoint", scoring, score.has_checkpoint);
        add_curve("score.", score.curve);
        add_curve("checkpoint.", score.checkpoint);
        add_formulas("results.", score.results);
        add_formulas("trace_results.", score.trace_results);
    }

    void add_curve(const std::string& table, Curve& curve) {
        number(table + "util_points", scoring, curve.util.points, 0, 100);
        number(table + "util_min", scoring, curve.util.low, 0, 1);
        number(table + "util_max", scoring, curve.util.high, 0, 1);
        number(table + "throughput_points", scoring, curve.throughput.points, 0, 100);
        number(table + "throughput_min", scoring, curve.throughput.low, 0, 1e9);
        number(table + "throughput_max", scoring, curve.throughput.high, 0, 1e9);
        choice(table + "throughput_scale", scoring, curve.throughput.logarithmic, {"linear", "log"});
        choice(table + "throughput_unit", scoring, curve.unit, {"kops", "reference", "relative"});
        add(table + "reference_kops", scoring, curve.reference_kops, [&](Value value) {
            curve.reference_kops = value.number(1, 1e9);
            curve.reference_source = "the course file";
        });
    }

    void add_formulas(const char* table, Formulas& formulas) {
        add(table, scoring, formulas, [&formulas](Value value) {
            constexpr std::size_t most = 200;
            std::erase_if(formulas, [&](const Formula& formula) { return formula.name == value.own_name(); });
            if (formulas.size() == most)
                value.refuse(formatted("is beyond the limit of {} results", most));
            formulas.push_back({value.own_name(), value.formula()});
        });
    }

    void add_rubric(Rubric& rubric) {
        number("rubric.correctness_points", scoring, rubric.correctness_points, 0, most_points);
        number("rubric.points_per_trace", scoring, rubric.points_per_trace, 0, most_points);
        number("rubric.index_points", scoring, rubric.index_points, 0, most_points);
        number("rubric.index_bonus", scoring, rubric.index_bonus, 0, 100);
        text("rubric.problem", showing, rubric.problem);
    }

    void add_late(LatePolicy& late) {
        add("late.due", scoring, late.due, [&](Value value) {
            if (!parse_time(value.text()))
                value.refuse(
                    formatted("must be a time such as \"2026-03-01 23:59\", not {}", quote(value.text())));
            late.due = value.text();
        });
        text("late.time_zone", scoring, late.time_zone);
        number("late.percent_per_day", scoring, late.percent_per_day, 0, 100);
        number("late.points_per_day", scoring, late.points_per_day, 0, most_points);
        number("late.grace_minutes", scoring, late.grace_minutes, 0, 1e6);
        number("late.most_percent", scoring, late.most_percent, 0, 100);
        choice("late.attempt", scoring, late.attempt, {"last", "best"});
    }

    void add_rules(Rules& rules, Severities& severities) {
        flag("rules.realloc_zero_returns_null", measuring, rules.realloc_zero_returns_null);
        size("rules.globals", measuring, rules.globals_allowance, 0, 1024 * GiB);
        size("rules.constants", measuring, rules.constants_allowance, 0, GiB);
        number("rules.globals_bytes_per_point", scoring, rules.globals_bytes_per_point, 0, 1e9);
        number("rules.globals_most_points", scoring, rules.globals_most_points, 0, most_points);
        flag("rules.parameter_macros", measuring, rules.parameter_macros);
        list("rules.forbidden_calls", measuring, rules.forbidden_calls);
        add("rules.hold", scoring, rules.held_kinds, [&](Value value) {
            const Strings kinds(kind_names.begin(), kind_names.end());
            for (const std::string& name : rules.held_kinds = value.list())
                if (!is_one_of(name, kinds))
                    value.refuse(formatted("lists {}, which is no kind of finding{}", quote(name),
                                           suggestion(name, kinds)));
        });
        number("rules.hold_above", scoring, rules.held_index, 0, 1e6);
        flag("rules.suspects", showing, rules.suspects);
        choice("rules.advice", showing, rules.advice, {"off", "on", "feedback"});
        for (const KindRow& row : kind_table)
            choice("severity." + std::string(row.name), measuring, severities[row.kind],
                   {"ignore", "warning", "error"});
    }

    void add_limits(Limits& limits) {
        number("limits.hang_seconds", limiting, limits.hang_seconds, 0.05, a_day);
        number("limits.blocked_seconds", limiting, limits.blocked_seconds, 0.05, a_day);
        number("limits.trace_seconds", limiting, limits.trace_seconds, 0, a_day);
        number("limits.build_seconds", limiting, limits.build_seconds, 1, a_day);
        number("limits.submission_seconds", limiting, limits.submission_seconds, 1, a_day);
        size("limits.memory", limiting, limits.memory, 128 * MiB, 1024 * GiB);
        size("limits.output", measuring, limits.output, 0, 1 * GiB);
    }

    void add_layout(Layout& layout) {
        flag("output.table_by_default", showing, layout.table_by_default);
        choice("output.errors_name", showing, layout.errors_name_the_file, {"number", "file"});
        add("output.marks", showing, layout.marks, [&](Value value) {
            if (value.text().size() != 4)
                value.refuse("must have four characters, one for each weight");
            layout.marks = value.text();
        });
        text("output.header", showing, layout.header);
        text("output.row", showing, layout.row);
        text("output.invalid_row", showing, layout.invalid_row);
        text("output.total", showing, layout.total);
        text("output.invalid_total", showing, layout.invalid_total);
        text("output.targets", showing, layout.targets);
        text("output.libc", showing, layout.libc);
        text("output.averages", showing, layout.averages);
        text("output.score", showing, layout.score);
        text("output.checkpoint_score", showing, layout.checkpoint_score);
        text("output.invalid_score", showing, layout.invalid_score);
        text("output.script", showing, layout.script);
    }

    void add_markers(Markers& markers) {
        list("detect.proof", showing, markers.proof);
        list("detect.config", showing, markers.config);
        list("detect.hints", showing, markers.hints);
        list("detect.marks", showing, markers.marks);
        add("detect.literals.", showing, markers.literals,
            [&](Value value) { markers.literals[value.own_name()] = value.text(); });
    }

    static void require_at_most(Value value, double newest) {
        if (value.number(1, 1e9) > newest)
            value.refuse(value.text() + " needs a newer mdriver");
    }

    /// Text that differs whenever the value does.
    template <class Place>
    static std::string text_of(const Place& place) {
        if constexpr (std::is_enum_v<Place>) {
            return std::to_string(static_cast<int>(place));
        } else if constexpr (std::is_same_v<Place, Formula>) {
            return place.name + "=" + format_expression(place.expression);
        } else if constexpr (requires { place.second; }) {
            return place.first + "=" + place.second;
        } else if constexpr (std::is_class_v<Place> && !std::is_same_v<Place, std::string>) {
            std::string lines;
            for (const auto& item : place)
                lines += text_of(item) + "\n";
            return lines;
        } else {
            return formatted("{}", place);
        }
    }

    /// `store` must change `place`, which is where the key's value is read.
    template <class Place>
    void add(std::string name, Bearing bearing, const Place& place, std::function<void(Value)> store) {
        keys.push_back({std::move(name), bearing, std::move(store), [&place] { return text_of(place); }});
    }

    void flag(const char* name, Bearing bearing, bool& place) {
        add(name, bearing, place, [&place](Value value) { place = value.flag(); });
    }
    void text(const char* name, Bearing bearing, std::string& place) {
        add(name, bearing, place, [&place](Value value) { place = value.text(); });
    }
    void list(const char* name, Bearing bearing, Strings& place) {
        add(name, bearing, place, [&place](Value value) { place = value.list(); });
    }
    void size(const char* name, Bearing bearing, std::uint64_t& place, std::uint64_t least,
              std::uint64_t most) {
        add(name, bearing, place, [&place, least, most](Value value) { place = value.size(least, most); });
    }
    template <class Number>
    void number(const std::string& name, Bearing bearing, Number& place, double least, double most) {
        add(name, bearing, place,
            [=, &place](Value value) { place = static_cast<Number>(value.number(least, most)); });
    }
    /// `names` are in the order of the enumeration, or are for false and true.
    template <class Enum>
    void choice(const std::string& name, Bearing bearing, Enum& place, const Strings& names) {
        add(name, bearing, place,
            [&place, names](Value value) { place = static_cast<Enum>(value.choice(names)); });
        keys.back().read = [&place, names] {
            return static_cast<std::size_t>(place) < names.size() ? names[static_cast<std::size_t>(place)]
                                                                  : "";
        };
    }
    template <class Place>
    void among(const char* name, Bearing bearing, Place& place,
               const std::vector<std::pair<std::string, Place>>& choices) {
        Strings names;
        for (const auto& each : choices)
            names.push_back(each.first);
        add(name, bearing, place, [=, &place](Value value) { place = choices[value.choice(names)].second; });
    }
};

} // namespace

std::vector<Key> keys_of(Course& course) {
    return KeyTable(course).keys;
}

std::vector<std::pair<std::string, std::string>> values_of(Course course, Bearing bearing) {
    std::vector<std::pair<std::string, std::string>> values;
    for (const Key& key : keys_of(course))
        if (key.bearing == bearing)
            values.emplace_back(key.name, key.read());
    return values;
}

} // namespace mdriver
