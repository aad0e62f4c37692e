#pragma once

#include <string>
#include <string_view>

namespace mdriver {

/// Turns text as editors save it into UTF-8 with `\n` line ends, a piece at a time.
///
/// UTF-16 and UTF-32 are known by their byte-order mark, or by the zero bytes of an ASCII first
/// character. Anything else passes as it is, less a UTF-8 mark.
class TextDecoder {
public:
    /// Appends the text of `bytes` to `text`. The first piece must hold 4 bytes, if the whole does.
    void decode(std::string_view bytes, std::string& text);

private:
    void detect(std::string_view& bytes);
    void transcode(std::string_view bytes, std::string& text);
    void unify_line_ends(std::string& text, std::size_t from);

    std::size_t unit_size_ = 0;
    bool big_endian_ = false;
    std::string partial_unit_;
    char32_t high_surrogate_ = 0;
    bool after_return_ = false;
};

std::string decode_text(std::string_view bytes);

} // namespace mdriver
