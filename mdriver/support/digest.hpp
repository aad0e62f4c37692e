#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace mdriver {

/// A 128-bit fingerprint of a sequence of byte strings, for telling whether anything changed.
class Digest {
public:
    Digest& add(std::string_view bytes);
    [[nodiscard]] std::string hex() const;

private:
    std::string parts_;
};

/// A fingerprint with a key that is new in each run, so that no other process can aim at a given one.
std::uint64_t secret_digest(std::string_view bytes);

/// A number that no other process can guess.
std::uint64_t secret_number();

} // namespace mdriver
