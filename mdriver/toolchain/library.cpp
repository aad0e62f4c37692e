#include "mdriver/toolchain/library.hpp"

#include "mdriver/runner/work.hpp"
#include "mdriver/support/embedded.hpp"
#include "mdriver/support/text.hpp"
#include "mdriver/toolchain/isolate.hpp"

namespace mdriver {

namespace embedded {
EmbeddedFiles library();
}

std::string library_source(const std::set<std::string>& names, bool is_emulated) {

    std::string wanted;
    for (const std::string& name : names)
        if (is_in_library(name) && (is_emulated || !call_length(name)))
            wanted += "#define WANTS_" + name + "\n";
    return wanted.empty() ? "" : wanted.append(embedded::library()[0].contents);
}

bool is_in_library(const std::string& name) {
    return contains(embedded::library()[0].contents, "#ifdef WANTS_" + name + "\n");
}

// These are part of the count model, so no length may change.
std::optional<int> call_length(const std::string& name) {
    static const std::pair<int, Strings> lengths[]{
        {0,
         words(
             "exit _exit quick_exit abort __assert_fail __stack_chk_fail mem_init mem_deinit mem_reset_brk")},
        {5, words("mem_heap_lo mem_heap_hi mem_heapsize mem_pagesize mm_heap_lo mm_heap_hi mm_heapsize "
                  "mm_pagesize getpagesize "
                  "ceil floor round sqrt fmax fmin ffs ffsl ffsll ceilf floorf roundf sqrtf trunc truncf "
                  "rint lrint lround fabs abs labs llabs "
                  "__errno_location __ctype_b_loc __ctype_tolower_loc __ctype_toupper_loc")},
        {15,
         words("__popcountsi2 __popcountdi2 __paritydi2 __clrsbdi2 div ldiv lldiv frexp ldexp ilogb logb")},
        {bulk_call_length,
         words("mem_sbrk mm_sbrk memcpy memmove memset mem_memcpy mem_memset mm_memcpy mm_memset mempcpy "
               "bcopy bzero memcmp memchr mem_read mem_write rand random fflush")},
        {60, words("log log2 log10 logf log2f log10f exp expf exp2 exp2f pow powf fmod cbrt sysconf __divti3 "
                   "__modti3 __udivti3 __umodti3")},
        {500, words("sprintf snprintf vsprintf vsnprintf getenv strerror")},
        // Each of these makes a system call, since the runner's streams have no buffers.
        {5000, words("printf fprintf vprintf vfprintf dprintf mem_map mem_unmap puts fputs putchar putc "
                     "fputc fwrite write perror "
                     "hprobe fopen fclose getchar getc fgetc setbuf sleep usleep srand srandom")},
        // The runner reports each call of these.
        {100, words("malloc calloc realloc free sbrk mmap")}};
    for (const auto& [length, names] : lengths)
        if (is_one_of(name, names))
            return length;
    return std::nullopt;
}

bool works_at_32_bits(const std::string& name) {
    // Only what may hold a `long`, a `size_t` or a pointer in memory differs, or a pointer into the library.
    static const Strings alike = words("atoi atol atof toupper tolower getpid");
    return has_adapter("mdriver_x32_" + name) || has_adapter("mdriver_any_" + name) || is_countable(name) ||
           is_one_of(name, alike) ||
           (is_in_library(name) && name.starts_with("str") && !contains(name, "strn") && name != "strtok_r");
}

bool is_countable(const std::string& name) {
    return call_length(name) ||
           is_one_of(name, {"stdin", "stdout", "stderr", "verbose", "_GLOBAL_OFFSET_TABLE_"});
}

} // namespace mdriver
