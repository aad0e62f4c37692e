#pragma once

#include "mdriver/analysis/layout/list_rules.hpp"

namespace mdriver {

/// A load or a store, and what its word was at that time.
struct Access : Action {
    enum class To : std::uint8_t {
        header,
        footer,
        link,
        bookkeeping,
        own_store, ///< This request had written it.
        leftover,  ///< It is none of these now, though it was once written.
        unwritten,
        payload,
        outside, ///< The heap and the globals.
    };

    ActionIndex action;
    std::uint32_t call; ///< That it was made in.
    To to;
    std::uint64_t block = 0;        ///< That the word is in.
    ActionIndex writer = no_action; ///< Of what it held.
    std::optional<Breach> breach;   ///< That had left the word wrong.

    [[nodiscard]] bool is_load() const { return of == Of::load; }
    [[nodiscard]] bool is_store() const { return of == Of::store; }
};

/// A heap checker for a learned format. It follows a recording, and checks what each request changed.
class HeapWatch {
public:
    HeapWatch(const Recording& recording, const BlockFormat& format);
    HeapWatch(const HeapWatch&) = delete;
    HeapWatch& operator=(const HeapWatch&) = delete;

    /// Takes in the next request. Returns false at the recording's end, or once the blocks cannot be found.
    bool step(bool keeps_accesses = false);

    /// Takes in the requests before this one. Returns whether it got there.
    bool go_to(RequestIndex request);

    [[nodiscard]] const HeapState& heap() const { return heap_; }
    [[nodiscard]] const ListRules& lists() const { return lists_; }

    // Of the last request.
    [[nodiscard]] const RecordingReader& position() const { return reader_; }
    [[nodiscard]] const Breaches& breaches() const { return breaches_; }
    [[nodiscard]] const std::vector<Access>& accesses() const { return accesses_; }
    [[nodiscard]] bool is_lost() const { return is_lost_; }

private:
    [[nodiscard]] Access classify(ActionIndex at) const;
    void take_in(ActionIndex at);
    void check_store(const Action& action);
    void finish_request();
    std::uint64_t update_live();
    void check_growth();
    void count_free_blocks(const Retiling& change);

    HeapState heap_;
    ListRules lists_;
    RecordingReader reader_;
    bool is_lost_ = false;
    std::uint64_t own_block_ = 0; ///< That the request was passed.
    std::uint64_t end_before_ = 0;
    std::vector<std::uint64_t> written_;
    Breaches breaches_;
    std::vector<Access> accesses_;
    std::map<std::uint64_t, Breach> wrong_words_;
    std::set<std::pair<std::uint64_t, std::uint64_t>> free_by_span_;
};

} // namespace mdriver
