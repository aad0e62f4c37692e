#include "mdriver/analysis/blame/failure_analysis.hpp"

#include "mdriver/analysis/blame/clues.hpp"

namespace mdriver {
namespace {

void add_scaled(Clues& clues, const Clues& more, double by) {
    for (Clue clue : more) {
        clue.weight *= by;
        clues.push_back(clue);
    }
}

} // namespace

FailureAnalysis::FailureAnalysis(const Background& background, const Recording& recording,
                                 const Finding& failure,
                                 const std::function<Recording(RequestIndex)>& record_again)
    : background_(background),
      origin_(first_breach(recording, background.format, background.habits, failure)) {
    const auto go_to_origin = [&] {
        view_.reset();
        const bool is_far_back = record_again && origin_.breach && origin_.request != no_request &&
                                 failure.event.request - origin_.request >= requests_in_full / 2;
        view_.emplace(is_far_back ? shorter_ = record_again(origin_.request) : recording, background.format,
                      origin_.request, background.traced);
    };
    go_to_origin();
    if (const auto read = breach_read_in(*view_);
        read && !(read->rule == Rule::no_prologue && background.habits.contains(Rule::no_prologue))) {
        origin_ = {read->request, read};
        go_to_origin();
    }
    if (!view_->is_recorded || (!origin_.breach && origin_.request != failure.event.request))
        return;

    background.code.add(view_->recording);
    count_sound_requests(view_->recording, origin_.request);
    const Finding* probe_failure = first_error(background.probe.pass.findings);
    if (origin_.request != no_request && &recording != &background.probe)
        count_sound_requests(background.probe,
                             probe_failure != nullptr ? probe_failure->event.request : no_request - 1);

    constexpr std::size_t most_clues = 200;
    const Clues clues = gather_clues(failure);
    ranking_.emplace(*view_, background.code, background.statements, sound_runs_);
    for (const Clue& clue : std::span(clues).first(std::min(clues.size(), most_clues)))
        ranking_->add(clue);
}

void FailureAnalysis::count_sound_requests(const Recording& recording, RequestIndex end) {
    std::map<std::uint32_t, std::size_t> runs_by_code;
    const auto ends_sound_part = [&](const Breach& breach) {
        return breach.is_harmful(background_.habits) ||
               (origin_.breach && breach.rule == origin_.breach->rule &&
                breach.is_harmless_unread == origin_.breach->is_harmless_unread);
    };
    for (HeapWatch watch(recording, background_.format); watch.step();) {
        const RecordingReader& position = watch.position();
        if (!is_before(position.request(), end) || !recording.completes(position.request()) ||
            ranges::any_of(watch.breaches(), ends_sound_part))
            break;
        std::set<std::uint32_t> ran;
        for (const ActionIndex at : position.actions(Action::Of::code))
            if (ran.insert(recording.code_of(at)).second)
                ++runs_by_code[recording.code_of(at)];
    }
    SoundRuns most;
    for (const auto& [code, runs] : runs_by_code)
        for (const SourceLocation& line : background_.code.stretch(code))
            most[line] = std::max(most[line], runs);
    for (const auto& [line, runs] : most)
        sound_runs_[line] += runs;
}

Clues FailureAnalysis::gather_clues(const Finding& failure) const {
    const RequestView& view = view_.value();
    std::vector<Clues> oddities = odd_load_clues(view);
    append(oddities, odd_store_clues(view));
    Clues clues = failure.kind == Kind::stale_state ? stale_global_clues(view, background_.probe) : Clues();
    std::erase_if(oddities, [&](const Clues& oddity) {
        const bool is_usual = background_.usual_oddities.contains(view.recording.code_of(oddity[0].action));
        if (is_usual)
            add_scaled(clues, oddity, 0.15);
        return is_usual;
    });
    ranges::sort(oddities, {}, [](const Clues& oddity) { return oddity[0].action; });

    Clues results;
    if (origin_.breach) {
        results = breach_clues(view, *origin_.breach);
        double share = 0.5;
        for (const Breach& other : view.watch().breaches()) {
            if (other.rule != origin_.breach->rule && other.is_harmful(background_.habits) && share > 0.2) {
                add_scaled(results, breach_clues(view, other), share);
                share *= 0.7;
            }
        }
    }
    if (origin_.request == failure.event.request)
        add_scaled(results, symptom_clues(view, failure), origin_.breach ? 0.5 : 1);

    // Whatever follows the first oddity may only be its result.
    for (const Clue& clue : results)
        add_scaled(clues, {clue}, !oddities.empty() && clue.action > oddities[0][0].action ? 0.6 : 1);
    double share = 1.5;
    for (const Clues& oddity : oddities) {
        add_scaled(clues, oddity, share);
        share *= 0.5;
    }
    if (!origin_.breach)
        add_scaled(clues, new_code_clues(view), oddities.empty() ? 1 : 0.6);
    if (const ActionIndex last = view.last(Action::Of::code); last != no_action)
        clues.push_back({last, 0.05, 1, "ran last in that request", About::branch});
    return clues;
}

} // namespace mdriver
