#pragma once

#include "mdriver/score/report.hpp"

#include <nlohmann/json_fwd.hpp>

namespace mdriver {

using Json = nlohmann::ordered_json;

/// The version of the JSON reports. docs/json.md describes them.
inline constexpr int json_schema = 1;

Json report_json(const Report& report);

/// Valid JSON whatever bytes its strings hold, ending in a line break. An `indent` of -1 gives one line.
std::string dump(const Json& json, int indent = 2);

/// In quotes.
std::string json_string(const std::string& text);

std::string format_json(const Report& report);
std::string format_json(const std::vector<Report>& reports);

} // namespace mdriver
