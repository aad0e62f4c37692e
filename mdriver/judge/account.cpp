#include "mdriver/judge/account.hpp"

namespace mdriver {

void Account::fit_to(std::uint64_t lost_bytes) {
    std::uint64_t left = lost_bytes;
    for (Loss& loss : losses) {
        loss.bytes = std::min(loss.bytes, left);
        loss.saving = std::min(loss.saving, loss.bytes);
        left -= loss.bytes;
    }
    (*this)[Cause::placement].bytes += left;
}

} // namespace mdriver
