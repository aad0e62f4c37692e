#include "mdriver/support/decode.hpp"
#include "mdriver/support/text.hpp"
#include "mdriver/support/units.hpp"
#include "mdriver/testing/catch.hpp"

using namespace mdriver;
using namespace std::string_literals;

TEST_CASE("sizes are read as people write them") {
    CHECK(parse_size("4096") == 4096U);
    CHECK(parse_size("1.5 GiB") == 1536 * MiB);
    CHECK(parse_size("20mb") == 20 * MiB);
    for (const char* wrong : {"", "-1", "1X", "M", "99999999999999999999", "99999999999T"})
        CHECK_FALSE(parse_size(wrong));
}

TEST_CASE("text for a terminal has no control characters") {
    CHECK(printable("a\x1b[2Jb\n") == "a\\x1b[2Jb\\x0a");
    CHECK(printable("정리") == "정리");
    CHECK(printable("\xff") == "\\xff");
}

TEST_CASE("a shell word is quoted only where it must be") {
    CHECK(shell_word("traces/a.rep") == "traces/a.rep");
    CHECK(shell_word("it's $x") == "'it'\\''s $x'");
}

TEST_CASE("every encoding and line end decodes alike") {
    for (const std::string& bytes :
         {"a\nb"s, "\xEF\xBB\xBF"s + "a\r\nb", "a\rb"s, "\xFF\xFE"s + "a\0\n\0b\0"s, "\0a\0\n\0b"s})
        CHECK(decode_text(bytes) == "a\nb");
}
