#include "mdriver/support/decode.hpp"

#include <array>

namespace mdriver {
namespace {

using namespace std::string_view_literals;

struct Encoding {
    std::string_view mark;
    std::size_t unit_size;
    bool big_endian;
};

// UTF-32's little-endian mark starts with UTF-16's, so it comes first.
constexpr std::array encodings{
    Encoding{"\xFF\xFE\0\0"sv, 4, false}, Encoding{"\0\0\xFE\xFF"sv, 4, true},
    Encoding{"\xFF\xFE"sv, 2, false},     Encoding{"\xFE\xFF"sv, 2, true},
    Encoding{"\xEF\xBB\xBF"sv, 1, false},
};

void append_utf8(char32_t code, std::string& text) {
    if (code > 0x10FFFF)
        code = 0xFFFD;
    const int followers = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    const char32_t lead = followers == 0 ? 0 : 0xFF80 >> followers;
    text += static_cast<char>(lead | code >> (6 * followers));
    for (int i = followers - 1; i >= 0; --i)
        text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

} // namespace

void TextDecoder::decode(std::string_view bytes, std::string& text) {
    if (unit_size_ == 0)
        detect(bytes);
    const std::size_t from = text.size();
    if (unit_size_ == 1)
        text += bytes;
    else
        transcode(bytes, text);
    unify_line_ends(text, from);
}

void TextDecoder::detect(std::string_view& bytes) {
    for (const Encoding& encoding : encodings) {
        if (bytes.starts_with(encoding.mark)) {
            unit_size_ = encoding.unit_size;
            big_endian_ = encoding.big_endian;
            bytes.remove_prefix(encoding.mark.size());
            return;
        }
    }
    const auto alternates = [&](std::size_t zero) {
        return bytes.size() >= 4 && bytes[zero] == 0 && bytes[zero + 2] == 0 && bytes[1 - zero] != 0 &&
               bytes[3 - zero] != 0;
    };
    big_endian_ = alternates(0);
    unit_size_ = big_endian_ || alternates(1) ? 2 : 1;
}

void TextDecoder::transcode(std::string_view bytes, std::string& text) {
    for (const char byte : bytes) {
        partial_unit_ += byte;
        if (partial_unit_.size() < unit_size_)
            continue;
        char32_t code = 0;
        for (std::size_t i = 0; i < unit_size_; ++i)
            code =
                code << 8 | static_cast<unsigned char>(partial_unit_[big_endian_ ? i : unit_size_ - 1 - i]);
        partial_unit_.clear();

        if (code >= 0xD800 && code < 0xDC00) {
            high_surrogate_ = code;
            continue;
        }
        if (code >= 0xDC00 && code < 0xE000)
            code = high_surrogate_ != 0 ? 0x10000 + ((high_surrogate_ - 0xD800) << 10) + (code - 0xDC00)
                                        : 0xFFFD;
        high_surrogate_ = 0;
        append_utf8(code, text);
    }
}

void TextDecoder::unify_line_ends(std::string& text, std::size_t from) {
    if (!after_return_ && text.find('\r', from) == std::string::npos)
        return;
    std::size_t end = from;
    for (std::size_t i = from; i < text.size(); ++i) {
        const char letter = text[i];
        if (letter != '\n' || !after_return_)
            text[end++] = letter == '\r' ? '\n' : letter;
        after_return_ = letter == '\r';
    }
    text.resize(end);
}

std::string decode_text(std::string_view bytes) {
    std::string text;
    TextDecoder{}.decode(bytes, text);
    return text;
}

} // namespace mdriver
