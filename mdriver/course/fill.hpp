#pragma once

#include <cstdint>

namespace mdriver {

/// What the driver writes into payloads.
enum class Fill : std::uint8_t {
    pattern, ///< Bytes that depend on the block and the offset.
    id_byte, ///< The low byte of the block's id, as the first stock driver does.
    random,  ///< Bytes from the C library's `random`, drawn as the later ones draw them.
};

} // namespace mdriver
