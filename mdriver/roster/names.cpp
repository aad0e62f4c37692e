#include "mdriver/roster/names.hpp"

#include <algorithm>

namespace mdriver {
namespace {

char32_t take_character(std::string_view& text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC2 ? 2 : 1;
    char32_t code = lead & (0xFF >> (length + 1));
    bool is_utf8 = length > 1 && length <= text.size();
    for (std::size_t at = 1; at < length && is_utf8; ++at) {
        is_utf8 = (text[at] & 0xC0) == 0x80;
        code = code << 6 | (text[at] & 0x3F);
    }
    text.remove_prefix(is_utf8 ? length : 1);
    return is_utf8 ? code : (lead & 0xEF) == 0x8A ? U's' : (lead & 0xEF) == 0x8E ? U'z' : lead;
}

/// The plain letter under an accented one, `_` for a sign that is no letter, or 0.
char plain_letter(char32_t code) {
    constexpr std::string_view latin = // From U+00C0.
        "aaaaaaaceeeeiiiidnooooo_ouuuuytsaaaaaaaceeeeiiiidnooooo_ouuuuyty"
        "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkkllllllllllnnnnnnnnnoooooooorrrrrrssssssss"
        "ttttttuuuuuuuuuuuuwwyyyzzzzzzs";
    constexpr std::string_view vietnamese =
        "aaaaaaaaaaaaeeeeeeeeiioooooooooooouuuuuuuyyyy"; // Pairs from U+1EA0.
    static_assert(latin.size() == 0x180 - 0xC0 && vietnamese.size() == (0x1EFA - 0x1EA0) / 2);
    if (code >= 0xFF01 && code <= 0xFF5E) // Full-width forms.
        code -= 0xFF01 - '!';
    if (code < 0x80)
        return std::isalnum(static_cast<int>(code)) != 0
                   ? static_cast<char>(std::tolower(static_cast<int>(code)))
                   : '_';
    if (code < 0xC0 || (code >= 0x300 && code < 0x370) || (code >= 0x2000 && code < 0x2070) || code == 0x3000)
        return '_';
    if (code < 0x180)
        return latin[code - 0xC0];
    if (code >= 0x1EA0 && code < 0x1EFA)
        return vietnamese[(code - 0x1EA0) / 2];
    const std::size_t other = std::u32string_view(U"ƠơƯưȘșȚț").find(code);
    return other == not_found ? '\0' : "oust"[other / 2];
}

void append_character(std::string& text, char32_t code) {
    const int more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>((0xFF80 >> more) | code >> (6 * more));
    for (int rest = more - 1; rest >= 0; --rest)
        text += static_cast<char>(0x80 | (code >> (6 * rest) & 0x3F));
}

Strings squashed_words(std::string_view name) {
    Strings parts = words(replace_all(replace_all(name, ",", " "), "_", " "));
    std::transform(parts.begin(), parts.end(), parts.begin(), squash);
    std::erase(parts, "");
    return parts;
}

} // namespace

std::string squash(std::string_view text) {
    std::string squashed;
    while (!text.empty()) {
        const char32_t code = take_character(text);
        if (const char letter = plain_letter(code); letter != '\0') {
            squashed.append(letter == '_' ? 0 : code == U'ß' ? 2 : 1, letter);
        } else if (code >= 0xAC00 && code < 0xD7A4) {
            // A Mac spells a Korean syllable out in file names.
            const char32_t syllable = code - 0xAC00;
            append_character(squashed, 0x1100 + syllable / 588);
            append_character(squashed, 0x1161 + syllable % 588 / 28);
            if (syllable % 28 != 0)
                append_character(squashed, 0x11A7 + syllable % 28);
        } else {
            const bool is_capital = (code >= U'Α' && code <= U'Ω') || (code >= U'А' && code <= U'Я');
            append_character(squashed, is_capital ? code + 0x20 : code);
        }
    }
    return squashed;
}

std::string in_any_order(std::string_view name) {
    Strings parts = squashed_words(name);
    ranges::sort(parts);
    return join(parts, " ");
}

Strings spellings_of(std::string_view name) {
    constexpr std::size_t most_words = 10;
    Strings spellings{in_any_order(name)};
    Strings parts = squashed_words(name);
    for (std::size_t turn = 0; turn < std::min(parts.size(), most_words); ++turn) {
        spellings.push_back(join(parts, ""));
        std::rotate(parts.begin(), parts.begin() + 1, parts.end());
    }
    return spellings;
}

bool have_same_letters(std::string_view left, std::string_view right) {
    std::string one = squash(left);
    std::string other = squash(right);
    ranges::sort(one);
    ranges::sort(other);
    return one == other;
}

} // namespace mdriver
