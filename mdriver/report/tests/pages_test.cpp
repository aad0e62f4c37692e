#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

const std::string helpers = R"(
    const all = (selector, read) => [...document.querySelectorAll(selector)].map(read);
    const slide = value => Object.assign(byId("slider"), {value}).dispatchEvent(new Event("input"));
    const hover = (x, y) => {
        const box = document.querySelector(".map").getBoundingClientRect();
        document.querySelector(".map").dispatchEvent(new MouseEvent("mousemove", {clientX: box.x + x, clientY: box.y + y}));
        return byId("tip").textContent;
    };
)";

} // namespace

TEST_CASE("the page shows what the report says") {
    const Lab lab;
    lab.write("mm.c", explicit_allocator());
    const json reports = lab.report("compare mm.c segregated:fit=best -f random.rep -o p.html")["reports"];
    const json shown = lab.browse("p.html", helpers + R"(
        const peak = all(".status", node => +node.dataset.live);
        slide(4800);
        const heap = all(".status", node => +node.dataset.heap);
        document.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft", shiftKey: true}));
        return {peak, heap, verdicts: all(".verdict", node => node.textContent), step: +byId("slider").value,
                points: all("circle", node => 1).length};)");
    if (shown.is_null())
        return;
    for (const std::size_t at : {0, 1}) {
        const json& trace = reports[at]["traces"][0];
        CHECK(shown["peak"][at] == trace["peak_payload"]);
        CHECK(shown["heap"][at] == trace["heap_size"]);
        CHECK(std::stod(shown["verdicts"][at].get<std::string>().substr(12)) ==
              Approx(100 * trace["util"].get<double>()).margin(0.051));
    }
    CHECK(shown["step"] == 4700);
    CHECK(shown["points"] == 2);
}

TEST_CASE("hovering tells of a block and of a free block's place in its list") {
    const Lab lab;
    lab.write("t.rep", "a 7 500\na 8 500\na 9 500\na 10 500\nf 9\nf 7\n");
    REQUIRE(lab.mdriver("view explicit -f t.rep -o p.html").code == 0);
    const json shown = lab.browse("p.html", helpers + "slide(4); const used = hover(300, 20); slide(6); "
                                                      "return [used, hover(300, 20), hover(300, 90)];");
    if (!shown.is_null())
        CHECK(shown == json{"block 7: 500 bytes at 0x800000010\nfrom line 1\n8 bytes of tags, 4 of padding",
                            "free block: 512 bytes at 0x80000000c\nnumber 1 in list 1",
                            "free block: 512 bytes at 0x80000040c\nnumber 2 in list 1"});
}

TEST_CASE("a failing run opens at the failure with its blocks marked") {
    const Lab lab;
    lab.write("<b>.c", allocator_with({.malloc = "if (count == 3) p = last + 96;"}));
    lab.write("fine.rep", "a 0 8\n");
    lab.write("t.rep", tiny_trace);
    REQUIRE(lab.mdriver("view '<b>.c' -f fine.rep -f t.rep -o p.html").code == 1);
    const json shown = lab.browse("p.html", helpers + R"(
        return [+byId("slider").value, document.querySelector(".map").dataset.marked, all("b", node => 1).length];)");
    if (!shown.is_null())
        CHECK(shown == json{3, "2 1", 0});
}

TEST_CASE("the class page sorts and keeps names as text") {
    const Lab lab;
    lab.write("class/<img src=x>/mm.c", allocator_with({.free = "abort();"}));
    lab.write("class/z/mm.c", explicit_allocator());
    REQUIRE(lab.mdriver("grade class -o out -t short --allow-weak-sandbox").code == 0);
    const json shown = lab.browse("out/index.html", R"(
        for (const _ of [1, 2]) document.querySelectorAll("th button")[1].click();
        return [...document.querySelectorAll("#students a, #faults td, img")].map(node => node.textContent);)");
    if (!shown.is_null())
        CHECK(shown == json{"crash", "1", "z", "<img src=x>"});
}
