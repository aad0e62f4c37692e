#pragma once

#include "mdriver/trace/trace.hpp"

#include <unordered_map>

namespace mdriver {

/// Makes a Trace a request at a time, and refuses any request that no program could make.
/// The reader and the generators both use it, so every Trace is a valid one.
class TraceBuilder {
public:
    /// Ids below `dense_ids` are looked up in an array, which grows only as far as they are used.
    explicit TraceBuilder(std::string path, std::uint64_t dense_ids = 1 << 24);

    /// Throws InputError. `id` may be `null_id` in a free.
    void add(Verb verb, std::uint32_t id, std::uint64_t size, std::uint32_t line);

    // For generators: new blocks get the next id, and lines are those of the file once written.
    std::uint32_t malloc(std::uint64_t size);
    void realloc(std::uint32_t id, std::uint64_t size);
    void free(std::uint32_t id);
    void free_all();

    [[nodiscard]] std::size_t size() const { return trace_.requests.size(); }
    Trace finish() { return std::move(trace_); }

    /// As in a script: an id without a block stands for NULL, and one that is allocated again leaves its old
    /// block live.
    bool takes_any_id = false;

private:
    RequestIndex& last_request_of(std::uint32_t id);
    [[nodiscard]] bool holds_block(RequestIndex last) const;
    void check_order(Verb verb, std::uint32_t id, RequestIndex last, std::uint32_t line) const;
    [[nodiscard]] std::uint32_t next_line() const;

    Trace trace_;
    std::uint64_t dense_ids_;
    std::vector<RequestIndex> last_by_dense_id_;
    std::unordered_map<std::uint32_t, RequestIndex> last_by_sparse_id_;
    std::uint64_t live_payload_ = 0;
    std::uint32_t next_id_ = 0;
};

} // namespace mdriver
