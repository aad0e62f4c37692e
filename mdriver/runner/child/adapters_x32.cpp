// The boundary between 32-bit code and the 64-bit C library. The build redirects a call of NAME to
// `mdriver_x32_NAME` wherever this file defines one.
//
// Pointers cross as they are. A `size_t` or `long` arrives with its upper half undefined, and what the
// library keeps above 4 GiB has to be copied to where 32-bit code can point at it.

#include "memlib/c_interface.hpp"

#include "mdriver/runner/child/counters.hpp"

#include <strings.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

using Size = std::uint32_t;
using Compare = int (*)(const void*, const void*);

int low_errno = 0;

/// A printf format in which `%lu` and `%zu` take four bytes.
class NarrowFormat {
public:
    explicit NarrowFormat(const char* format) : original_(format) {
        bool in_conversion = false;
        std::size_t length = 0;
        for (const char* at = format; *at != '\0'; ++at) {
            if (length + 1 == text_.size())
                return;
            const bool is_width = std::strchr("lzt", *at) != nullptr && at[1] != '\0' &&
                                  std::strchr("diouxXn", at[1]) != nullptr;
            if (!in_conversion || !is_width || at[-1] == 'l')
                text_[length++] = *at;
            in_conversion = in_conversion ? std::strchr("-+ #'.*0123456789lzt", *at) != nullptr : *at == '%';
        }
        text_[length] = '\0';
        original_ = nullptr;
    }

    [[nodiscard]] const char* text() const { return original_ != nullptr ? original_ : text_.data(); }

private:
    const char* original_;
    std::array<char, 4096> text_;
};

/// Each ABI's `va_list`. Only the width of the two pointers differs.
template <class Pointer>
struct ArgumentCursor {
    std::uint32_t next_integer;
    std::uint32_t next_float;
    Pointer on_stack;
    Pointer in_registers;
};

using NarrowArguments = const ArgumentCursor<std::uint32_t>*;

int with_wide_arguments(NarrowArguments narrow, auto print) {
    const ArgumentCursor<std::uint64_t> wide{narrow->next_integer, narrow->next_float, narrow->on_stack,
                                             narrow->in_registers};
    std::va_list arguments;
    static_assert(sizeof arguments == sizeof wide);
    std::memcpy(arguments, &wide, sizeof wide);
    return print(arguments);
}

/// Ends a call of strtol's kin: `kept` is the nearest value that 32 bits hold.
std::int32_t narrow_number(std::uint64_t value, std::uint64_t kept, const char* wide_end,
                           std::uint32_t* end) {
    if (end != nullptr)
        *end = static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(wide_end));
    if (kept != value)
        low_errno = ERANGE;
    return static_cast<std::int32_t>(kept);
}

} // namespace

#define ADAPT(result, name, parameters, arguments)                                                           \
    extern "C" result mdriver_x32_##name parameters {                                                        \
        return (result)name arguments;                                                                       \
    }

// NOLINTBEGIN(clang-analyzer-security.insecureAPI.*, clang-analyzer-valist.*)
// clang-format off
ADAPT(void*, memmove, (void* to, const void* from, Size size), (to, from, size))
ADAPT(void*, mempcpy, (void* to, const void* from, Size size), (to, from, size))
ADAPT(void*, memset, (void* to, int value, Size size), (to, value, size))
ADAPT(int, memcmp, (const void* left, const void* right, Size size), (left, right, size))
ADAPT(int, bcmp, (const void* left, const void* right, Size size), (left, right, size))
ADAPT(const void*, memchr, (const void* bytes, int value, Size size), (bytes, value, size))
ADAPT(void, bcopy, (const void* from, void* to, Size size), (from, to, size))
ADAPT(void, bzero, (void* to, Size size), (to, size))
ADAPT(char*, strncpy, (char* to, const char* from, Size size), (to, from, size))
ADAPT(char*, strncat, (char* to, const char* from, Size size), (to, from, size))
ADAPT(int, strncmp, (const char* left, const char* right, Size size), (left, right, size))
ADAPT(size_t, strnlen, (const char* text, Size size), (text, size))
ADAPT(size_t, fwrite, (const void* bytes, Size size, Size count, std::FILE* stream), (bytes, size, count, stream))
ADAPT(int, setvbuf, (std::FILE* stream, char* buffer, int mode, Size size), (stream, buffer, mode, size))
ADAPT(ssize_t, write, (int descriptor, const void* bytes, Size size), (descriptor, bytes, size))
ADAPT(ssize_t, read, (int descriptor, void* bytes, Size size), (descriptor, bytes, size))
ADAPT(void, qsort, (void* items, Size count, Size size, Compare compare), (items, count, size, compare))
ADAPT(void*, bsearch, (const void* key, const void* items, Size count, Size size, Compare compare), (key, items, count, size, compare))
ADAPT(void*, memrchr, (void* bytes, int value, Size size), (bytes, value, size))
ADAPT(void*, memmem, (void* bytes, Size size, const void* wanted, Size length), (bytes, size, wanted, length))
ADAPT(long, labs, (std::int32_t value), (value))
ADAPT(int, ffsl, (Size value), (value))
ADAPT(void*, mem_memset, (void* to, int value, Size size), (to, value, size))
ADAPT(void*, mm_memset, (void* to, int value, Size size), (to, value, size))
ADAPT(uint64_t, mem_read, (const void* address, Size size), (address, size))
ADAPT(void, mem_write, (void* address, uint64_t value, Size size), (address, value, size))
ADAPT(void, hprobe, (void* address, int offset, Size size), (address, offset, size))
// clang-format on

