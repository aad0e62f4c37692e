#include "mdriver/grade/autograder.hpp"

#include "mdriver/report/findings_text.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/report/table.hpp"

#include <nlohmann/json.hpp>

#include <cmath>

namespace mdriver {
namespace {

double rounded(double value) {
    return std::round(100 * value) / 100;
}

double score_of(const Report* report) {
    return report != nullptr ? rounded(report->points) : 0;
}

/// The index, the utilization in percent, and Kops.
std::array<double, 3> standings(const Report* report) {
    if (report == nullptr || !report->valid)
        return {};
    return {rounded(report->index.total), rounded(100 * report->util.value_or(0)),
            std::round(report->kops.value_or(0))};
}

} // namespace

std::string format_for_gradescope(const Report* report, const std::string& feedback) {
    const auto [index, util, kops] = standings(report);
    Json results{{"score", score_of(report)},
                 {"output", feedback},
                 {"output_format", "text"},
                 {"stdout_visibility", "hidden"},
                 {"tests", Json::array()},
                 {"leaderboard",
                  {{{"name", "Index"}, {"value", index}},
                   {{"name", "Util"}, {"value", util}},
                   {{"name", "Kops"}, {"value", kops}}}}};
    for (std::size_t at = 0; report != nullptr && at < report->traces.size(); ++at) {
        const TraceReport& trace = report->traces[at];
        std::string output = trace.valid ? "util " + format_figure(trace.util, 100, 1, "%") + ", " +
                                               format_figure(trace.kops(), 1, 0) + " Kops\n"
                                         : "";
        for (const Finding& finding : report->findings)
            if (finding.trace == at || (!finding.trace && finding.severity == Severity::error))
                output += full_message(finding) + "\n";
        results["tests"].push_back({{"name", trace.name},
                                    {"status", trace.valid ? "passed" : "failed"},
                                    {"output", output},
                                    {"output_format", "text"},
                                    {"visibility", "visible"}});
    }
    return dump(results);
}

std::string format_for_autolab(const Report* report, const std::string& feedback, const Course& course) {
    return feedback + "\n" +
           dump({{"scores", Json::object({{course.rubric.problem, score_of(report)}})},
                 {"scoreboard", standings(report)}},
                -1);
}

} // namespace mdriver
