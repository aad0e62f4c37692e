#include "allocators/spec.hpp"
#include "mdriver/testing/catch.hpp"

using namespace allocators;

TEST_CASE("a whole name is a spec") {
    CHECK(parse_spec("first-fit", 8) == parse_spec("implicit", 8));
    CHECK_THROWS_WITH(parse_spec("explicit:fit=first,next", 8), Has("several values of fit"));
    CHECK(parse_spec("next-fit", 8) == parse_spec("implicit:fit=next", 8));
    CHECK(parse_spec("explicit:least=24,chunk=1K", 16).sizes == Sizes{16, 1024, 4096, 32, 32});
}

TEST_CASE("a spec that makes no sense is told why") {
    for (const auto& [spec, why] : {std::pair{"implicit:order=fifo", "has no links"},
                                    {"bump:fit=best", "never reuses"},
                                    {"buddy:chunk=1000", "power of two"},
                                    {"explicit:least=8", "two links"},
                                    {"explicit:fitt=best", "did you mean 'fit'"},
                                    {"explicit:fit=snug", "first, next, best"}})
        CHECK_THROWS_WITH(parse_spec(spec, 8), Has(why));
}

TEST_CASE("a list of values sweeps an option") {
    CHECK(expand_sweeps("explicit:fit=first/best,chunk=8/16") ==
          mdriver::Strings{"explicit:fit=first,chunk=8", "explicit:fit=first,chunk=16",
                           "explicit:fit=best,chunk=8", "explicit:fit=best,chunk=16"});
}
