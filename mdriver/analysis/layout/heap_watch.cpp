#include "mdriver/analysis/layout/heap_watch.hpp"

namespace mdriver {

HeapWatch::HeapWatch(const Recording& recording, const BlockFormat& format)
    : heap_{.recording = recording, .format = format, .end = recording.heap_base}, lists_(heap_),
      reader_(recording) {}

bool HeapWatch::go_to(RequestIndex request) {
    while (reader_.request() + 1 != request)
        if (!step())
            return false;
    return true;
}

bool HeapWatch::step(bool keeps_accesses) {
    if (is_lost_ || !reader_.advance())
        return false;
    const Recording& recording = heap_.recording;
    const RequestIndex request = reader_.request();
    own_block_ = recording.block_passed_to(request);
    end_before_ = heap_.end;
    written_.clear();
    breaches_.clear();
    accesses_.clear();
    for (ActionIndex at = reader_.begin(); at < reader_.end(); ++at) {
        if (keeps_accesses &&
            (recording.actions[at].of == Action::Of::load || recording.actions[at].of == Action::Of::store))
            accesses_.push_back(classify(at));
        take_in(at);
    }
    if (recording.completes(request))
        finish_request();
    ranges::stable_sort(breaches_, {}, &Breach::rule);
    for (Breach& breach : breaches_) {
        breach.request = request;
        if (!only_wastes(breach.rule))
            wrong_words_.try_emplace(breach.word, breach);
    }
    return true;
}

Access HeapWatch::classify(ActionIndex at) const {
    using To = Access::To;
    const BlockFormat& format = heap_.format;
    const Action& action = heap_.recording.actions[at];
    const std::uint64_t word = action.address;
    const std::uint32_t call = heap_.recording.call_of(at);
    Access access{action, at, call, To::leftover, heap_.block_around(word), heap_.shadow.writer(word)};
    if (const auto wrong = wrong_words_.find(word); wrong != wrong_words_.end())
        access.breach = wrong->second;
    const Block block = access.block != 0 ? heap_.blocks.at(access.block) : Block{};
    const auto slot = static_cast<std::int64_t>(word - access.block);
    const std::vector<int>& slots = format.links.slots;
    if (access.writer != no_action && access.writer >= reader_.begin())
        access.to = To::own_store;
    else if (word >= heap_.end || word < 64 * KiB ||
             (word < heap_.recording.heap_base && heap_.is_near_heap(word)))
        access.to = To::outside;
    else if (heap_.payload_around(word) != 0)
        access.to = To::payload;
    else if (heap_.is_bookkeeping(word))
        access.to = To::bookkeeping;
    else if (access.writer == no_action)
        access.to = To::unwritten;
    else if (access.block == 0 || word < access.block)
        access.to = To::header;
    else if (word == heap_.footer_of(access.block, block.span))
        access.to = To::footer;
    else if (!block.is_used && (slots.size() < 2 ? slot < 16 : ranges::count(slots, slot) != 0))
        access.to = To::link;
    return access;
}

void HeapWatch::take_in(ActionIndex at) {
    const Action& action = heap_.recording.actions[at];
    if (action.of == Action::Of::growth && action.address == heap_.end && action.value < 1024 * GiB) {
        if (heap_.end >= heap_.format.first_block && action.value % heap_.recording.alignment != 0)
            breaches_.push_back({Rule::odd_growth, 0, 0, heap_.end, action.value});
        written_.push_back(heap_.end);
        heap_.end += action.value;
    } else if (action.of == Action::Of::copy_to) {
        check_store(action);
        append(written_, heap_.shadow.words(action.address, action.value));
        heap_.shadow.apply(heap_.recording, at);
    } else if (action.of == Action::Of::store || action.of == Action::Of::fill) {
        check_store(action);
        written_.push_back(action.address);
        wrong_words_.erase(action.address);
        lists_.before_store(action.address);
        heap_.shadow.apply(heap_.recording, at);
        lists_.after_store(action.address);
    }
}

void HeapWatch::check_store(const Action& action) {
    const std::uint64_t size = action.of == Action::Of::copy_to ? action.value : action.width;
    // A store far from the heap is to a global, or is itself the crash.
    if (size == 0 || !heap_.is_near_heap(action.address) || action.address > heap_.end + 64 * MiB ||
        breaches_.size() > 16)
        return;
    if (action.address < heap_.recording.heap_base || action.address > heap_.end ||
        size > heap_.end - action.address)
        return breaches_.push_back({Rule::wrote_outside, action.address});
    std::uint64_t block = heap_.payload_around(action.address);
    if (block == 0 || block == own_block_) {
        auto next = heap_.live.upper_bound(action.address);
        if (next != heap_.live.end() && next->first == own_block_)
            ++next;
        block = next != heap_.live.end() && next->first < action.address + size ? next->first : 0;
    }
    if (block != 0)
        breaches_.push_back({Rule::wrote_payload, action.address, 0, block});
}

/// Returns the new payload, or 0.
std::uint64_t HeapWatch::update_live() {
    const RequestIndex request = reader_.request();
    if (heap_.live.erase(own_block_) != 0)
        written_.push_back(heap_.header_of(own_block_));
    if (request == no_request || !yields_payload(heap_.recording.request(request)))
        return 0;
    const std::uint64_t given = heap_.recording.log[request].address;
    if (given == 0)
        return 0;
    if (!heap_.live.try_emplace(given, request).second)
        breaches_.push_back({Rule::handed_out_twice, heap_.header_of(given), 0, given});
    written_.push_back(heap_.header_of(given));
    return given;
}

void HeapWatch::check_growth() {
    const RequestIndex request = reader_.request();
    if (request == no_request || free_by_span_.empty() || reader_.actions(Action::Of::growth).empty())
        return;
    constexpr std::uint64_t any_overhead = 64;
    if (const auto [span, block] = *free_by_span_.rbegin();
        span >= heap_.recording.request(request).size + any_overhead)
        breaches_.push_back({Rule::passed_over, heap_.header_of(block), 0, block});
}

void HeapWatch::count_free_blocks(const Retiling& change) {
    for (const auto& [block, was] : change.before)
        free_by_span_.erase({was.span, block});
    for (const auto& [block, now] : change.after)
        if (!now.is_used)
            free_by_span_.insert({now.span, block});
}

void HeapWatch::finish_request() {
    check_growth();
    // Some write a tag first, and ask for its memory just after.
    std::erase_if(breaches_, [&](const Breach& breach) {
        return breach.rule == Rule::wrote_outside &&
               breach.word + 8 - heap_.recording.heap_base <= heap_.size() &&
               breach.word >= heap_.recording.heap_base;
    });
    const std::uint64_t given = update_live();
    if (heap_.end != end_before_)
        written_.push_back(heap_.end - 1);
    ranges::sort(written_);
    const Retiling change = retile(heap_, written_, reader_.request() == no_request, breaches_);
    count_free_blocks(change);
    is_lost_ = change.is_lost;
    check_tags(heap_, change, breaches_);
    if (is_lost_)
        return;
    lists_.check(change, breaches_);
    if (given == 0)
        return;
    if (!heap_.blocks.contains(given) && heap_.format.first_block != unknown_block)
        breaches_.push_back(
            {Rule::no_such_block, heap_.header_of(given), 0, given, heap_.block_around(given)});
    const std::uint64_t size = heap_.size_asked(given);
    heap_.shadow.forget(given, size);
    if (given + size > given)
        wrong_words_.erase(wrong_words_.lower_bound(given), wrong_words_.lower_bound(given + size));
}

} // namespace mdriver
