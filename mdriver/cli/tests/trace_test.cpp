#include "mdriver/testing/lab.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("trace check lists every problem") {
    const Lab lab;
    lab.write("t.rep", "0 1 6 1\na 0 8\nf 1\nx 2\na 3 -1\na 4 8\nf 0\n");
    const Outcome outcome = lab.mdriver("trace check t.rep");
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.out, Has("t.rep:3: ") && Has("t.rep:4: ") && Has("t.rep:5: ") && Has("no block 4") &&
                                Has("3 errors"));
}

TEST_CASE("trace stats gives the best util that alignment allows") {
    const Lab lab;
    lab.write("t.rep", "a 0 4\na 1 20\nf 0\n");
    CHECK_THAT(lab.mdriver("trace stats t.rep").out, Has("2 malloc, 0 realloc, 1 free") &&
                                                         Has("75.0% aligned to 8, 50.0% aligned to 16") &&
                                                         Has("1 never freed"));
}

TEST_CASE("trace generate takes sizes and mixes and refuses what it would ignore") {
    const Lab lab;
    CHECK_THAT(lab.mdriver("trace generate binary --count 1 --small 3 --size 5").out,
               Has("a 0 3\na 1 5\nf 1\na 2 8\n"));
    CHECK_THAT(
        lab.mdriver("trace generate mix --count 2 --blocks size=10,life=1,grow=1 --phases plateau").out,
        Has("a 0 10\nr 0 16\nf 0\na 1 10\nr 1 16\nf 1\n"));
    CHECK(lab.mdriver("trace generate trees --size 5").code == 2);
    CHECK(lab.mdriver("trace generate mix --blocks size=9..1").code == 2);
}
