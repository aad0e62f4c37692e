#pragma once

// How messages name things, so that all name them alike.

#include "mdriver/runner/runner.hpp"

namespace mdriver {

/// "mm_malloc", or "mm_init" for `no_request`, or what the interface calls these.
std::string function_at(const Trace& trace, RequestIndex request, const Interface& interface);

/// "mm_malloc(24)", "mm_free(block 3)", "mm_realloc(block 3, 640)".
std::string call_at(const Trace& trace, RequestIndex request, const Interface& interface);

/// "block 3 (64 bytes, allocated at line 9)", for the request that returned it.
std::string block_at(const Trace& trace, RequestIndex request);

/// A finding's line: that of the first request for mm_init, as in the stock drivers, and of the last one
/// for what is found at the end.
std::uint32_t line_at(const Trace& trace, RequestIndex request);

/// The request on a line. Throws InputError if there is none.
RequestIndex request_at(const Trace& trace, std::uint64_t line);

/// The requests whose blocks are live once the log's requests are done.
std::vector<RequestIndex> live_blocks(const Trace& trace, Log log);

/// An address in the heap's terms: "8 bytes past the break", "at offset 4 of block 17 (...)".
std::string locate(std::uint64_t address, const Runner& runner);

/// A hint, if the address is one in a 64-bit heap that has lost its upper half.
Strings truncation_hint(std::uint64_t address, const Job& job, std::uint64_t heap_size);

/// The heap's size when the runner was last heard from.
std::uint64_t current_heap_size(const Runner& runner);

} // namespace mdriver
