#include "mdriver/roster/export_names.hpp"

// GCC 12 raises this falsely inside <regex> when it optimizes lightly.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <regex>
#pragma GCC diagnostic pop

namespace mdriver {
namespace {

/// A dot that matches line breaks too, since names can hold anything.
std::regex pattern(std::string_view text) {
    return std::regex(replace_all(text, "ANY", R"([\s\S])"));
}

std::uint64_t number(const std::string& digits) {
    return parse_count(replace_all(digits, "-", "")).value_or(UINT64_MAX);
}

/// Canvas tells a file from its earlier uploads by a count or a UUID.
std::string without_canvas_suffix(const std::string& file) {
    static const std::regex suffix(R"((-\d+|-[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12})+(\.[A-Za-z.]+)$)");
    return std::regex_replace(file, suffix, "$3");
}

} // namespace

std::optional<ExportName> read_export_name(const std::string& name, const std::string& source_name) {
    static const std::regex moodle = pattern(R"((ANY+)_(\d+)_assignsubmission_(?:file|onlinetext)_?(ANY*))");
    static const std::regex gradescope = pattern(R"(submission_(\d+))");
    static const std::regex blackboard =
        pattern(R"((ANY+?)_attempt_(\d{4}-\d\d-\d\d)-(\d\d)-(\d\d)-(\d\d)(?:_(ANY+)|\.txt))");
    static const std::regex autolab = pattern(R"(([^@]+@[^_]+)_(\d+)_(ANY+))");
    static const std::regex canvas = pattern(R"((ANY*?)_(?:(LATE|late)_)?(\d+)_(\d+)_(ANY+\.ANY+))");
    static const std::regex handin = pattern(R"((ANY+)-(\d+)-([^-]+\.[a-z.]+))");

    constexpr std::size_t longest = 1000;
    std::smatch part;
    if (name.size() > longest)
        return std::nullopt;
    if (std::regex_match(name, part, moodle))
        return ExportName{Platform::moodle, part[1], part[2], part[3]};
    if (std::regex_match(name, part, gradescope))
        return ExportName{Platform::gradescope, name, "", "", number(part[1])};
    if (std::regex_match(name, part, blackboard)) {
        const std::string time = part.format("$2 $3:$4:$5");
        return ExportName{Platform::blackboard, part[1], "", part[6], number(part.format("$2$3$4$5")), time};
    }
    if (std::regex_match(name, part, autolab))
        return ExportName{Platform::autolab, part[1], "", part[3], number(part[2])};
    if (std::regex_match(name, part, canvas))
        return ExportName{Platform::canvas, part[1], part[3],        without_canvas_suffix(part[5]),
                          number(part[4]),  "",      part[2].matched};
    if (std::regex_match(name, part, handin) &&
        (part[3] == source_name || !has_source_name(name) || name.ends_with(".h")))
        return ExportName{Platform::handin, part[1], "", part[3], number(part[2])};
    return std::nullopt;
}

} // namespace mdriver
