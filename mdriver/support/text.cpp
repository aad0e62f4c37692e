#include "mdriver/support/text.hpp"

#include "mdriver/support/format.hpp"

#include <algorithm>
#include <numeric>

namespace mdriver {
namespace {

constexpr std::string_view blanks = " \t\r\n\f\v";

/// The length of the printable UTF-8 character that starts `text`, or 0.
std::size_t printable_length(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80)
        return lead >= 0x20 && lead != 0x7F ? 1 : 0;
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length)
        return 0;
    char32_t code = lead & (0x7FU >> length);
    for (const char unit : text.substr(1, length - 1)) {
        if ((unit & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (unit & 0x3F);
    }
    const char32_t least = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0xA0;
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    const bool reorders_text = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return code < least || code > 0x10FFFF || surrogate || reorders_text ? 0 : length;
}

std::string escape(std::string_view text, std::string_view kept) {
    std::string result;
    while (!text.empty()) {
        const std::size_t length = kept.find(text[0]) != not_found ? 1 : printable_length(text);
        if (length == 0)
            result += formatted("\\x{:02x}", static_cast<unsigned char>(text[0]));
        else
            result += text.substr(0, length);
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t i = 1; i < row.size(); ++i) {
            const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
            diagonal = row[i];
            row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
        }
    }
    return row.back();
}

} // namespace

std::string_view trim(std::string_view text) {
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == not_found)
        return {};
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lowercase(std::string_view text) {
    std::string result(text);
    for (char& letter : result)
        if (letter >= 'A' && letter <= 'Z')
            letter = static_cast<char>(letter - 'A' + 'a');
    return result;
}

std::string join(const Strings& parts, std::string_view separator) {
    std::string result;
    for (const std::string& part : parts) {
        if (&part != parts.data())
            result += separator;
        result += part;
    }
    return result;
}

std::string replace_all(std::string_view text, std::string_view old_text, std::string_view new_text) {
    std::string result;
    for (std::size_t at = text.find(old_text); at != not_found; at = text.find(old_text)) {
        result.append(text.substr(0, at)).append(new_text);
        text.remove_prefix(at + old_text.size());
    }
    return result.append(text);
}

Strings split(std::string_view text, char separator) {
    Strings parts;
    for (std::size_t at = text.find(separator); at != not_found; at = text.find(separator)) {
        parts.emplace_back(text.substr(0, at));
        text.remove_prefix(at + 1);
    }
    parts.emplace_back(text);
    return parts;
}

Strings words(std::string_view text) {
    Strings result;
    for (text = trim(text); !text.empty(); text = trim(text.substr(result.back().size())))
        result.emplace_back(text.substr(0, text.find_first_of(blanks)));
    return result;
}

bool is_one_of(std::string_view word, const Strings& choices) {
    return ranges::find(choices, word) != choices.end();
}

std::string count_of(std::uint64_t count, std::string_view noun) {
    return formatted("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string wrapped(std::string_view text, std::size_t width, std::size_t indent) {
    Strings lines;
    for (const std::string& word : words(text)) {
        if (lines.empty() || lines.back().size() + 1 + word.size() > width)
            lines.push_back(std::string(indent, ' ') + word);
        else
            lines.back() += " " + word;
    }
    return join(lines, "\n") + "\n";
}

std::string printable(std::string_view text) {
    return escape(text, "");
}

std::string printable_lines(std::string_view text) {
    return escape(replace_all(text, "\r\n", "\n"), "\n\t");
}

std::string quote(std::string_view text) {
    constexpr std::size_t longest = 40;
    return formatted("'{}{}'", printable(text.substr(0, longest)), text.size() > longest ? "..." : "");
}

std::string nearest(std::string_view word, const Strings& choices) {
    const std::string wanted = lowercase(word.substr(0, 100));
    return *ranges::min_element(choices, {},
                                [&](const auto& choice) { return edit_distance(wanted, choice); });
}

std::string suggestion(std::string_view word, const Strings& choices) {
    if (choices.empty())
        return "";
    const std::string choice = nearest(word, choices);
    const bool near = edit_distance(lowercase(word.substr(0, 100)), choice) <= (choice.size() + 1) / 2;
    return near ? formatted("; did you mean '{}'?", choice) : "";
}

std::string shell_word(std::string_view text) {
    const bool plain = ranges::all_of(text, [](unsigned char letter) {
        return std::isalnum(letter) != 0 || contains("_-+.,/:=@", std::string(1, static_cast<char>(letter)));
    });
    return plain && !text.empty() ? std::string(text) : "'" + replace_all(text, "'", "'\\''") + "'";
}

Strings shell_words(std::string_view command) {
    Strings result{""};
    char open_quote = 0;
    for (std::size_t at = 0; at < command.size(); ++at) {
        const char letter = command[at];
        if (letter == '\\' && open_quote != '\'' && at + 1 < command.size())
            result.back() += command[++at];
        else if (letter == open_quote || (open_quote == 0 && (letter == '"' || letter == '\'')))
            open_quote = open_quote == 0 ? letter : '\0';
        else if (open_quote == 0 && (letter == ' ' || letter == '\t'))
            result.emplace_back();
        else
            result.back() += letter;
    }
    std::erase(result, "");
    return result;
}

} // namespace mdriver
