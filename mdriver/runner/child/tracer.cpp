// The hooks of a traced build. -fsanitize=thread makes a compiler call one before each load and store and
// around each function, and -fsanitize-coverage=trace-pc after each branch. No sanitizer's library is used.

#include "mdriver/runner/child/tracer.hpp"

#include "mdriver/runner/child/steps.hpp"
#include "mdriver/support/random.hpp"
#include "memlib/c_interface.hpp"

namespace mdriver::child {
namespace {

using Of = Action::Of;

constexpr std::size_t slot_count = 2 * std::tuple_size_v<decltype(ActionBuffer::sites)>;
constexpr std::size_t deepest = 10;     // Of a recursion, only the outer calls are told apart.
constexpr std::uint32_t loads_kept = 4; // For each site and request.
constexpr std::uint32_t stores_kept = 256;
constexpr std::uint64_t endless = 1 << 23; // Hooks in one request.

struct Slot {
    std::uint32_t site;
    std::uint32_t turn; ///< In which it was last reached.
    std::uint32_t visits;
    std::uint32_t last_action;
};

class Tracer {
public:
    void set_up() {
        slots_ = static_cast<Slot*>(reserve(slot_count * sizeof(Slot)));
        context.buffer->site_count = 1;
    }

    void enter(std::uintptr_t return_address) {
        if (!is_rolling())
            return;
        const std::uint32_t call = slot_of(return_address).site;
        if (++depth_ < deepest)
            callers_[depth_] = call;
    }

    void leave(std::uintptr_t code) {
        left_at_ = code;
        if (is_rolling() && depth_ > 0)
            --depth_;
        unread_store_ = nullptr;
    }

    void run(std::uintptr_t code) {
        // GCC reports a function's closing brace after it has left the function.
        if (!is_rolling() || !is_in_full_ || code - left_at_ < 16)
            return;
        if (Slot& slot = slot_of(code); slot.visits++ == 0)
            add({Of::code, 0, slot.site});
    }

    void load(std::uintptr_t code, std::uint64_t address, std::uint8_t width) {
        if (!is_rolling() || !is_in_full_ || is_on_stack(address))
            return;
        Slot& slot = slot_of(code);
        if (slot.visits++ < loads_kept || slot.last_action < last_store_) {
            slot.last_action = context.buffer->action_count;
            add({});
        }
        // Recorded first, since reading the value may be what crashes.
        read_value(context.buffer->actions[slot.last_action] = {Of::load, width, slot.site, address});
    }

    /// The hook comes before the store, so its value is read at the hooks that follow.
    void store(std::uintptr_t code, std::uint64_t address, std::uint8_t width) {
        if (!is_rolling() || is_on_stack(address))
            return;
        Slot& slot = slot_of(code);
        unread_store_ = nullptr;
        // Only a loop that copies a payload, or one that does not end, stores more often.
        if (slot.visits++ >= (request_ == no_request ? 16 * stores_kept : stores_kept))
            return;
        last_store_ = context.buffer->action_count;
        unread_store_ = &add({Of::store, width, slot.site, address});
    }

    void note(Of of, std::uintptr_t code, std::uint64_t address, std::uint64_t value) {
        if (is_rolling() && !is_on_stack(address))
            add({of, 0, slot_of(code).site, address, value});
        unread_store_ = nullptr;
    }

    void note_words(std::uintptr_t code, std::uint64_t address, std::uint64_t size) {
        if (!is_rolling() || is_on_stack(address))
            return;
        for (std::uint64_t at = 0; at + 4 <= size; at += 4)
            read_value(add({Of::fill, 4, slot_of(code).site, address + at}));
    }

private:
    static bool is_on_stack(std::uint64_t address) { return low_stack_top - address <= stack_size; }

