#pragma once

#include "mdriver/trace/trace.hpp"

namespace mdriver::testing {

/// C statements to put into a small, sound allocator that never reuses a block. A line each.
struct Faults {
    std::string globals;
    std::string init;
    std::string malloc;  ///< Sees `size`, the new block `p`, the one before it `last`, and `count`, from 1.
    std::string free;    ///< Sees `p`.
    std::string realloc; ///< Before the copy. Sees `old`, `size`, the new block `p`, and the bytes to `keep`.
};

/// The source for an edition: "2002", "2011" or "2016".
std::string allocator_with(const Faults& faults, std::string_view edition = "2002");

/// The textbook's explicit list in plain C.
std::string explicit_allocator();

/// A sound allocator of testing/designs, by its file's name.
std::string design(const std::string& name);

/// `source` with the first place that holds `right` changed.
std::string with_mistake(std::string source, const std::string& right, const std::string& wrong);

/// The number of the first line that holds `text`.
int line_with(std::string_view source, std::string_view text);

/// Three blocks, a realloc and the frees, on lines 1 to 7.
inline constexpr std::string_view tiny_trace = "a 0 24\na 1 100\na 2 64\nr 1 300\nf 0\nf 1\nf 2\n";

/// Valid requests of every form, sizes of 0 and NULL pointers included.
Trace random_trace(std::uint64_t seed, std::size_t requests, std::uint64_t largest);

} // namespace mdriver::testing
