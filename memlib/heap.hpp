#pragma once

#include <cstddef>
#include <cstdint>

namespace memlib {

/// The largest heap limit. Address space is reserved for it, but memory is used only where touched.
inline constexpr std::uint64_t max_heap_limit = std::uint64_t{1} << 40;

/// A fresh heap holds `dirty_byte` in its first `dirty_limit` bytes, and zeros after them.
/// As a tag the byte reads as a huge used block, and as a pointer it leads nowhere.
inline constexpr unsigned char dirty_byte = 0xA5;
inline constexpr std::size_t dirty_limit = std::size_t{128} << 20;

/// The system calls that some courses' memlibs make, and that their thresholds for Kops take for granted.
enum class GrowthCost : std::uint8_t {
    none,
    sbrk,  ///< Each growth also moves the process's own break.
    pages, ///< Each new page is made accessible and is faulted in, and is given back after the replay.
};

/// How an allocator gets its memory. heap_kind.hpp has the interface, and kinds/ a file for each.
enum class Kind : std::uint8_t {
    sbrk,    ///< From `mem_sbrk`.
    giant,   ///< The same, from a heap that is larger than any machine's and is only emulated.
    pages,   ///< From `mem_map`, and back through `mem_unmap`.
    segment, ///< All at once, as an argument of its init function.
};

struct HeapOptions {
    std::uintptr_t base = 0; ///< Where the heap starts; 0 for anywhere.
    std::size_t limit = std::size_t{20} << 20;
    bool dirty = true;
    bool sparse = false;             ///< Most of it will never be touched, so huge pages would waste memory.
    bool watch = false;              ///< Look for writes beyond the break whenever the heap grows.
    unsigned char byte = dirty_byte; ///< What a dirty heap holds.
    GrowthCost cost = GrowthCost::none;
    Kind kind = Kind::sbrk;
    std::size_t budget = 0; ///< The real memory behind a giant heap.
};

/// The simulated heap: a break that moves up through reserved address space.
///
///     | lead | heap ...... | not yet handed out | read-only ................ |
///            ^ start       ^ break              ^ frontier
///
/// Reads beyond the break succeed, as they do under the stock drivers. A write before the frontier is
/// found afterwards by the bytes that it changed; one beyond it faults, and see `admit_write`.
class Heap {
public:
    /// Reserves the address space. Returns false, with `errno` set, if the system refuses.
    bool map(const HeapOptions& options);
    void unmap();

    /// In place of `map`: a break that moves through addresses with no memory behind them.
    void imagine(const HeapOptions& options);

    /// Makes the first `bytes` writable, and leaves the break where it is.
    bool open_up_to(std::size_t bytes) { return advance_frontier(bytes); }

    /// Moves the break up and returns the old one, or null if `increment` is negative or too large.
    std::byte* grow(std::int64_t increment);

    /// Empties the heap. Its old contents stay, unless it is a dirty heap.
    void reset() { reset(options_.dirty); }

    /// With `refresh`, it then holds what a fresh heap does.
    void reset(bool refresh);

    /// The rest of what a replay pays under `GrowthCost::pages`.
    void pay_for_release();

    /// Makes the first `bytes` resident, so that growing into them costs no page fault.
    void touch(std::size_t bytes);

    /// For a fault handler: makes `address` writable if it lies beyond the frontier, and notes it.
    bool admit_write(const void* address);

    /// The first byte outside the heap that is known to have been written, or null.
    [[nodiscard]] const std::byte* stray_write() const { return stray_; }

    /// Searches all the writable bytes outside the heap, to bring `stray_write` up to date.
    void look_for_stray_write();

    /// Makes the writable bytes outside the heap fresh again, apart from the page at either end of it.
    void wipe_outside();

    /// Whether `address`, in or near the heap, still holds what a fresh heap holds there.
    [[nodiscard]] bool is_untouched(const std::byte* address) const;

    [[nodiscard]] std::byte* start() const { return start_; }
    [[nodiscard]] std::size_t limit() const { return options_.limit; }
    [[nodiscard]] std::size_t size() const { return size_; }

    /// The argument of the last `grow` that failed, or 0.
    [[nodiscard]] std::int64_t refused_increment() const { return refused_; }
    void forget_refusal() { refused_ = 0; }

    /// Called, if set, by a `grow` that passes the limit.
    void (*on_refusal)() = nullptr;

private:
    bool advance_frontier(std::size_t past);
    void scan(std::ptrdiff_t from, std::ptrdiff_t to);
    [[nodiscard]] unsigned char fresh_byte(std::ptrdiff_t offset) const;

    HeapOptions options_;
    std::byte* mapping_ = nullptr;
    std::size_t mapping_size_ = 0;
    std::byte* start_ = nullptr;
    std::size_t size_ = 0;
    std::size_t frontier_ = 0;
    std::size_t reserved_ = 0;
    bool has_old_contents_ = false;
    std::int64_t refused_ = 0;
    const std::byte* stray_ = nullptr;
};

/// The heap behind `mem_sbrk` and the rest of the C interface.
extern Heap heap;

} // namespace memlib
