#include "mdriver/report/json.hpp"

#include "mdriver/report/findings_text.hpp"
#include "mdriver/report/reasons_text.hpp"

#include <nlohmann/json.hpp>

namespace mdriver {
namespace {

template <class Value>
Json or_null(const std::optional<Value>& value) {
    return value ? Json(*value) : Json();
}

Json trace_json(const TraceMeasurement& trace, const TraceScore& score) {
    Json json{{"name", trace.name},
              {"valid", trace.valid},
              {"weight", static_cast<int>(trace.weight)},
              {"ops", trace.ops},
              {"peak_payload", trace.peak_payload},
              {"heap_size", or_null(trace.heap_size)},
              {"util", or_null(score.util)},
              {"secs", or_null(trace.secs)},
              {"kops", or_null(trace.kops())}};
    for (const auto& [name, value] : score.results)
        if (is_reported(name))
            json["scores"][name] = value;
    const auto reasons = trace.reasons ? reason_values(*trace.reasons) : std::vector<std::uint64_t>();
    for (std::size_t at = 0; at < reasons.size(); ++at)
        json["reasons"][reason_names[at]] = reasons[at];
    return json;
}

Json finding_json(const Finding& finding, const Report& report) {
    const auto& source = finding.source;
    Json suspects = Json::array();
    for (const auto& [at, why, code] : finding.explanation.suspects)
        suspects.push_back({{"file", at.file}, {"line", at.line}, {"function", at.function}, {"why", why}});
    return {{"severity", finding.severity == Severity::error ? "error" : "warning"},
            {"kind", name_of(finding.kind)},
            {"trace", finding.trace ? Json(report.traces[*finding.trace].name) : Json()},
            {"line", finding.line != 0 ? Json(finding.line) : Json()},
            {"source",
             source ? Json{{"file", source->file}, {"line", source->line}, {"function", source->function}}
                    : Json()},
            {"summary", finding.message},
            {"message", full_message(finding)},
            {"suspects", suspects}};
}

} // namespace

Json report_json(const Report& report) {
    const Index& index = report.score.index;
    Json json{{"schema", json_schema},
              {"allocator", report.allocator},
              {"edition", report.edition},
              {"bits", report.bits},
              {"compiler", report.compiler.empty() ? Json() : Json(report.compiler)},
              {"valid", report.valid()},
              {"util", or_null(report.score.util)},
              {"kops", or_null(report.score.kops)},
              {"relative", or_null(report.score.relative)},
              {"cost", report.counted ? "count" : "time"},
              {"count_model", report.counted ? Json(report.count_model) : Json()},
              {"emulated", report.is_emulated},
              {"estimate", report.is_estimate},
              {"withheld", report.withheld.empty() ? Json() : Json(report.withheld)},
              {"spread", or_null(report.spread)},
              {"index", {{"util", index.util}, {"thru", index.throughput}, {"total", index.total}}},
              {"tuned_gain", or_null(report.tuned_gain)},
              {"penalty", report.score.penalty},
              {"points", report.score.points},
              {"global_bytes", report.global_bytes},
              {"team", report.team},
              {"notes", notes_of(report)},
              {"traces", Json::array()},
              {"findings", Json::array()}};
    for (const auto& [name, value] : report.score.results)
        if (is_reported(name))
            json["scores"][name] = report.valid() && !report.timed ? Json() : Json(value);
    json["preset"] = report.preset.empty() ? Json() : Json(report.preset);
    json["score_doubt"] = report.score.doubt.empty() ? Json() : Json(report.score.doubt);
    if (!report.score.doubt.empty())
        json["notes"].push_back(report.score.doubt);
    json["sbrk_cost"] = std::array{"none", "sbrk", "pages"}[static_cast<std::size_t>(report.charged)];
    if (report.score.libc_kops)
        json["libc_kops"] = *report.score.libc_kops;
    if (report.valid() && !report.timed)
        json["index"]["thru"] = json["index"]["total"] = json["points"] = nullptr;
    if (!report.built)
        json["compiler_output"] = report.compiler_output;
    for (std::size_t at = 0; at < report.traces.size(); ++at)
        json["traces"].push_back(trace_json(report.traces[at], report.score.traces[at]));
    for (const Finding& finding : report.findings)
        json["findings"].push_back(finding_json(finding, report));
    return json;
}

std::string dump(const Json& json, int indent) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string json_string(const std::string& text) {
    return std::string(trim(dump(text)));
}

std::string format_json(const Report& report) {
    return dump(report_json(report));
}

std::string format_json(const std::vector<Report>& reports) {
    Json json{{"schema", json_schema}, {"reports", Json::array()}};
    for (const Report& report : reports)
        json["reports"].push_back(report_json(report));
    return dump(json);
}

} // namespace mdriver