// Defines a function of the printf family and its `v` twin. `print` uses `narrowed` and `arguments`.
#define ADAPT_PRINT(name, print, ...)                                                                        \
    extern "C" int mdriver_x32_##name(__VA_ARGS__, ...) {                                                    \
        const NarrowFormat narrowed(format);                                                                 \
        std::va_list arguments;                                                                              \
        va_start(arguments, format);                                                                         \
        const int length = print;                                                                            \
        va_end(arguments);                                                                                   \
        return length;                                                                                       \
    }                                                                                                        \
    extern "C" int mdriver_x32_v##name(__VA_ARGS__, NarrowArguments narrow) {                                \
        const NarrowFormat narrowed(format);                                                                 \
        return with_wide_arguments(narrow, [&](std::va_list arguments) { return print; });                   \
    }

// clang-format off
ADAPT_PRINT(printf, std::vprintf(narrowed.text(), arguments), const char* format)
ADAPT_PRINT(fprintf, std::vfprintf(stream, narrowed.text(), arguments), std::FILE* stream, const char* format)
ADAPT_PRINT(dprintf, vdprintf(descriptor, narrowed.text(), arguments), int descriptor, const char* format)
ADAPT_PRINT(sprintf, mdriver::child::charge_text(std::vsprintf(to, narrowed.text(), arguments)), char* to, const char* format)
ADAPT_PRINT(snprintf, mdriver::child::charge_text(std::vsnprintf(to, size, narrowed.text(), arguments)), char* to, Size size, const char* format)
// clang-format on
// NOLINTEND(clang-analyzer-security.insecureAPI.*, clang-analyzer-valist.*)

extern "C" {

void* mdriver_x32_mem_sbrk(int increment) {
    void* old_break = mem_sbrk(increment);
    if (reinterpret_cast<std::intptr_t>(old_break) == -1)
        low_errno = errno;
    return old_break;
}

[[gnu::alias("mdriver_x32_mem_sbrk")]] void* mdriver_x32_mm_sbrk(int increment);

int* errno_address() asm("mdriver_x32___errno_location");
int* errno_address() {
    return &low_errno;
}

void mdriver_x32_perror(const char* what) {
    errno = low_errno;
    std::perror(what);
}

char* mdriver_x32_strerror(int error) {
    static std::array<char, 128> copy;
    std::snprintf(copy.data(), copy.size(), "%s", std::strerror(error));
    return copy.data();
}

/// A `long` has 32 bits here, so a larger number is out of range.
std::int32_t mdriver_x32_strtol(const char* text, std::uint32_t* end, int base) {
    char* wide_end = nullptr;
    const long value = std::strtol(text, &wide_end, base);
    return narrow_number(value, std::clamp<long>(value, INT32_MIN, INT32_MAX), wide_end, end);
}

std::uint32_t mdriver_x32_strtoul(const char* text, std::uint32_t* end, int base) {
    char* wide_end = nullptr;
    const unsigned long value = std::strtoul(text, &wide_end, base);
    const bool is_negated = std::memchr(text, '-', static_cast<std::size_t>(wide_end - text)) != nullptr;
    const bool fits = (is_negated ? -value : value) <= UINT32_MAX;
    return narrow_number(value, fits ? value : UINT32_MAX, wide_end, end);
}

std::div_t mdriver_x32_ldiv(int numerator, int denominator) {
    return std::div(numerator, denominator);
}

/// The environment is on the process's first stack, far above 4 GiB.
char* mdriver_x32_getenv(const char* name) {
    static std::array<char, 4096> copy;
    const char* value = std::getenv(name);
    if (value == nullptr)
        return nullptr;
    std::snprintf(copy.data(), copy.size(), "%s", value);
    return copy.data();
}
}
