// What a metered build calls in place of the C library's functions that work through memory.

#include "mdriver/runner/child/steps.hpp"

namespace mdriver::child {

WorkDone work{};

namespace {

std::size_t charged(std::size_t size) {
    size &= pointer_mask();
    work.bytes += size;
    work.large_bytes += size > large_call ? size : 0;
    return size;
}

} // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): these define functions, not expressions.
#define METER_COPY(name, may_overlap)                                                                        \
    extern "C" void* mdriver_metered_##name(void* to, const void* from, std::size_t size) {                  \
        if (!(may_overlap))                                                                                  \
            check_copy(to, from, size& pointer_mask());                                                      \
        return std::memmove(to, from, charged(size));                                                        \
    }
#define METER_SET(name)                                                                                      \
    extern "C" void* mdriver_metered_##name(void* to, int value, std::size_t size) {                         \
        return std::memset(to, value, charged(size));                                                        \
    }
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
METER_COPY(memcpy, false) METER_COPY(memmove, true) METER_COPY(mem_memcpy, false) METER_COPY(mm_memcpy, false)
METER_SET(memset) METER_SET(mem_memset) METER_SET(mm_memset)

extern "C" {

void* mdriver_metered_mempcpy(void* to, const void* from, std::size_t size) { return mempcpy(to, from, charged(size)); }
void mdriver_metered_bcopy(const void* from, void* to, std::size_t size) { std::memmove(to, from, charged(size)); }
void mdriver_metered_bzero(void* to, std::size_t size) { std::memset(to, 0, charged(size)); }
int mdriver_metered_memcmp(const void* left, const void* right, std::size_t size) { return std::memcmp(left, right, charged(size)); }
const void* mdriver_metered_memchr(const void* bytes, int value, std::size_t size) { return std::memchr(bytes, value, charged(size)); }
}
// clang-format on

} // namespace mdriver::child