    static void read_value(Action& action) {
        const auto* bytes = reinterpret_cast<const void*>(action.address);
        if (action.width == 4)
            action.value = *static_cast<const volatile std::uint32_t*>(bytes);
        else if (action.width == 8)
            action.value = *static_cast<const volatile std::uint64_t*>(bytes);
        else
            std::memcpy(&action.value, bytes, action.width);
    }

    bool is_rolling() {
        const Place place = context.status->place;
        if (slots_ == nullptr || (place != Place::init && place != Place::request))
            return false;
        const RequestIndex request = place == Place::init ? no_request : context.status->completed;
        if (request != request_ || turn_ == 0) {
            begin(request);
            if (request == no_request && context.job->heap.kind == memlib::Kind::segment)
                add({Of::growth, 0, 0, context.job->heap.base, context.job->heap.limit});
        }
        if (unread_store_ != nullptr)
            read_value(*unread_store_);
        if (++hooks_ == endless)
            stop();
        return true;
    }

    void begin(RequestIndex request) {
        const Tracing& tracing = context.job->watch.tracing;
        if (request == no_request)
            ++passes_;
        if (request == no_request || passes_ <= tracing.earlier_passes)
            context.buffer->action_count = last_store_ = 0;
        else if (request + 1 > tracing.last + 1)
            stop();
        request_ = request;
        is_in_full_ =
            tracing.in_full != 0 && (request == no_request || tracing.last - request < tracing.in_full);
        hooks_ = depth_ = 0;
        unread_store_ = nullptr;
        ++turn_;
        add({Of::request, 0, 0, 0, request});
    }

    Slot& slot_of(std::uintptr_t return_address) {
        ActionBuffer& buffer = *context.buffer;
        const Site site{callers_[depth_ < deepest ? depth_ : deepest - 1],
                        static_cast<std::uint32_t>(return_address - 1)};
        std::size_t at = scramble(std::uint64_t{site.caller} << 32 | site.code) % slot_count;
        while (slots_[at].site != 0 && std::memcmp(&buffer.sites[slots_[at].site], &site, sizeof site) != 0)
            at = (at + 1) % slot_count;
        Slot& slot = slots_[at];
        if (slot.site == 0) {
            require_room(buffer.site_count < buffer.sites.size());
            buffer.sites[slot.site = buffer.site_count++] = site;
        }
        if (slot.turn != turn_)
            slot = {slot.site, turn_};
        return slot;
    }

    Action& add(const Action& action) {
        ActionBuffer& buffer = *context.buffer;
        require_room(buffer.action_count < buffer.actions.size());
        return buffer.actions[buffer.action_count++] = action;
    }

    static void require_room(bool has_room) {
        if (has_room)
            return;
        context.buffer->is_full = 1;
        stop();
    }

