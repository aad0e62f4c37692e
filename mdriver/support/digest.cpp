#include "mdriver/support/digest.hpp"

#include "mdriver/support/errors.hpp"
#include "mdriver/support/format.hpp"

#include <unistd.h>
#include <xxhash.h>

namespace mdriver {
namespace {

std::string hash(std::string_view bytes) {
    const XXH128_hash_t value = XXH3_128bits(bytes.data(), bytes.size());
    return formatted("{:016x}{:016x}", value.high64, value.low64);
}

} // namespace

Digest& Digest::add(std::string_view bytes) {
    parts_ += hash(bytes);
    return *this;
}

std::string Digest::hex() const {
    return hash(parts_);
}

std::uint64_t secret_digest(std::string_view bytes) {
    static const std::uint64_t key = secret_number();
    return XXH3_64bits_withSeed(bytes.data(), bytes.size(), key);
}

std::uint64_t secret_number() {
    std::uint64_t number = 0;
    if (getentropy(&number, sizeof number) != 0)
        throw MachineError(with_reason("cannot get random numbers"));
    return number;
}

} // namespace mdriver
