#pragma once

#include "mdriver/trace/builder.hpp"

#include <optional>

namespace mdriver {

struct CaptureOptions {
    std::uint64_t most_requests = max_requests; ///< Apart from the frees of `free_all`.
    bool free_all = false;
    bool no_zero = false; ///< A size of 0 becomes 1.
};

struct Capture {
    Trace trace;
    std::uint64_t unmatched = 0; ///< Frees and reallocs of blocks that were not seen to be allocated.
    std::uint64_t lost_frees = 0;
    bool cut_short = false;
};

/// Makes a valid trace of calls that name their blocks by address, whatever is missing from them.
class HeapLog {
public:
    /// An address, in one process.
    struct Place {
        std::uint64_t address = 0;
        std::uint64_t process = 0;

        bool operator==(const Place&) const = default;
    };

    HeapLog(const std::string& name, const CaptureOptions& options);

    // Null addresses are passed over.
    void allocate(Place place, std::uint64_t size) { attach(std::nullopt, place, size); }
    void release(Place place);
    void resize(Place from, Place to, std::uint64_t size) { attach(detach(from), to, size); }

    // The halves of `resize`, for when other calls come between them.
    std::optional<std::uint32_t> detach(Place place);
    void attach(std::optional<std::uint32_t> id, Place place, std::uint64_t size);

    /// Starts to fetch what a later call will look up.
    void expect(Place place) const { __builtin_prefetch(&slots_[home_of(place)]); }

    Capture finish();

private:
    struct Slot {
        Place place;
        std::uint32_t id = 0;
    };

    bool is_full();
    [[nodiscard]] std::size_t home_of(Place place) const;
    [[nodiscard]] std::size_t find(Place place) const;
    void erase(std::size_t slot);

    TraceBuilder builder_;
    CaptureOptions options_;
    Capture capture_;
    // Open addressing, since a table of nodes would take longer than the recorded program.
    std::vector<Slot> slots_;
    std::size_t used_ = 0;
};

} // namespace mdriver
