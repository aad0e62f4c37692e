#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace mdriver {

using Strings = std::vector<std::string>;

inline constexpr std::size_t not_found = std::string_view::npos;

std::string_view trim(std::string_view text);
std::string lowercase(std::string_view text);
std::string join(const Strings& parts, std::string_view separator);
std::string replace_all(std::string_view text, std::string_view old_text, std::string_view new_text);

namespace ranges = std::ranges;

template <class Item, class More = std::vector<Item>>
void append(std::vector<Item>& to, const More& more) {
    to.insert(to.end(), more.begin(), more.end());
}

/// Keeps empty parts.
Strings split(std::string_view text, char separator);

/// The runs of characters between blanks.
Strings words(std::string_view text);

inline bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

bool is_one_of(std::string_view word, const Strings& choices);

/// "1 byte", "2 bytes".
std::string count_of(std::uint64_t count, std::string_view noun);

/// In lines of at most `width` bytes, where its words allow. Each is indented, and ends in a line break.
std::string wrapped(std::string_view text, std::size_t width, std::size_t indent = 0);

/// One line that is safe in a terminal: control characters and invalid UTF-8 become `\xNN`.
std::string printable(std::string_view text);

/// As `printable`, but line ends and tabs stay.
std::string printable_lines(std::string_view text);

/// `text`, printable, shortened and in quotes, for a message.
std::string quote(std::string_view text);

/// `text` as one word of a shell command, in quotes only if it needs them.
std::string shell_word(std::string_view text);

/// A command's words, without the quotes that a shell would take off.
Strings shell_words(std::string_view command);

/// "; did you mean 'x'?" for the choice nearest to `word`, followed by nothing if none is near.
std::string suggestion(std::string_view word, const Strings& choices);

/// The choice with the fewest edits from `word`. `choices` must not be empty.
std::string nearest(std::string_view word, const Strings& choices);

} // namespace mdriver
