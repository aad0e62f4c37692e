#include "mdriver/runner/child/payloads.hpp"

#include "mdriver/support/random.hpp"

#include <algorithm>
#include <cstdlib>

namespace mdriver::child {
namespace {

std::byte* address_of(RequestIndex block) {
    return reinterpret_cast<std::byte*>(context.log[block].address);
}

std::uint64_t size_of(RequestIndex block) {
    return context.requests[block].size;
}

/// The later stock drivers copy payloads out of such a table, each from a place of its own.
std::array<std::byte, 1 << 16> random_bytes;

/// Calls `use(from, to, origin)` for each filled stretch of a block of `size` bytes, within `from` and `to`.
void for_each_stretch(std::uint64_t size, std::uint64_t from, std::uint64_t to, auto use) {
    constexpr std::uint64_t end_size = 1 << 20;
    constexpr std::uint64_t sample_size = 4096;
    constexpr std::uint64_t sample_gap = 4 << 20;
    const auto clipped = [&](std::uint64_t start, std::uint64_t length) {
        context.status->beats = context.status->beats + 1;
        if (std::max(start, from) < std::min(start + length, to))
            use(std::max(start, from), std::min(start + length, to), start);
    };
    if (const std::uint64_t limit = context.job->check.fill_limit; limit < size) {
        clipped(0, limit);
        if (context.job->check.fills_both_ends)
            clipped(std::max(limit, size - limit), limit);
        return;
    }
    if (size <= fully_checked_size)
        return clipped(0, size);
    clipped(0, end_size);
    for (std::uint64_t start = sample_gap; start < size - end_size; start += sample_gap)
        clipped(start, sample_size);
    clipped(size - end_size, end_size);
}

/// Calls `use(payload, from, to)` for each part of those bytes that lies in one piece, until it returns
/// false. Only that part of `payload` exists.
void for_each_piece(RequestIndex block, std::uint64_t from, std::uint64_t to, auto use) {
    if (context.job->heap.kind != memlib::Kind::giant) {
        use(address_of(block), from, to);
        return;
    }
    for (std::span<std::byte> piece; from < to; from += piece.size()) {
        piece = memlib::heap_kind->reach(context.log[block].address + from, to - from);
        if (!use(reinterpret_cast<std::byte*>(reinterpret_cast<std::uintptr_t>(piece.data()) - from), from,
                 from + piece.size()))
            return;
    }
}

} // namespace

constinit Payloads payloads;

void Payloads::set_up() {
    records_ = reserve_one_per_request<Record>();
    live_ = reserve_one_per_request<RequestIndex>();
    if (context.job->check.fill != Fill::random)
        return;
    random_starts_ = reserve_one_per_request<std::uint16_t>();
    for (std::byte& byte : random_bytes)
        byte = static_cast<std::byte>(random());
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
    if (is_live(request.prior) && context.job->check.checks_on_free)
        check(request.prior, size_of(request.prior), context.job->check.stock ? 0 : request.size,
              size_of(request.prior), index);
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
        if (records_[index].origin == context.job->watch.byte.origin)
            watched_ = index;

        const std::uint64_t old_size = resized ? size_of(request.prior) : 0;
        const std::uint64_t kept = std::min<std::uint64_t>(old_size, request.size);
        const bool sampled = std::max<std::uint64_t>(old_size, request.size) > fully_checked_size;
        const bool refills = sampled || context.job->check.stock;
        if (resized && random_starts_ != nullptr)
            random_starts_[index] = random_starts_[request.prior];
        // Bytes that stayed in place are still checked when they next move or are given up.
        if (resized && (refills || address_of(index) != address_of(request.prior)))
            check(index, old_size, 0, std::min(kept, context.job->check.fill_limit), index);
        if (random_starts_ != nullptr)
            random_starts_[index] = static_cast<std::uint16_t>(random());
        fill(index, refills ? 0 : kept);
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
            return first_difference(block, offset, end, 0) == end ? block : no_request;
    }
    return no_request;
}

Pattern Payloads::pattern_of(RequestIndex block) const {
    if (context.job->check.fill == Fill::id_byte)
        return {(context.requests[block].id & 0xFF) * std::uint64_t{0x0101'0101'0101'0101}, 0};
    const Pattern pattern{scramble(records_[block].origin + 1), 0x9E37'79B9'7F4A'7C15};
    return inverted_ ? pattern.inverted() : pattern;
}

std::byte Payloads::random_at(RequestIndex block, std::uint64_t offset, std::uint64_t origin) const {
    return random_bytes[(random_starts_[block] + offset - origin) % random_bytes.size()];
}

std::uint64_t Payloads::first_difference(RequestIndex block, std::uint64_t from, std::uint64_t to,
                                         std::uint64_t origin) const {
    if (random_starts_ == nullptr) {
        std::uint64_t offset = to;
        for_each_piece(block, from, to,
                       [&](const std::byte* payload, std::uint64_t start, std::uint64_t end) {
                           return (offset = pattern_of(block).first_difference(payload, start, end)) == end;
                       });
        return offset;
    }
    while (from < to && address_of(block)[from] == random_at(block, from, origin))
        ++from;
    return from;
}

void Payloads::fill(RequestIndex block, std::uint64_t from) {
    for_each_stretch(size_of(block), from, size_of(block),
                     [&](std::uint64_t start, std::uint64_t end, std::uint64_t origin) {
                         if (random_starts_ == nullptr)
                             return for_each_piece(
                                 block, start, end,
                                 [&](std::byte* payload, std::uint64_t low, std::uint64_t high) {
                                     pattern_of(block).write(payload, low, high);
                                     return true;
                                 });
                         for (std::uint64_t offset = start; offset < end; ++offset)
                             address_of(block)[offset] = random_at(block, offset, origin);
                     });
}

void Payloads::check(RequestIndex block, std::uint64_t filled_size, std::uint64_t from, std::uint64_t to,
                     RequestIndex index) {
    for_each_stretch(
        filled_size, from, to, [&](std::uint64_t start, std::uint64_t end, std::uint64_t origin) {
            const std::size_t offset = first_difference(block, start, end, origin);
            if (offset == end)
                return;
            const bool just_resized = block == index && context.requests[index].verb == Verb::realloc;
            note(just_resized ? Kind::realloc_lost_data : Kind::payload_corrupted,
                 {.request = index,
                  .block = block,
                  .origin = records_[block].origin,
                  .address = offset,
                  .value = static_cast<std::int64_t>(
                      memlib::heap_kind->reach(context.log[block].address + offset, 1)[0]),
                  .expected =
                      static_cast<std::int64_t>(random_starts_ != nullptr ? random_at(block, offset, origin)
                                                                          : pattern_of(block).at(offset)),
                  .byte_address = context.log[block].address + offset});
            // Which of the two it was is certain only after a replay that watches the byte.
            const Severities& severities = context.job->severities;
            if (severities.is_error(Kind::realloc_lost_data) && severities.is_error(Kind::payload_corrupted))
                stop();
        });
}

void Payloads::check_watched(RequestIndex index) {
    const std::uint64_t offset = context.job->watch.byte.offset;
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
