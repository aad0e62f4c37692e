// What a metered build calls in place of the C library's functions that work through memory.

#include "mdriver/runner/child/counters.hpp"

#include "mdriver/runner/child/context.hpp"

#include <cstdarg>
#include <cstdio>
#include <cstring>

namespace mdriver::child {

namespace {

void add_bytes(std::size_t counter, std::size_t bytes) {
    // A copy onto itself may have any size, and must not make the counter go round.
    constexpr std::size_t most = std::size_t{1} << 36;
    store_counter(counter, load_counter(counter) + std::min(bytes, most));
}

std::size_t charged(std::size_t size) {
    size &= pointer_mask();
    add_bytes(offsetof(WorkDone, bytes), size);
    if (size > large_call)
        add_bytes(offsetof(WorkDone, large_bytes), size);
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
}
// clang-format on

/// It is charged as far as it looks, since a caller may well give a size that is far too large.
extern "C" const void* mdriver_metered_memchr(const char* bytes, int value, std::size_t size) {
    const auto* found = static_cast<const char*>(std::memchr(bytes, value, size & pointer_mask()));
    charged(found != nullptr ? static_cast<std::size_t>(found - bytes) + 1 : size);
    return found;
}

int charge_text(int length) {
    constexpr int usual_length = 256; // The charge for the call covers this much.
    if (context.job->callee.metered && length > usual_length)
        add_bytes(offsetof(WorkDone, library), static_cast<std::size_t>(length));
    return length;
}

extern "C" {

int mdriver_any_vsnprintf(char* to, std::size_t size, const char* format, std::va_list arguments) {
    return charge_text(std::vsnprintf(to, size, format, arguments));
}

int mdriver_any_vsprintf(char* to, const char* format, std::va_list arguments) {
    return charge_text(std::vsprintf(to, format, arguments));
}

int mdriver_any_snprintf(char* to, std::size_t size, const char* format, ...) {
    std::va_list arguments;
    va_start(arguments, format);
    const int length = mdriver_any_vsnprintf(to, size, format, arguments);
    va_end(arguments);
    return length;
}

int mdriver_any_sprintf(char* to, const char* format, ...) {
    std::va_list arguments;
    va_start(arguments, format);
    const int length = mdriver_any_vsprintf(to, format, arguments);
    va_end(arguments);
    return length;
}
}

} // namespace mdriver::child
