#include "mdriver/report/table.hpp"
#include "mdriver/testing/catch.hpp"

using namespace mdriver;

TEST_CASE("no CSV cell is a formula") {
    CHECK(format_csv({{"=1+1", " @x", "-2.5", "-2+3", "a,\"b\"", "x\ny"}}) ==
          "'=1+1,' @x,-2.5,'-2+3,\"a,\"\"b\"\"\",x\\x0ay\n");
}

TEST_CASE("columns never run together") {
    CHECK(format_table({{"é", "1"}, {"long", "1234567"}}) == "é           1\nlong  1234567\n");
}
