#pragma once

#include "mdriver/support/files.hpp"

namespace mdriver {

/// A file in memory that nobody can change, holding `head`, then `body` from `body_offset` on.
Descriptor sealed_file(std::string_view head, std::size_t body_offset, std::string_view body);

/// A file in memory that a child writes and the driver reads. Nobody can resize it, since reading a page
/// that had been cut off would kill the driver.
class SharedFile {
public:
    explicit SharedFile(std::size_t size);
    SharedFile(const SharedFile&) = delete;
    SharedFile& operator=(const SharedFile&) = delete;
    ~SharedFile();

    [[nodiscard]] int descriptor() const { return file_.get(); }
    [[nodiscard]] const std::byte* bytes() const { return static_cast<const std::byte*>(mapping_); }

    /// Sets its first bytes to zero.
    void clear(std::size_t bytes);

private:
    Descriptor file_;
    std::size_t size_;
    void* mapping_;
};

} // namespace mdriver
