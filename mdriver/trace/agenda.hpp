#pragma once

#include "mdriver/support/random.hpp"
#include "mdriver/trace/builder.hpp"

#include <queue>

namespace mdriver {

/// The reallocs and frees that a generator has planned.
class Agenda {
public:
    /// A realloc, or with no size a free.
    void plan(std::uint64_t time, std::uint32_t id, std::uint64_t size = 0) {
        due_.push({time, serial_++, id, size});
    }

    /// Adds to the trace all that is due by then.
    void catch_up(std::uint64_t time, TraceBuilder& trace) {
        for (; !due_.empty() && due_.top().time <= time; due_.pop())
            due_.top().size != 0 ? trace.realloc(due_.top().id, due_.top().size) : trace.free(due_.top().id);
    }

private:
    /// No two are equal, so their order is the same with any library.
    struct Due {
        std::uint64_t time;
        std::uint64_t serial;
        std::uint32_t id;
        std::uint64_t size;

        auto operator<=>(const Due&) const = default;
    };

    std::priority_queue<Due, std::vector<Due>, std::greater<>> due_;
    std::uint64_t serial_ = 0;
};

/// One of `choices`, each as likely as its `share`.
template <class Choice>
const Choice& pick_by_share(const std::vector<Choice>& choices, Random& random) {
    std::uint64_t total = 0;
    for (const Choice& choice : choices)
        total += choice.share;
    auto choice = choices.begin();
    for (std::uint64_t ticket = random.below(total); ticket >= choice->share; ++choice)
        ticket -= choice->share;
    return *choice;
}

} // namespace mdriver
