#pragma once

#include "memlib/heap_kind.hpp"

// These run between any two of the allocator's instructions, and must leave its vector registers alone.
#ifdef __x86_64__
#define MEMLIB_NO_VECTORS gnu::target("general-regs-only")
#else
#define MEMLIB_NO_VECTORS
#endif

namespace memlib {

// As in CMU's course. No machine has such addresses, so an access that is not translated faults.
inline constexpr std::uintptr_t giant_base = 0x2130'0513'0000'0000;
inline constexpr std::uint64_t giant_limit = std::uint64_t{1} << 62;

/// A heap of which only the pages that are used exist. The allocator must be built to call `translate`.
class Giant final : public HeapKind {
public:
    static constexpr std::size_t page_size = 1024;
    static constexpr std::size_t widest_access = 16; ///< Without AVX.
    static constexpr std::size_t widest_vector = 64;

    /// Where one instruction should read or write in place of `address`, until the next call. An address that
    /// is not below the break is left as it is.
    [[MEMLIB_NO_VECTORS]] std::uintptr_t translate(std::uintptr_t address, std::size_t width = widest_access);

    bool open(const HeapOptions& options) override;
    void reset(bool refresh) override;
    void touch(std::size_t /*bytes*/) override {}
    std::span<std::byte> reach(std::uintptr_t address, std::size_t size) override;

private:
    struct Slot {
        std::uint64_t number; ///< Of a page; 0 for none.
        unsigned char* bytes;
    };

    /// The last bytes of one page and the first of the next, side by side for an access that may span both.
    struct Bridge {
        alignas(widest_vector) unsigned char bytes[2 * widest_vector];
        unsigned char before[2 * widest_vector];
        std::size_t half;       ///< How many bytes it has of each page.
        std::uintptr_t address; ///< 0 while it is not in use.
    };

    [[MEMLIB_NO_VECTORS]] Slot& slot_of(std::uintptr_t address);
    [[MEMLIB_NO_VECTORS]] unsigned char* byte_at(std::uintptr_t address);
    [[MEMLIB_NO_VECTORS]] void build_bridge(std::uintptr_t address, std::size_t half);
    [[MEMLIB_NO_VECTORS]] void take_down_bridge();

    std::uintptr_t base_ = 0;
    Slot* slots_ = nullptr; ///< A hash table, at most half full.
    unsigned slot_bits_ = 0;
    unsigned char* pool_ = nullptr;
    std::size_t budget_ = 0, used_ = 0;
    Bridge bridge_{};
};

extern Giant giant;

} // namespace memlib
