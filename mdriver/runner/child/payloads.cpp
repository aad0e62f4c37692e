#include "mdriver/runner/child/payloads.hpp"

#include "mdriver/support/random.hpp"

#include <algorithm>

namespace mdriver::child {
namespace {

std::byte* address_of(RequestIndex block) {
    return reinterpret_cast<std::byte*>(context.log[block].address);
}

std::uint64_t size_of(RequestIndex block) {
    return context.requests[block].size;
}

/// Calls `use(from, to)` for each filled stretch of a block of `size` bytes, within `from` and `to`.
void for_each_stretch(std::uint64_t size, std::uint64_t from, std::uint64_t to, auto use) {
    constexpr std::uint64_t end_size = 1 << 20;
    constexpr std::uint64_t sample_size = 4096;
    constexpr std::uint64_t sample_gap = 4 << 20;
    to = std::min(to, context.job->fill_limit);
    const auto clipped = [&](std::uint64_t start, std::uint64_t length) {
        context.status->beats = context.status->beats + 1;
        if (std::max(start, from) < std::min(start + length, to))
            use(std::max(start, from), std::min(start + length, to));
    };
    if (size <= fully_checked_size)
        return clipped(0, size);
    clipped(0, end_size);
    for (std::uint64_t start = sample_gap; start < size - end_size; start += sample_gap)
        clipped(start, sample_size);
    clipped(size - end_size, end_size);
}

} // namespace

constinit Payloads payloads;

void Payloads::set_up() {
    records_ = reserve_one_per_request<Record>();
    live_ = reserve_one_per_request<RequestIndex>();
}

void Payloads::begin_pass(bool inverted) {
    live_count_ = 0;
    watched_ = no_request;
    inverted_ = inverted;
}

/// In a long trace, waiting for memory is most of what a check costs.
[[gnu::always_inline]] inline void Payloads::look_ahead(RequestIndex index) const {
    constexpr std::size_t far = 12;
    if (index + far >= context.requests.size())
        return;
    if (const RequestIndex block = context.requests[index + far].prior; block != no_request) {
        __builtin_prefetch(&context.requests[block]);
        __builtin_prefetch(&context.log[block]);
        __builtin_prefetch(&records_[block]);
    }
    if (const RequestIndex block = context.requests[index + far / 2].prior; block < index) {
        __builtin_prefetch(address_of(block));
        __builtin_prefetch(address_of(block) + 64);
    }
}

void Payloads::before(RequestIndex index) {
    look_ahead(index);
    const Request& request = context.requests[index];
    if (is_live(request.prior))
        check(request.prior, size_of(request.prior), request.size, size_of(request.prior), index);
}

void Payloads::after(RequestIndex index, bool usable) {
    const Request& request = context.requests[index];
    const bool resized = is_live(request.prior);
    records_[index] = {resized ? records_[request.prior].origin : index, no_request};
    if (resized)
        forget(request.prior);
    if (usable && yields_payload(request)) {
        records_[index].slot = live_count_;
        live_[live_count_++] = index;
        if (records_[index].origin == context.job->watch.origin)
            watched_ = index;

        const std::uint64_t old_size = resized ? size_of(request.prior) : 0;
        const std::uint64_t kept = std::min<std::uint64_t>(old_size, request.size);
        const bool sampled = std::max<std::uint64_t>(old_size, request.size) > fully_checked_size;
        // Bytes that stayed in place are still checked when they next move or are given up.
        if (resized && (sampled || address_of(index) != address_of(request.prior)))
            check(index, old_size, 0, kept, index);
        fill(index, sampled ? 0 : kept);
    }
    check_watched(index);
}

void Payloads::check_all(RequestIndex index) {
    for (const RequestIndex block : live())
        check(block, size_of(block), 0, size_of(block), index);
}

RequestIndex Payloads::filled_block_at(std::uint64_t address) const {
    for (const RequestIndex block : live()) {

        const std::uint64_t offset = address - context.log[block].address;
        const std::uint64_t end = std::min({offset + 4, offset + (4096 - address % 4096), size_of(block)});
        if (offset < size_of(block))
            return pattern_of(block).first_difference(address_of(block), offset, end) == end ? block
                                                                                             : no_request;
    }
    return no_request;
}

Pattern Payloads::pattern_of(RequestIndex block) const {
    if (context.job->fill == Fill::id_byte)
        return {(context.requests[block].id & 0xFF) * std::uint64_t{0x0101'0101'0101'0101}, 0};
    const Pattern pattern{scramble(records_[block].origin + 1), 0x9E37'79B9'7F4A'7C15};
    return inverted_ ? pattern.inverted() : pattern;
}

void Payloads::fill(RequestIndex block, std::uint64_t from) {
    const Pattern pattern = pattern_of(block);
    for_each_stretch(size_of(block), from, size_of(block), [&](std::uint64_t start, std::uint64_t end) {
        pattern.write(address_of(block), start, end);
    });
}

void Payloads::check(RequestIndex block, std::uint64_t filled_size, std::uint64_t from, std::uint64_t to,
                     RequestIndex index) {
    const Pattern pattern = pattern_of(block);
    const std::byte* payload = address_of(block);
    for_each_stretch(filled_size, from, to, [&](std::uint64_t start, std::uint64_t end) {
        const std::size_t offset = pattern.first_difference(payload, start, end);
        if (offset == end)
            return;
        const bool just_resized = block == index && context.requests[index].verb == Verb::realloc;
        note(just_resized ? Kind::realloc_lost_data : Kind::payload_corrupted,
             {.request = index,
              .block = block,
              .origin = records_[block].origin,
              .address = offset,
              .value = static_cast<std::int64_t>(payload[offset]),
              .expected = static_cast<std::int64_t>(pattern.at(offset)),
              .byte_address = context.log[block].address + offset});
        // Which of the two it was is certain only after a replay that watches the byte.
        const Severities& severities = context.job->severities;
        if (severities.is_error(Kind::realloc_lost_data) && severities.is_error(Kind::payload_corrupted))
            stop();
    });
}

void Payloads::check_watched(RequestIndex index) {
    const std::uint64_t offset = context.job->watch.offset;
    if (is_live(watched_) && offset < size_of(watched_))
        check(watched_, size_of(watched_), offset, offset + 1, index);
}

void Payloads::forget(RequestIndex block) {
    const RequestIndex moved = live_[--live_count_];
    live_[records_[block].slot] = moved;
    records_[moved].slot = records_[block].slot;
    records_[block].slot = no_request;
}

} // namespace mdriver::child
