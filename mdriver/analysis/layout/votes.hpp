#pragma once

#include <map>
#include <optional>

namespace mdriver {

/// A broken allocator does some things wrong, so its layout is what it does most often.
template <class Choice>
class Votes {
public:
    void add(const Choice& choice) { ++counts_[choice]; }

    [[nodiscard]] std::size_t of(const Choice& choice) const {
        return counts_.contains(choice) ? counts_.at(choice) : 0;
    }

    /// Of equals, the smallest.
    [[nodiscard]] std::optional<Choice> winner(std::size_t least = 1) const {
        std::optional<Choice> best;
        for (const auto& [choice, count] : counts_) {
            if (count >= least) {
                best = choice;
                least = count + 1;
            }
        }
        return best;
    }

private:
    std::map<Choice, std::size_t> counts_;
};

} // namespace mdriver
