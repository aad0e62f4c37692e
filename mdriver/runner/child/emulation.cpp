// What a build for a giant heap calls: before each access, and in place of the functions that work through
// memory.

#include "mdriver/runner/child/emulation.hpp"

#include "mdriver/runner/child/steps.hpp"
#include "memlib/kinds/giant.hpp"

#include <algorithm>
#include <cstdio>

namespace mdriver::child {

std::uint64_t translated = 0;

#ifdef __x86_64__

namespace {

/// Calls `use` with the real bytes of each piece, in order.
void for_each_real(std::uintptr_t address, std::size_t size, auto use) {
    for (std::size_t done = 0; done < size;) {
        const std::span<std::byte> piece = memlib::giant.reach(translated = address + done, size - done);
        use(piece, done);
        done += piece.size();
    }
}

void* copy(void* to, const void* from, std::size_t size) {
    const auto target = reinterpret_cast<std::uintptr_t>(to);
    const auto source = reinterpret_cast<std::uintptr_t>(from);
    std::array<std::byte, 4096> buffer;
    for (std::size_t done = 0; done < size; done += buffer.size()) {
        const std::size_t length = std::min(buffer.size(), size - done);
        const std::size_t offset = target - source < size ? size - done - length : done;
        for_each_real(source + offset, length, [&](std::span<std::byte> piece, std::size_t at) {
            std::copy(piece.begin(), piece.end(), &buffer[at]);
        });
        for_each_real(target + offset, length, [&](std::span<std::byte> piece, std::size_t at) {
            std::copy_n(&buffer[at], piece.size(), piece.begin());
        });
    }
    return to;
}

void* set(void* to, int value, std::size_t size) {
    for_each_real(reinterpret_cast<std::uintptr_t>(to), size, [&](std::span<std::byte> piece, std::size_t) {
        std::memset(piece.data(), value, piece.size());
    });
    return to;
}

/// Hashing a value or taking its flags loses bits too, so the request's own size and addresses come first.
void note_narrowing(std::uint64_t value, std::uint64_t bits) {
    constexpr std::uint64_t overhead = 8192;
    Status& status = *context.status;
    const bool is_address = value - memlib::giant_base <= memlib::heap.size();
    const bool is_request =
        status.place == Place::request && value - context.requests[status.completed].size + 16 < overhead;
    const bool is_likely = is_address || is_request;
    if (!is_likely && value > memlib::heap.size())
        return;
    if (is_likely && status.probed.expected == 0)
        status.probed.happened = 0;
    note(status.probed,
         {.address = value, .value = static_cast<std::int64_t>(bits), .expected = is_likely ? 1 : 0});
    if (is_likely)
        stop();
}

} // namespace

extern "C" {

/// Where rewritten code keeps a register that it has borrowed, and tells how many bits an instruction keeps.
std::uint64_t spare_register asm("mdriver_any___mdriver_giant_spare");
std::uint64_t kept_bits asm("mdriver_any___mdriver_giant_bits");

[[gnu::no_caller_saved_registers, MEMLIB_NO_VECTORS, gnu::used]] void
mdriver_translate(std::uint64_t address) {
    translated = memlib::giant.translate(address);
}

[[gnu::no_caller_saved_registers, MEMLIB_NO_VECTORS, gnu::used]] void
mdriver_translate_wide(std::uint64_t address) {
    translated = memlib::giant.translate(address, memlib::Giant::widest_vector);
}

[[gnu::force_align_arg_pointer]] void mdriver_narrowing(std::uint64_t value) {
    if (context.job->watch.probe.what == Probe::For::narrowing && value >> kept_bits != 0)
        note_narrowing(value, kept_bits);
}
}

// As in counters.cpp, the flags must survive. The last is for debugging builds, and saves
// everything.
asm(R"(
    .pushsection .text
    .irp hook, translate, translate_wide
    .globl mdriver_any___mdriver_giant_\hook
mdriver_any___mdriver_giant_\hook:
    .cfi_startproc
    pushq %rax; .cfi_adjust_cfa_offset 8
    lahf; seto %al
    call mdriver_\hook
    addb $127, %al; sahf
    popq %rax; .cfi_adjust_cfa_offset -8
    ret
    .cfi_endproc
    .endr

    .globl mdriver_any___mdriver_giant_narrow
mdriver_any___mdriver_giant_narrow:
    .cfi_startproc
    pushq %rbp; .cfi_adjust_cfa_offset 8; .cfi_offset %rbp, -16
    movq %rsp, %rbp; .cfi_def_cfa_register %rbp
    pushfq
    .irp name, rax, rcx, rdx, rsi, r8, r9, r10, r11
    pushq %\name
    .endr
    subq $512, %rsp; andq $-16, %rsp; fxsave (%rsp)
    call mdriver_narrowing
    fxrstor (%rsp); leaq -72(%rbp), %rsp
    .irp name, r11, r10, r9, r8, rsi, rdx, rcx, rax
    popq %\name
    .endr
    popfq; popq %rbp; .cfi_def_cfa %rsp, 8
    ret
    .cfi_endproc
    .popsection
)");

// NOLINTBEGIN(bugprone-macro-parentheses): these define functions, not expressions.
#define EMULATE_COPY(name, may_overlap)                                                                      \
    extern "C" void* mdriver_giant_##name(void* to, const void* from, std::size_t size) {                    \
        if (!(may_overlap))                                                                                  \
            check_copy(to, from, size);                                                                      \
        return copy(to, from, size);                                                                         \
    }
#define EMULATE_SET(name)                                                                                    \
    extern "C" void* mdriver_giant_##name(void* to, int value, std::size_t size) {                           \
        return set(to, value, size);                                                                         \
    }
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
EMULATE_COPY(memcpy, false) EMULATE_COPY(memmove, true) EMULATE_COPY(mem_memcpy, false) EMULATE_COPY(mm_memcpy, false)
EMULATE_SET(memset) EMULATE_SET(mem_memset) EMULATE_SET(mm_memset)

extern "C" {

void* mdriver_giant_mempcpy(void* to, const void* from, std::size_t size) { return static_cast<std::byte*>(copy(to, from, size)) + size; }
void mdriver_giant_bcopy(const void* from, void* to, std::size_t size) { copy(to, from, size); }
void mdriver_giant_bzero(void* to, std::size_t size) { set(to, 0, size); }
void mdriver_giant_mem_write(void* to, std::uint64_t value, std::size_t size) { copy(to, &value, std::min(size, sizeof value)); }
    // clang-format on

    std::uint64_t mdriver_giant_mem_read(const void* from, std::size_t size) {
        std::uint64_t value = 0;
        copy(&value, from, std::min(size, sizeof value));
        return value;
    }

    void mdriver_giant_hprobe(const std::byte* address, int offset, std::size_t size) {
        std::printf("Bytes %p...%p: 0x", static_cast<const void*>(address + offset + size - 1),
                    static_cast<const void*>(address + offset));
        while (size-- > 0)
            std::printf("%02x", static_cast<unsigned>(mdriver_giant_mem_read(address + offset + size, 1)));
        std::putchar('\n');
    }
}

#endif

} // namespace mdriver::child
