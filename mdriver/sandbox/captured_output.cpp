#include "mdriver/sandbox/captured_output.hpp"

#include "mdriver/support/errors.hpp"
#include "mdriver/support/units.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>

namespace mdriver {

bool CapturedOutput::read_from(int descriptor) {
    std::array<char, 64 * KiB> buffer;
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count <= 0)
        return count < 0 && (errno == EAGAIN || errno == EINTR);
    const std::string_view bytes(buffer.data(), static_cast<std::size_t>(count));
    const std::size_t for_head = std::min<std::size_t>(bytes.size(), limit_ - limit_ / 2 - head_.size());
    total_ += bytes.size();
    head_ += bytes.substr(0, for_head);
    tail_ += bytes.substr(for_head);
    if (tail_.size() > limit_)
        tail_.erase(0, tail_.size() - limit_ / 2);
    return true;
}

std::string CapturedOutput::text() const {
    if (total_ <= limit_)
        return head_ + tail_;
    return formatted("{}\n[{} of output left out]\n{}", head_, format_size(total_ - limit_),
                     tail_.substr(tail_.size() - limit_ / 2));
}

} // namespace mdriver
