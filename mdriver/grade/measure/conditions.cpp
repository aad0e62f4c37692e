#include "mdriver/grade/measure/conditions.hpp"

#include "mdriver/course/keys.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {
namespace {

/// A key at its default is left out, so that a new key leaves stored measurements good.
std::map<std::string, std::string> measuring_keys(const Course& course) {
    const auto all = values_of(course, Bearing::measuring);
    std::map<std::string, std::string> changed(all.begin(), all.end());
    for (const auto& [name, usual] : values_of(Course(), Bearing::measuring))
        if (changed.contains(name) && changed[name] == usual)
            changed.erase(name);
    return changed;
}

void add_traces(Digest& digest, Traces traces) {
    for (const Trace& trace : traces) {
        std::vector<std::uint64_t> numbers;
        for (const Request& request : trace.requests)
            numbers.insert(
                numbers.end(),
                {std::uint64_t{request.id} << 8 | static_cast<std::uint8_t>(request.verb), request.size});
        digest.add(formatted("{} {} {}", trace.name, static_cast<int>(trace.weight), trace.stated_weight))
            .add({reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof numbers[0]});
    }
}

std::string with_what_is_chosen(Digest& digest, const Assignment& assignment) {
    digest.add(formatted("{} {} {} {} {} {}", assignment.course.edition, assignment.bits,
                         assignment.course.usual_bits, assignment.options.debug_level, assignment.compiler,
                         join(assignment.flags, " ")));
    for (const auto* files : {&assignment.headers, &assignment.support})
        for (const auto& [name, text] : *files)
            digest.add(name).add(text);
    add_traces(digest, assignment.traces);
    if (assignment.options.giant_traces)
        add_traces(digest.add(formatted("giant {}", assignment.course.giants.memory)),
                   *assignment.options.giant_traces);
    return digest.hex();
}

/// Stored folders rest on every byte of this, so it must never change.
void add_released_rules(Digest& digest, const Course& course) {
    const Rules& rules = course.rules;
    const StockDriver& stock = course.stock;
    digest.add(formatted("{} {} {} {} {} {} {}", course.header_set, course.source_name, course.has_team,
                         course.alignment, course.heap_limit, course.stock_fill, course.scoring.counted));
    if (!course.scoring.counted && course.scoring.warms_baseline)
        digest.add("warm baseline");
    if (course.scoring.counted && course.scoring.count_model != 1)
        digest.add(formatted("count model {}", course.scoring.count_model));
    digest.add(formatted("{} {} {} {}", rules.realloc_zero_returns_null, rules.globals_allowance,
                         rules.parameter_macros, join(rules.forbidden_calls, " ")));
    digest.add(formatted("{} {} {} {} {} {} {} {}", static_cast<int>(stock.contents), stock.fill_bytes,
                         stock.fills_both_ends, stock.checks_on_free, stock.filled_passes, stock.heap_byte,
                         stock.keeps_heap, static_cast<int>(stock.sbrk_cost)));
    digest.add(formatted("{} {} {}", course.twins.seed, course.interface.calling.takes_ranges,
                         course.interface.helpers));
    if (const Interface& interface = course.interface; course.heap_kind != memlib::Kind::sbrk ||
                                                       interface.calling.resizes_by_malloc ||
                                                       interface.calling.checks_every_request)
        digest.add(formatted("{} {} {}", static_cast<int>(course.heap_kind),
                             interface.calling.resizes_by_malloc, interface.calling.checks_every_request));
    for (const auto* names : {&course.interface.entry_points, &course.interface.memlib})
        for (const auto& [role, name] : *names)
            digest.add(role).add(name);
    for (std::size_t number = 0; number < kind_names.size(); ++number)
        if (const auto kind = static_cast<Kind>(number); course.severities.of(kind) != Severities().of(kind))
            digest.add(formatted("{} {}", name_of(kind), static_cast<int>(course.severities.of(kind))));
}

} // namespace

std::string conditions_of(const Assignment& assignment) {
    Digest digest;
    for (const auto& [name, value] : measuring_keys(assignment.course))
        digest.add(name).add(value);
    if (assignment.options.giant_traces) // The giant heap is tried on the open traces too.
        digest.add(std::to_string(assignment.options.open_traces));
    return with_what_is_chosen(digest, assignment);
}

std::string released_conditions_of(const Assignment& assignment) {
    const Strings released =
        words("edition alignment heap heap_limit fill sbrk_cost build.usual_bits build.header_set "
              "build.source giant.memory "
              "twins.scored twins.seed score.cost score.count_model score.baseline "
              "rules.realloc_zero_returns_null rules.globals rules.parameter_macros rules.forbidden_calls "
              "limits.output");
    for (const auto& [name, value] : measuring_keys(assignment.course))
        if (!is_one_of(name, released) && !name.starts_with("interface.") && !name.starts_with("stock_") &&
            !name.starts_with("severity."))
            return "";
    Digest digest;
    add_released_rules(digest, assignment.course);
    return with_what_is_chosen(digest, assignment);
}

std::string limits_of(const Course& course) {
    Strings values;
    for (const auto& [name, value] : values_of(course, Bearing::limiting))
        values.push_back(value);
    return join(values, " ");
}

} // namespace mdriver
