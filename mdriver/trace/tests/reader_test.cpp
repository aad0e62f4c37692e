#include "mdriver/support/errors.hpp"
#include "mdriver/support/random.hpp"
#include "mdriver/testing/catch.hpp"
#include "mdriver/testing/samples.hpp"
#include "mdriver/trace/reader.hpp"
#include "mdriver/trace/writer.hpp"

using namespace mdriver;

namespace {

Trace parse(std::string_view text, HeaderStyle style = HeaderStyle::heap_first) {
    return parse_trace(text, "t.rep", style);
}

} // namespace

TEST_CASE("a trace reads the same however it was typed") {
    const Trace clean = parse("100\n2\n4\n1\na 0 8\na 1 16\nr 0 40\nf 1\n");
    CHECK(clean.peak_payload == 56);
    for (const char* typed :
         {"a 0 8\na 1 16\nr 0 40\nf 1", "100 2 4 1\r\nA 0 8 \r\n\r\na\t1\t16\r\nR 0 40\r\nF 1\r\n",
          "\xEF\xBB\xBF# mine\n100\n2\n4\na 0 8 # first\na 1 16\nr 0 40\nf 1\n"})
        CHECK(parse(typed).requests == clean.requests);
}

TEST_CASE("the odd forms of real traces have their stock meaning") {
    const Trace trace = parse("f -1\nr 5 10\na 6\nr 5 0\na 5 0\na 7 5000000000\n");
    CHECK(trace.requests[0].prior == no_request);
    CHECK(trace.requests[1].prior == no_request);
    CHECK(std::uint64_t{trace.requests[2].size} == 10);
    CHECK(trace.requests[3].prior == 1);
    CHECK(trace.peak_payload == 5'000'000'010);
}

TEST_CASE("a header gives the weight and ends the trace but reserves nothing") {
    CHECK(parse("2 1 1 0\na 0 8\n", HeaderStyle::weight_and_flag).weight == Weight::util_only);
    CHECK(parse("2 1 1 0\na 0 8\n").weight == Weight::both);
    const Trace cut = parse("1 1 1 0\na 0 8\nf 0\n");
    CHECK(cut.requests.size() == 1);
    CHECK_THAT(cut.warnings.at(0), Has("t.rep:3"));
    CHECK(parse("1 4000000000 900000000000 0\na 3999999999 8\n").requests.capacity() < 1000);
}

TEST_CASE("a broken trace is refused with its file and line and cause") {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"a 0 8\nf 0\nf 0\n", "t.rep:3: "},
             {"a 0 8\na 0 8\n", "t.rep:2: "},
             {"a 0 8\nx 0\n", "t.rep:2: unknown request 'x'"},
             {"a 0 -8\n", "t.rep:1: the size '-8' is negative"},
             {"\x7f\x45LF\x02\x01\x01\n", "t.rep:1: this is binary data"},
             {"", "holds no requests"},
             {"a 0 2305843009213693952\n", "t.rep:1: "},
             {"# mdriver-trace 2\na 0 8\n", "needs a newer mdriver"}})
        CHECK_THROWS_WITH(parse(text), Has(message));
}

TEST_CASE("what the writer writes the reader reads back") {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        const auto style = static_cast<HeaderStyle>(seed % 3);
        Trace trace = testing::random_trace(seed, 1 + seed * 7, std::uint64_t{2} << seed % 33);
        trace.weight = style == HeaderStyle::heap_first ? Weight::both : static_cast<Weight>(seed % 4);
        const Trace again = parse(format_trace(trace, style), style);
        CHECK(again.requests == trace.requests);
        CHECK(again.weight == trace.weight);
        CHECK(again.peak_payload == trace.peak_payload);
        CHECK(again.warnings.empty());
    }
}

TEST_CASE("a damaged trace is read or refused and nothing else") {
    const std::string clean = format_trace(testing::random_trace(1, 40, 500), HeaderStyle::heap_first);
    Random random(2);
    int refused = 0;
    for (int round = 0; round < 2000; ++round) {
        std::string text = clean;
        const std::uint64_t at = random.below(text.size());
        text[at] = static_cast<char>(random.next());
        try {
            const Trace trace = parse(text);
            REQUIRE(!trace.requests.empty());
        } catch (const InputError& error) {
            REQUIRE_THAT(error.what(), Has("t.rep:"));
            ++refused;
        }
    }
    CHECK(refused > 1000);
}
