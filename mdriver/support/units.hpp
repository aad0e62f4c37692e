#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mdriver {

inline constexpr std::uint64_t KiB = 1024;
inline constexpr std::uint64_t MiB = 1024 * KiB;
inline constexpr std::uint64_t GiB = 1024 * MiB;

/// Decimal digits and nothing else.
std::optional<std::uint64_t> parse_count(std::string_view text);

/// "4096", "64K", "1.5 GiB", "20mb". Units are powers of 1024.
std::optional<std::uint64_t> parse_size(std::string_view text);

/// "512 bytes", "20 MiB", "1.5 GiB".
std::string format_size(std::uint64_t bytes);

} // namespace mdriver
