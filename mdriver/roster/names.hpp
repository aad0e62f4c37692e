#pragma once

// Telling whether two spellings are one person's name.

#include "mdriver/support/text.hpp"

namespace mdriver {

/// Only letters and digits, in lower case and without accents: "Núñez, José" is "nunezjose". Bytes that are
/// not UTF-8 are read as Windows-1252.
std::string squash(std::string_view text);

/// The squashed words in alphabetical order, and so the same for "Jane Doe" and "Doe, Jane".
std::string in_any_order(std::string_view name);

/// Each way in which a file's name could have it: `in_any_order`, and run together from any word on.
Strings spellings_of(std::string_view name);

bool have_same_letters(std::string_view left, std::string_view right);

} // namespace mdriver
