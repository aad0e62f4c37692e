#pragma once

// The memory that a recorded program shares with mdriver. All its threads and processes write to the one
// tape, and what they wrote outlives a crash.

#include <atomic>
#include <cstdint>

namespace mdriver::tape {

inline constexpr const char* path_variable = "MDRIVER_TAPE";
inline constexpr const char* only_variable = "MDRIVER_TAPE_ONLY";

/// A block is released before its address can be handed out again, and allocated after it was, so the order
/// of the marks is right without a lock. A realloc does both, and leaves two marks.
enum class Kind : std::uint8_t { blank, allocated, released, resizing, resized };

struct Mark {
    std::uint64_t address;
    std::uint64_t size : 41; ///< For `resizing`, the position of its `resized`; 0 if it failed.
    std::uint64_t process : 20;
    Kind kind : 3;
};
static_assert(sizeof(Mark) == 16);

struct Head {
    alignas(64) std::atomic<std::uint64_t> marks;
    alignas(64) std::uint64_t capacity;
    std::atomic<std::uint32_t> processes; ///< Each fork and exec starts another.
    std::atomic<std::uint32_t> loads;     ///< Also those that were passed over.
};

inline Mark* marks_after(Head* head) {
    return reinterpret_cast<Mark*>(head + 1);
}

} // namespace mdriver::tape
