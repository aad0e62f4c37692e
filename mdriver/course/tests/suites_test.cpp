#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("each edition has its own stand-in, and a course file keeps its suite") {
    const Lab lab;
    const auto suite_for = [&](const std::string& flags) {
        return words(lab.mdriver("--allocator segregated " + flags).out)[3];
    };
    CHECK(suite_for("") == "classic");
    CHECK(suite_for("--edition 2011") == "like-2011");
    CHECK(suite_for("--edition 2015") == "like-2015");
    CHECK(suite_for("--edition 2016") == "like-2016");
    lab.write("mdriver.toml", "edition = '2015'\n");
    CHECK(suite_for("") == "classic");
    lab.write("mdriver.toml", "edition = '2016'\n");
    CHECK(suite_for("") == "modern");
}

TEST_CASE("the corners pass sound allocators") {
    const Lab lab;
    for (const std::string name : {"linked_header", "next_fit", "previous_bit", "segregated"}) {
        lab.write("mm.c", design(name));
        CHECK(kinds(lab.report("-t corners")).empty());
    }
    CHECK(lab.mdriver("compare buddy reference explicit:realloc=full,footers=free -t corners").code == 0);
}

TEST_CASE("a product of the parts on a logarithmic ramp") {
    const Lab lab;
    const std::string course =
        "[score]\ncombine = 'product'\nutil_points = 30\nthroughput_points = 70\nthroughput_scale = 'log'\n";
    lab.write("mdriver.toml", course + "throughput_min = 1\nthroughput_max = 1e8\n");
    const json report = lab.report("-f random.rep");
    const double util = report["util"];
    CHECK(report["index"]["total"].get<double>() ==
          Approx(30 * util + 70 * util * std::log10(report["kops"].get<double>()) / 8));
    lab.write("mdriver.toml", course);
    CHECK_THAT(lab.mdriver("").err, Has("mdriver.toml:5") && Has("above 0"));
}
