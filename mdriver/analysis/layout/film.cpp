#include "mdriver/analysis/layout/film.hpp"

namespace mdriver {

namespace {

void cut_at_long_request(Film& film) {
    constexpr std::size_t longest = 20'000;
    std::size_t marker = 0;
    for (std::size_t at = 0; at < film.shots.size(); ++at) {
        if (film.shots[at].of == Shot::Of::request) {
            marker = at;
        } else if (at - marker > longest) {
            film.log.resize(film.shots[marker].value < film.log.size() ? film.shots[marker].value
                            : marker == 0                              ? 0
                                                                       : film.log.size());
            film.shots.resize(at);
            film.is_full = true;
        }
    }
}

} // namespace

bool Film::completes(RequestIndex request) const {
    if (request != no_request)
        return request < log.size();
    return !log.empty() || std::any_of(shots.begin(), shots.end(), [](const Shot& shot) {
        return shot.of == Shot::Of::request && shot.value != no_request;
    });
}

Film record_film(const Program& traced, const Trace& trace, Job job, const Course& course,
                 const Filming& filming, const std::vector<Step>& steps) {
    constexpr double longest_life = 30;
    constexpr double grace = 3;
    job.watch.filming = filming;
    job.watch.filming.is_on = true;
    job.watch.filming.earlier_passes = static_cast<std::uint32_t>(steps.size() - 1);
    job.check.debug_level = std::min(job.check.debug_level, 1);
    Runner runner(traced, trace, job, course.limits);
    Film film{.trace = &trace, .heap_base = job.heap.base, .alignment = course.alignment};
    for (const Step step : steps) {
        if (step == Step::time)
            runner.run(Step::prepare);
        film.pass = run_pass(runner, step, trace, course);
    }

    const Reel& reel = runner.record<Reel>();
    film.is_full = reel.is_full != 0;
    film.log.assign(runner.log().begin(), runner.log().end());
    film.sites.assign(reel.sites.begin(),
                      reel.sites.begin() + std::clamp<std::size_t>(reel.site_count, 1, reel.sites.size()));
    film.shots.assign(reel.shots.begin(),
                      reel.shots.begin() + std::min<std::size_t>(reel.shot_count, reel.shots.size()));
    for (std::uint32_t site = 0; site < film.sites.size(); ++site)
        if (film.sites[site].caller >= site)
            film.sites[site].caller = 0;
    std::erase_if(film.shots, [&](const Shot& shot) {
        return shot.site >= film.sites.size() || shot.width > 8 || shot.of > Shot::Of::growth;
    });
    cut_at_long_request(film);
    if (course.limits.sandboxed || course.limits.deadline)
        film.good_until = seconds_from_now(std::min(longest_life, course.limits.seconds_left() + grace));
    return film;
}

bool FilmReader::advance() {
    const auto is_marker = [&](ShotIndex at) { return film_.shots[at].of == Shot::Of::request; };
    ++request_;
    begin_ = end_;
    if ((request_ != no_request && request_ >= film_.trace->requests.size()) || film_.has_expired())
        return false;
    if (end_ == film_.shots.size() || film_.shots[end_].value != request_)
        return request_ != no_request && request_ < film_.log.size(); // It ran none of the allocator's code.
    for (begin_ = ++end_; end_ < film_.shots.size() && !is_marker(end_);)
        ++end_;
    return true;
}

} // namespace mdriver
