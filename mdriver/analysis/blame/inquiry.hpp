#pragma once

#include "mdriver/analysis/blame/origin.hpp"
#include "mdriver/analysis/blame/ranking.hpp"

namespace mdriver {

/// What is known of an allocator apart from the failure in hand.
struct Background {
    BlockFormat format;
    RuleSet habits;
    std::set<std::uint32_t> usual_oddities; ///< Addresses of code.
    GlobalNamer namer;
    const Film& probe;
    CodeMap& code;
    Statements& statements;
};

/// One filmed failure: where it began, and the case against each line of that request.
class Inquiry {
public:
    /// `refilm` gives a film that has a request's loads, where `film` is too long to have them all.
    Inquiry(const Background& background, const Film& film, const Finding& failure,
            const std::function<Film(RequestIndex)>& refilm);
    Inquiry(const Inquiry&) = delete;
    Inquiry& operator=(const Inquiry&) = delete;

    [[nodiscard]] const Origin& origin() const { return origin_; }
    [[nodiscard]] const Scene& scene() const { return scene_.value(); }

    /// Null if the film does not get as far as the failure.
    Ranking* ranking() { return ranking_ ? &*ranking_ : nullptr; }

private:
    void count_sound_requests(const Film& film, RequestIndex end);
    [[nodiscard]] Clues gather_clues(const Finding& failure) const;

    const Background& background_;
    Origin origin_;
    Film shorter_;
    std::optional<Scene> scene_;
    SoundRuns sound_runs_;
    std::optional<Ranking> ranking_;
};

/// How many requests of a film have their loads, counted back from the last.
inline constexpr RequestIndex requests_in_full = 2000;

} // namespace mdriver
