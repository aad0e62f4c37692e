#pragma once

#include <cstdint>
#include <string>

namespace mdriver {

/// What a child printed. Past the limit it keeps the start and the end, which is where a cause shows.
class CapturedOutput {
public:
    explicit CapturedOutput(std::uint64_t limit) : limit_(limit) {}

    /// Reads what is waiting, up to a pipe's worth. Returns false once every writer has closed.
    bool read_from(int descriptor);

    [[nodiscard]] std::string text() const;

private:
    std::uint64_t limit_;
    std::uint64_t total_ = 0;
    std::string head_;
    std::string tail_;
};

} // namespace mdriver
