// The library that `mdriver trace record` preloads. C++'s `new` and `delete` come here through malloc and
// free.

#include "mdriver/capture/tape.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace {

using namespace mdriver::tape;

struct Real {
    decltype(&::malloc) malloc;
    decltype(&::free) free;
    decltype(&::calloc) calloc;
    decltype(&::realloc) realloc;
    decltype(&::memalign) memalign;
    decltype(&::aligned_alloc) aligned_alloc;
    decltype(&::posix_memalign) posix_memalign;
    decltype(&::valloc) valloc;
    decltype(&::valloc) pvalloc;
} real;

enum class State : std::uint8_t { cold, starting, ready } state;
Head* head;
std::uint32_t process;

/// What dlsym allocates while the real functions are being found. It is never freed.
alignas(16) std::array<char, 16384> early;
std::size_t early_used;

void* allocate_early(std::size_t size) {
    if (size > early.size() - early_used)
        return nullptr;
    void* block = &early[early_used];
    early_used += (size + 15) / 16 * 16;
    return block;
}

bool is_early(const void* block) {
    return block >= early.data() && block < early.data() + early.size();
}

void begin_process() {
    process = ++head->processes;
}

void open_tape() {
    const char* path = std::getenv(path_variable);
    const int file = path != nullptr ? open(path, O_RDWR | O_CLOEXEC) : -1;
    if (file < 0)
        return;
    void* mapped = mmap(nullptr, static_cast<std::size_t>(lseek(file, 0, SEEK_END)), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_NORESERVE, file, 0);
    close(file);
    if (mapped == MAP_FAILED)
        return;
    ++static_cast<Head*>(mapped)->loads;
    if (const char* only = std::getenv(only_variable);
        only != nullptr && std::strcmp(only, program_invocation_short_name) != 0)
        return;
    pthread_atfork(nullptr, nullptr, begin_process);
    head = static_cast<Head*>(mapped);
    begin_process();
}

template <class Function>
void find(Function& function, const char* name) {
    function = reinterpret_cast<Function>(dlsym(RTLD_NEXT, name));
}

/// Another library's constructor may allocate before this one's has run.
[[gnu::constructor]] void start() {
    if (state != State::cold)
        return;
    state = State::starting;
    const int saved_errno = errno;
    find(real.malloc, "malloc");
    find(real.free, "free");
    find(real.calloc, "calloc");
    find(real.realloc, "realloc");
    find(real.memalign, "memalign");
    find(real.aligned_alloc, "aligned_alloc");
    find(real.posix_memalign, "posix_memalign");
    find(real.valloc, "valloc");
    find(real.pvalloc, "pvalloc");
    open_tape();
    errno = saved_errno;
    state = State::ready;
}

bool is_ready() {
    if (state != State::ready) [[unlikely]]
        start();
    return state == State::ready;
}

/// Null once the tape is full.
Mark* mark(Kind kind, const void* block, std::uint64_t size = 0) {
    if (head == nullptr || block == nullptr)
        return nullptr;
    const std::uint64_t position = head->marks.fetch_add(1, std::memory_order_acq_rel);
    if (position >= head->capacity)
        return nullptr;
    constexpr std::uint64_t size_mask = (std::uint64_t{1} << 41) - 1;
    Mark* place = marks_after(head) + position;
    *place = Mark{reinterpret_cast<std::uintptr_t>(block), size & size_mask, process & 0xFFFFF, kind};
    return place;
}

void* allocated(void* block, std::size_t size) {
    mark(Kind::allocated, block, size);
    return block;
}

} // namespace

extern "C" {

void* malloc(std::size_t size) noexcept {
    return is_ready() ? allocated(real.malloc(size), size) : allocate_early(size);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
    return is_ready() ? allocated(real.calloc(count, size), count * size) : allocate_early(count * size);
}

void free(void* block) noexcept {
    if (is_early(block) || !is_ready())
        return;
    mark(Kind::released, block);
    real.free(block);
}

void* realloc(void* block, std::size_t size) noexcept {
    if (block == nullptr)
        return malloc(size);
    if (is_early(block) || !is_ready()) {
        const auto rest = static_cast<std::size_t>(early.data() + early.size() - static_cast<char*>(block));
        void* moved = malloc(size);
        return moved != nullptr ? std::memmove(moved, block, size < rest ? size : rest) : nullptr;
    }
    Mark* before = mark(size == 0 ? Kind::released : Kind::resizing, block);
    void* moved = real.realloc(block, size);
    const Mark* after = mark(size == 0 ? Kind::allocated : Kind::resized, moved, size);
    if (before != nullptr && after != nullptr && size != 0)
        before->size = static_cast<std::uint32_t>(after - marks_after(head));
    return moved;
}

void* reallocarray(void* block, std::size_t count, std::size_t size) noexcept {
    std::size_t bytes = 0;
    if (!__builtin_mul_overflow(count, size, &bytes))
        return realloc(block, bytes);
    errno = ENOMEM;
    return nullptr;
}

void* memalign(std::size_t alignment, std::size_t size) noexcept {
    return is_ready() ? allocated(real.memalign(alignment, size), size) : nullptr;
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    return is_ready() ? allocated(real.aligned_alloc(alignment, size), size) : nullptr;
}

int posix_memalign(void** block, std::size_t alignment, std::size_t size) noexcept {
    const int error = is_ready() ? real.posix_memalign(block, alignment, size) : ENOMEM;
    if (error == 0)
        allocated(*block, size);
    return error;
}

void* valloc(std::size_t size) noexcept {
    return is_ready() ? allocated(real.valloc(size), size) : nullptr;
}

void* pvalloc(std::size_t size) noexcept {
    return is_ready() ? allocated(real.pvalloc(size), size) : nullptr;
}
}
