// Each trace's data is JSON, compressed, in base 64. pages/view/model.js reads it.

#include "mdriver/report/view_page.hpp"

#include "mdriver/report/findings_text.hpp"
#include "mdriver/report/json.hpp"
#include "mdriver/report/page.hpp"
#include "mdriver/score/advice.hpp"
#include "mdriver/support/errors.hpp"

#include <nlohmann/json.hpp>

#include <zlib.h>

#include <algorithm>

namespace mdriver {
namespace {

/// `"name": [...]`, each number less the one before, which compresses far better.
template <class Value>
std::string column(std::string_view name, std::size_t count, Value value_at) {
    std::string text = formatted("\"{}\":[", name);
    std::int64_t previous = 0;
    for (std::size_t at = 0; at < count; ++at) {
        const auto value = static_cast<std::int64_t>(value_at(at));
        text.append(at == 0 ? "" : ",").append(std::to_string(value - std::exchange(previous, value)));
    }
    return text + "]";
}

std::string pack(const std::string& text) {
    uLongf size = compressBound(text.size());
    std::vector<Bytef> bytes(size + 2);
    if (compress2(bytes.data(), &size, reinterpret_cast<const Bytef*>(text.data()), text.size(), 4) != Z_OK)
        throw MachineError("cannot compress the page's data");
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string packed;
    for (std::size_t bit = 0; bit < 8 * size; bit += 6)
        packed += digits[(bytes[bit / 8] << 8 | bytes[bit / 8 + 1]) >> (10 - bit % 8) & 63];
    return packed;
}

/// -1 for what is not near the heap.
std::int64_t offset_in(const History& history, std::uint64_t address) {
    return address - history.heap_base <= memlib::max_heap_limit
               ? static_cast<std::int64_t>(address - history.heap_base)
               : -1;
}

std::string run_data(const History& history) {
    const auto& log = history.log;
    const auto& changes = history.changes;
    return formatted(
        R"({{"base":{},"initial":{},"surveyed":{},"needless":{},"columns":{{{}}}}})", history.heap_base,
        history.initial_heap_size, history.is_surveyed, Json(history.needless_growths).dump(),
        join({column("offset", log.size(), [&](auto at) { return offset_in(history, log[at].address); }),
              column("heap", log.size(),
                     [&](auto at) { return std::min(log[at].heap_size, memlib::max_heap_limit); }),
              column("changeOffset", changes.size(), [&](auto at) { return changes[at].offset; }),
              column("changeSize", changes.size(), [&](auto at) { return changes[at].size; }),
              column("changeList", changes.size(),
                     [&](auto at) { return static_cast<std::int32_t>(changes[at].list); }),
              column("changeAfter", changes.size(), [&](auto at) { return changes[at].after; })},
             ","));
}

Json failure_of(const Report& report, std::size_t trace) {
    for (const Finding& finding : report.findings) {
        if (finding.severity != Severity::error || finding.trace.value_or(trace) != trace)
            continue;
        const Event& event = finding.event;
        const auto& history = report.traces[trace].history;
        const bool has_block =
            finding.kind == Kind::overlap || has_trait(finding.kind, Trait::changed_payload);
        const std::uint64_t address = finding.kind == Kind::crash ? event.address : event.byte_address;
        return {
            {"message", (finding.trace ? formatted("line {}: ", finding.line) : "") + full_message(finding)},
            {"request", finding.trace ? static_cast<std::int32_t>(event.request) : -1},
            {"block", has_block ? static_cast<std::int32_t>(event.block) : -1},
            {"offset", history ? offset_in(*history, address) : -1}};
    }
    return nullptr;
}

Json account_data(const TraceMeasurement& trace, std::size_t index, const Advice& advice) {
    if (!trace.account)
        return nullptr;
    Json data{{"heap", trace.heap_size.value_or(0)},
              {"bytes", {{"payload", trace.peak_payload}}},
              {"counts", counts_for_util(trace.weight)},
              {"estimated", trace.account->is_from_addresses},
              {"advice", Json::array()}};
    for (const Loss& loss : trace.account->losses)
        data["bytes"][std::string(name_of(loss.cause))] = loss.bytes;
    for (const auto& [on, loss, gain] : advice.on_traces)
        if (on == index)
            data["advice"].push_back({{"cause", name_of(loss.cause)},
                                      {"points", gain.points},
                                      {"util", gain.util},
                                      {"request", loss.request},
                                      {"message", loss.message}});
    return data;
}

Json trace_data(const std::vector<Report>& reports, const std::vector<Advice>& advice, const Trace& trace,
                std::size_t index) {
    const auto& requests = trace.requests;
    Strings runs;
    Json failures = Json::array();
    Json accounts = Json::array();
    for (const Report& report : reports) {
        accounts.push_back(account_data(report.traces[index], index, advice[accounts.size()]));
        runs.push_back(report.traces[index].history ? run_data(*report.traces[index].history) : "null");
        failures.push_back(failure_of(report, index));
    }
    const std::string columns = join(
        {column("verb", requests.size(), [&](auto at) { return requests[at].verb; }),
         column("size", requests.size(), [&](auto at) { return std::uint64_t{requests[at].size}; }),
         column("id", requests.size(), [&](auto at) { return static_cast<std::int32_t>(requests[at].id); }),
         column("prior", requests.size(),
                [&](auto at) { return static_cast<std::int32_t>(requests[at].prior); }),
         column("line", requests.size(),
                [&](auto at) { return trace.lines.line_of(static_cast<RequestIndex>(at)); })},
        ",");
    return {{"name", trace.name},
            {"failures", failures},
            {"accounts", accounts},
            {"packed", pack(formatted(R"({{"columns":{{{}}},"runs":[{}]}})", columns, join(runs, ",")))}};
}

} // namespace

std::string format_view_page(const std::vector<Report>& reports, std::span<const Trace> traces,
                             const Course& course) {
    std::vector<Advice> advice;
    Json data{{"allocators", Json::array()}, {"traces", Json::array()}};
    for (const Report& report : reports) {
        advice.push_back(course.rules.advice == Advising::off ? Advice() : advise(report, course));
        data["allocators"].push_back({{"name", report.allocator},
                                      {"util", report.valid() ? report.score.util.value_or(0) : 0},
                                      {"kops", report.valid() ? report.score.kops.value_or(0) : 0}});
    }
    for (std::size_t index = 0; index < traces.size(); ++index)
        if (ranges::any_of(reports,
                           [&](const Report& report) { return report.traces[index].history != nullptr; }))
            data["traces"].push_back(trace_data(reports, advice, traces[index], index));
    if (data["traces"].empty())
        throw InputError(formatted(
            "there is nothing to draw: a page needs an allocator that builds and uses the simulated "
            "heap, and a trace of at most {} requests",
            most_drawn_requests));
    return format_page("The heap over time", "view", dump(data, -1));
}

} // namespace mdriver
