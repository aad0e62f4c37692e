#include "mdriver/detect/score/score_match.hpp"

#include "mdriver/support/random.hpp"

#include <cmath>

namespace mdriver {
namespace {

constexpr double sample_reference_kops = 9000;

/// Utilization rises through the samples while throughput goes round, so that each is seen at all its levels.
/// The last has a failed trace.
std::vector<Figures> samples(const std::vector<TraceFigures>& weights) {
    constexpr int count = 24;
    Random random(1);
    const auto near = [&](double value, double part) {
        return value * (1 - part * static_cast<double>(random.below(1000)) / 1000);
    };
    std::vector<Figures> all(count + 1);
    for (int sample = 0; sample <= count; ++sample) {
        const double util = std::pow((sample % count + 1.0) / count, 0.4);
        const double kops = 150 * std::pow(1.33, sample * 7 % count);
        for (TraceFigures trace : weights) {
            trace.valid = true;
            trace.ops = std::round(near(50'000, 0.9));
            trace.heap = 1e7;
            trace.peak = std::round(trace.heap * near(util, 0.05));
            trace.util = trace.peak / trace.heap;
            trace.secs = trace.ops / near(kops, 0.4) / 1000;
            trace.libc_secs = trace.ops / near(20'000, 0.4) / 1000;
            all[sample].traces.push_back(trace);
        }
    }
    all[count].traces = all[count - 2].traces;
    all[count].traces[0] = {
        .weight = weights[0].weight, .stated_weight = weights[0].stated_weight, .ops = 1000};
    all[count].errors = 1;
    return all;
}

/// Each name's value on each sample.
using Table = std::map<std::string, std::vector<double>>;

Table tabulate(const Scoring& scoring, const Rubric& rubric, const Strings& names,
               const std::vector<Figures>& all) {
    Curve curve = scoring.curve;
    curve.reference_kops = sample_reference_kops;
    Table table;
    for (const Figures& figures : all) {
        Calculator scores(scoring, curve, rubric, figures);
        for (const std::string& name : names)
            table[name].push_back(name == "percent" ? 100 * scores.of_run("util") : scores.of_run(name));
    }
    return table;
}

bool agree(const std::vector<double>& ours, const std::vector<double>& theirs, std::size_t count) {
    for (std::size_t at = 0; at < count; ++at)
        if (!(std::abs(ours[at] - theirs[at]) <= 1e-6 * std::max(1.0, std::abs(ours[at]))))
            return false;
    return true;
}

/// A template's words alone.
std::string skeleton(std::string_view text) {
    std::string words;
    bool in_field = false;
    for (const char letter : replace_all(replace_all(text, "{{", ""), "}}", "")) {
        in_field = letter == '{' || (in_field && letter != '}');
        if (!in_field && !contains("}.0123456789\n", {&letter, 1}))
            words += letter;
    }
    return words;
}

} // namespace

ScoreMatch match_score(const DriverScore& driver, const Course& course,
                       const std::vector<TraceFigures>& weights) {
    const std::vector<Figures> all = samples(weights);
    Strings our_names{"index", "util_part", "throughput_part", "percent", "kops", "correct", "traces"};
    for (const Formula& result : course.scoring.results)
        if (!is_one_of(result.name, our_names) && result.name != "util")
            our_names.push_back(result.name);
    Strings their_names{"index"};
    for (const auto* lines : {&driver.score, &driver.invalid_score, &driver.script})
        for (const auto& piece : *lines)
            if (!piece.figure.empty() && !is_one_of(piece.figure, their_names))
                their_names.push_back(piece.figure);
    const Table ours = tabulate(course.scoring, course.rubric, our_names, all);
    const Table theirs = tabulate({.partial = true, .results = driver.results}, {}, their_names, all);

    ScoreMatch match{!driver.names_its_index || agree(ours.at("index"), theirs.at("index"), all.size())};
    const auto word = [&](const std::string& key, const DriverScore::Lines& lines,
                          const std::string& our_template) {
        const std::size_t count = all.size() - (&lines == &driver.invalid_score ? 0 : 1);
        const std::string text = template_of(lines, [&](const std::string& figure) {
            for (const std::string& name : our_names)
                if (agree(ours.at(name), theirs.at(figure), count))
                    return name;
            match.same_figures = false;
            return figure;
        });
        if (skeleton(text) != skeleton(our_template))
            set(match.wording, key, text);
    };
    word("output.score", driver.score, course.layout.score);
    word("output.invalid_score", driver.invalid_score, course.layout.invalid_score);
    if (!driver.script.empty())
        word("output.script", driver.script, course.layout.script);
    return match;
}

} // namespace mdriver
