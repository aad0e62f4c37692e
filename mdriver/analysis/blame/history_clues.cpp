#include "mdriver/analysis/blame/clues.hpp"

#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"

#include <cmath>

namespace mdriver {

std::set<std::uint32_t> usual_oddities(const std::vector<const Recording*>& recordings,
                                       const BlockFormat& format) {
    constexpr std::size_t often = 6;
    constexpr RequestIndex enough = 400;
    const Build without_names{};
    std::set<std::uint32_t> usual;
    for (const Recording* recording : recordings) {
        std::map<std::uint32_t, std::set<RequestIndex>> requests;
        RequestView view(*recording, format, no_request, without_names);
        for (; view.is_recorded && recording->completes(view.request) && is_before(view.request, enough);
             view.advance())
            for (const auto find : {odd_load_clues, odd_store_clues})
                for (const Clues& oddity : find(view))
                    requests[recording->code_of(oddity[0].action)].insert(view.request);
        for (const auto& [code, seen] : requests)
            if (seen.size() >= often || (recording == recordings[0] && recording->pass.is_sound()))
                usual.insert(code);
    }
    return usual;
}

Clues new_code_clues(const RequestView& view) {
    constexpr std::size_t most = 12;
    const Recording& recording = view.recording;
    Clues clues;
    std::set<std::uint32_t> seen;
    std::size_t requests = 0;
    for (RecordingReader reader(recording); reader.advance() && is_before(reader.request(), view.request);) {
        const std::size_t known = seen.size();
        for (const ActionIndex at : reader.actions(Action::Of::code))
            if (seen.insert(recording.code_of(at)).second && requests > 1)
                clues.push_back(
                    {at, 0.7 / std::sqrt(1 + static_cast<double>(view.request - reader.request()) / 8), 0.7,
                     formatted("first ran at line {} of the trace",
                               line_at(*recording.trace, reader.request())),
                     About::branch});
        requests += seen.size() != known ? 1 : 0;
    }
    clues.erase(clues.begin(), clues.end() - static_cast<std::ptrdiff_t>(std::min(clues.size(), most)));
    return clues;
}

} // namespace mdriver
