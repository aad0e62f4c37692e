#include "allocators/spec.hpp"
#include "mdriver/cli/command.hpp"
#include "mdriver/cli/console.hpp"
#include "mdriver/course/editions.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/toolchain/built_in.hpp"
#include "mdriver/trace/bundled.hpp"

namespace mdriver {
namespace {

Rows allocator_rows() {
    Rows rows;
    for (const auto& [name, summary] : allocators::allocator_names())
        rows.push_back(
            {name,
             summary + (is_installed(allocators::parse_spec(name, 8).family) ? "" : "; not installed")});
    return rows;
}

Rows option_rows() {
    Rows rows;
    for (const allocators::Option& option : allocators::spec_options()) {
        rows.push_back({option.name + (option.values.empty() ? "=BYTES" : "="), option.summary});
        for (const auto& [name, summary] : option.values)
            rows.push_back({"  " + name, summary + (name == option.values[0].name ? " (default)" : "")});
    }
    return rows;
}

Rows edition_rows() {
    Rows rows;
    for (const Course& edition : editions())
        rows.push_back({edition.edition, formatted("{} bits, aligned to {}, a heap of {}", edition.usual_bits,
                                                   edition.alignment, format_size(edition.heap_limit))});
    return rows;
}

Rows preset_rows() {
    Rows rows;
    for (const Course& preset : presets())
        rows.push_back({preset.preset, preset.title + ", built on " + preset.edition});
    return rows;
}

Rows suite_rows() {
    Rows rows;
    for (const Suite& suite : bundled_suites())
        rows.push_back({suite.name, count_of(suite.traces.size(), "trace") + ": " + suite.description});
    return rows;
}

std::string section(const std::string& title, Rows rows) {
    for (Strings& row : rows)
        row[0].insert(0, "  ");
    return title + "\n" + format_table(rows, 2);
}

class List final : public Command {
public:
    Flags flags() override { return {}; }

    int run() override {
        print_out(join(
            {section("Allocators, for --allocator and compare", allocator_rows()),
             section("Options, as in explicit:order=fifo,fit=best,chunk=1K", option_rows()),
             section("Editions, for --edition", edition_rows()),
             section("Presets: courses that are known by their folders, also for --edition", preset_rows()),
             section("Trace suites, for -t", suite_rows())},
            "\n"));
        return success;
    }
};

} // namespace

const CommandEntry list_command{"list",
                                "Show the built-in allocators, policies, editions and trace suites",
                                make<List>,
                                {{"mdriver list", "Everything that a flag can name"},
                                 {"mdriver list | grep fit", "Only the lines about fit policies"}}};

} // namespace mdriver