    Slot* slots_ = nullptr;
    std::array<std::uint32_t, deepest> callers_{};
    std::size_t depth_ = 0;
    std::uintptr_t left_at_ = 0;
    std::uint64_t hooks_ = 0;
    std::uint32_t turn_ = 0;
    std::uint32_t passes_ = 0;
    std::uint32_t last_store_ = 0;
    RequestIndex request_ = no_request;
    bool is_in_full_ = false;
    Action* unread_store_ = nullptr;
};

constinit Tracer tracer;

void* traced_copy(std::uintptr_t code, std::uint64_t to, std::uint64_t from, std::uint64_t size) {
    constexpr std::uint64_t few_words = 32;
    tracer.note(Of::copy_from, code, from, size);
    tracer.note(Of::copy_to, code, to, size);
    void* result = std::memmove(reinterpret_cast<void*>(to), reinterpret_cast<void*>(from), size);
    tracer.note_words(code, to, size <= few_words ? size : 0);
    return result;
}

void* traced_set(std::uintptr_t code, std::uint64_t to, int value, std::uint64_t size) {
    constexpr std::uint64_t a_table = 4096;
    tracer.note(Of::copy_to, code, to, size);
    void* result = std::memset(reinterpret_cast<void*>(to), value, size);
    tracer.note_words(code, to, size <= a_table && context.status->place == Place::init ? size : 0);
    return result;
}

void* traced_growth(std::uintptr_t code, std::intptr_t increment) {
    increment = sbrk_increment(increment);
    void* old_break = mem_sbrk(increment);
    const auto address = reinterpret_cast<std::uintptr_t>(old_break);
    tracer.note(Of::growth, code, address == UINTPTR_MAX ? 0 : address, increment);
    return old_break;
}

void* traced_mapping(std::uintptr_t code, std::size_t size) {
    const std::size_t before = memlib::heap.size();
    void* pages = mem_map(size);
    tracer.note(Of::growth, code, reinterpret_cast<std::uintptr_t>(memlib::heap.start()) + before,
                memlib::heap.size() - before);
    return pages;
}

} // namespace

void set_up_tracer() {
    if (context.buffer != nullptr)
        tracer.set_up();
}

// NOLINTBEGIN(bugprone-macro-parentheses, bugprone-reserved-identifier): these define the compilers' hooks.
#define HOOK(result, name) extern "C" result mdriver_traced_##name
#define CALLER reinterpret_cast<std::uintptr_t>(__builtin_return_address(0))
#define NARROWED(word) ((word)&pointer_mask())
#define ACCESS(name, act, width)                                                                             \
    HOOK(void, name)(std::uint64_t address) {                                                                \
        tracer.act(CALLER, NARROWED(address), width);                                                        \
    }
#define ACCESSES(bytes, width)                                                                               \
    ACCESS(__tsan_read##bytes, load, width)                                                                  \
    ACCESS(__tsan_unaligned_read##bytes, load, width)                                                        \
    ACCESS(__tsan_write##bytes, store, width)                                                                \
    ACCESS(__tsan_unaligned_write##bytes, store, width)
#define COPY(name)                                                                                           \
    HOOK(void*, name)(std::uint64_t to, std::uint64_t from, std::uint64_t size) {                            \
        return traced_copy(CALLER, NARROWED(to), NARROWED(from), NARROWED(size));                            \
    }
#define SET(name)                                                                                            \
    HOOK(void*, name)(std::uint64_t to, int value, std::uint64_t size) {                                     \
        return traced_set(CALLER, NARROWED(to), value, NARROWED(size));                                      \
    }

// clang-format off
ACCESSES(1, 1) ACCESSES(2, 2) ACCESSES(4, 4) ACCESSES(8, 8) ACCESSES(16, 8)
COPY(memcpy) COPY(memmove) COPY(mem_memcpy) COPY(mm_memcpy) COPY(__tsan_memcpy) COPY(__tsan_memmove)
SET(memset) SET(mem_memset) SET(mm_memset) SET(__tsan_memset)

// Members of packed structs come this way.
HOOK(void, __tsan_read_range)(std::uint64_t address, std::uint32_t size) { tracer.load(CALLER, NARROWED(address), size < 8 ? size & 7 : 8); }
HOOK(void, __tsan_write_range)(std::uint64_t address, std::uint32_t size) { tracer.store(CALLER, NARROWED(address), size < 8 ? size & 7 : 8); }
HOOK(void, __tsan_init)() {}
HOOK(void, __tsan_func_entry)(std::uint64_t return_address) { tracer.enter(NARROWED(return_address)); }
HOOK(void, __tsan_func_exit)() { tracer.leave(CALLER); }
HOOK(void, __sanitizer_cov_trace_pc)() { tracer.run(CALLER); }
HOOK(void*, mem_sbrk)(std::intptr_t increment) { return traced_growth(CALLER, increment); }
HOOK(void*, mem_map)(std::size_t size) { return traced_mapping(CALLER, NARROWED(size)); }
HOOK(void*, mm_sbrk)(std::intptr_t increment) { return traced_growth(CALLER, increment); }
// clang-format on
// NOLINTEND(bugprone-macro-parentheses, bugprone-reserved-identifier)

} // namespace mdriver::child
