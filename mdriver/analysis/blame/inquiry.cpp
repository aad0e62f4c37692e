#include "mdriver/analysis/blame/inquiry.hpp"

#include "mdriver/analysis/blame/clues.hpp"
#include "mdriver/analysis/layout/study.hpp"

namespace mdriver {
namespace {

void add_scaled(Clues& clues, const Clues& more, double by) {
    for (Clue clue : more) {
        clue.weight *= by;
        clues.push_back(clue);
    }
}

} // namespace

Inquiry::Inquiry(const Background& background, const Film& film, const Finding& failure,
                 const std::function<Film(RequestIndex)>& refilm)
    : background_(background), origin_(first_breach(film, background.format, background.habits, failure)) {
    const auto go_to_origin = [&] {
        scene_.reset();
        const bool is_far_back = refilm && origin_.breach && origin_.request != no_request &&
                                 failure.event.request - origin_.request >= requests_in_full / 2;
        scene_.emplace(is_far_back ? shorter_ = refilm(origin_.request) : film, background.format,
                       origin_.request, background.namer);
    };
    go_to_origin();
    if (const auto read = breach_read_in(*scene_);
        read && !(read->rule == Rule::no_prologue &&
                  background.habits[static_cast<std::size_t>(Rule::no_prologue)])) {
        origin_ = {read->request, read};
        go_to_origin();
    }
    if (!scene_->is_filmed || (!origin_.breach && origin_.request != failure.event.request))
        return;

    background.code.add(scene_->film);
    count_sound_requests(scene_->film, origin_.request);
    const Finding* probe_failure = first_error(background.probe.pass.findings);
    if (origin_.request != no_request && &film != &background.probe)
        count_sound_requests(background.probe,
                             probe_failure != nullptr ? probe_failure->event.request : no_request - 1);

    constexpr std::size_t most_clues = 200;
    const Clues clues = gather_clues(failure);
    ranking_.emplace(*scene_, background.code, background.statements, sound_runs_);
    for (const Clue& clue : std::span(clues).first(std::min(clues.size(), most_clues)))
        ranking_->add(clue);
}

void Inquiry::count_sound_requests(const Film& film, RequestIndex end) {
    std::map<std::uint32_t, std::pair<std::size_t, std::uint32_t>> runs_and_site; // By address of code.
    for (HeapWatch watch(film, background_.format); watch.step();) {
        const FilmReader& position = watch.position();
        const auto is_alike = [&](const Breach& breach) {
            return origin_.breach && breach.rule == origin_.breach->rule &&
                   breach.is_harmless_unread == origin_.breach->is_harmless_unread;
        };
        if (!is_before(position.request(), end) || !film.completes(position.request()) ||
            first_harmful(watch.breaches(), background_.habits) != nullptr ||
            std::any_of(watch.breaches().begin(), watch.breaches().end(), is_alike))
            break;
        std::set<std::uint32_t> ran;
        for (ShotIndex at = position.begin(); at < position.end(); ++at)
            if (const Shot& shot = film.shots[at];
                shot.of == Shot::Of::code && ran.insert(film.sites[shot.site].code).second) {
                auto& [runs, site] = runs_and_site[film.sites[shot.site].code];
                ++runs;
                site = shot.site;
            }
    }
    SoundRuns most;
    for (const auto& [code, counted] : runs_and_site)
        for (const SourceLocation& line : background_.code.stretch(film, counted.second))
            most[line] = std::max(most[line], counted.first);
    for (const auto& [line, runs] : most)
        sound_runs_[line] += runs;
}

Clues Inquiry::gather_clues(const Finding& failure) const {
    const Scene& scene = scene_.value();
    std::vector<Clues> oddities = odd_load_clues(scene);
    for (Clues& oddity : odd_store_clues(scene))
        oddities.push_back(std::move(oddity));
    Clues clues = failure.kind == Kind::stale_state ? stale_global_clues(scene, background_.probe) : Clues();
    std::erase_if(oddities, [&](const Clues& oddity) {
        const bool is_usual =
            background_.usual_oddities.contains(scene.film.sites[scene.shot(oddity[0].shot).site].code);
        if (is_usual)
            add_scaled(clues, oddity, 0.15);
        return is_usual;
    });
    std::sort(oddities.begin(), oddities.end(),
              [](const Clues& one, const Clues& other) { return one[0].shot < other[0].shot; });

    Clues results;
    if (origin_.breach) {
        results = breach_clues(scene, *origin_.breach);
        double share = 0.5;
        for (const Breach& other : scene.watch().breaches()) {
            if (other.rule != origin_.breach->rule && first_harmful({other}, background_.habits) != nullptr &&
                share > 0.2) {
                add_scaled(results, breach_clues(scene, other), share);
                share *= 0.7;
            }
        }
    }
    if (origin_.request == failure.event.request)
        add_scaled(results, symptom_clues(scene, failure), origin_.breach ? 0.5 : 1);

    // Whatever follows the first oddity may only be its result.
    for (const Clue& clue : results)
        add_scaled(clues, {clue}, !oddities.empty() && clue.shot > oddities[0][0].shot ? 0.6 : 1);
    double share = 1.5;
    for (const Clues& oddity : oddities) {
        add_scaled(clues, oddity, share);
        share *= 0.5;
    }
    if (!origin_.breach)
        add_scaled(clues, new_code_clues(scene), oddities.empty() ? 1 : 0.6);
    if (const auto stretches = scene.shots(Shot::Of::code); !stretches.empty())
        clues.push_back({stretches.back(), 0.05, 1, "ran last in that request", About::branch});
    return clues;
}

} // namespace mdriver
