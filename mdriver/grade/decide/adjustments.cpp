#include "mdriver/grade/decide/adjustments.hpp"

#include "mdriver/roster/sheet_layout.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool is_of_same_row(const Decision& left, const Decision& right) {
    return left.file == right.file && left.about == right.about;
}

bool counts_with_others(const Decision& decision) {
    return decision.what == What::add || decision.what == What::comment;
}

} // namespace

Adjustment::Adjustment(const Decisions& decisions) {
    for (const Decision& decision : decisions) {
        std::erase_if(standing_, [&](const Decision& old) {
            if (decision.what == What::reset)
                return old.what < What::reset;
            return old.what == decision.what && is_of_same_row(old, decision);
        });
        if (!decision.value.empty())
            standing_.push_back(decision);
        if (decision.what <= What::due)
            names.insert(decision.about);
        if (decision.what == What::submitted || decision.what == What::reset)
            times_.emplace_back(decision.run, decision.what == What::reset ? "" : decision.value);
        if (decision.what <= What::reset && decision.what != What::comment)
            changed_in = std::max(changed_in, decision.run);
    }
    drop_replaced();
    drop_repeated();
}

void Adjustment::drop_replaced() {
    Decisions kept;
    for (const Decision& decision : standing_) {
        const Decision* instead = last(decision.what == What::add ? What::score : decision.what);
        const bool stays = decision.what == What::comment || instead == nullptr || instead <= &decision ||
                           (decision.what == What::add && is_of_same_row(decision, *instead));
        if (stays)
            kept.push_back(decision);
        else if (decision.what < What::reset)
            replaced.emplace_back(decision, *instead);
    }
    standing_ = std::move(kept);
}

// A copy of a file must not give its points twice.
void Adjustment::drop_repeated() {
    const auto row_of = [&](const Decision& decision) {
        std::pair<Figure, Strings> cells;
        for (const Decision& other : standing_) {
            if (is_of_same_row(decision, other) && other.what == What::add)
                cells.first = parse_decimal(other.value);
            else if (is_of_same_row(decision, other) && other.what == What::comment)
                cells.second = words(other.value);
        }
        return cells;
    };
    Decisions kept;
    for (const Decision& decision : standing_) {
        const auto first = ranges::find_if(kept, [&](const Decision& other) {
            return counts_with_others(decision) && counts_with_others(other) &&
                   !is_of_same_row(decision, other) && row_of(other) == row_of(decision);
        });
        if (first == kept.end())
            kept.push_back(decision);
        else if (ranges::none_of(repeated,
                                 [&](const auto& pair) { return is_of_same_row(pair.second, decision); }))
            repeated.emplace_back(*first, decision);
    }
    standing_ = std::move(kept);
}

const Decision* Adjustment::last(What what) const {
    const auto found = std::find_if(standing_.rbegin(), standing_.rend(),
                                    [&](const Decision& each) { return each.what == what; });
    return found == standing_.rend() ? nullptr : &*found;
}

std::string Adjustment::text(What what) const {
    return last(what) != nullptr ? last(what)->value : "";
}

std::string Adjustment::time_given(int from_run, int until_run) const {
    std::string time;
    for (const auto& [run, value] : times_)
        time = run >= from_run && run < until_run ? value : time;
    return time;
}

void Adjustment::forget(What what) {
    std::erase_if(standing_, [&](const Decision& decision) { return decision.what == what; });
}

Figure Adjustment::added() const {
    Figure sum;
    for (const Decision& decision : standing_)
        if (decision.what == What::add)
            sum = sum.value_or(0) + parse_decimal(decision.value).value_or(0);
    return sum;
}

Strings Adjustment::comments() const {
    Strings texts;
    for (const Decision& decision : standing_)
        if (decision.what == What::comment)
            texts.push_back(decision.value);
    return texts;
}

std::string Adjustment::describe() const {
    Strings parts;
    for (const What what : {What::score, What::add, What::due, What::submitted, What::submission})
        for (const Decision& decision : standing_)
            if (decision.what == what)
                parts.push_back(formatted("{} {}", name_of(what), decision.value));
    return join(parts, "; ");
}

} // namespace mdriver
