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
    lab.write("mm.c", explicit_allocator());
    for (const std::string allocator : {"explicit", "mm.c"}) {
        REQUIRE(lab.mdriver("view " + allocator + " --bits 64 -f t.rep -o p.html").code == 0);
        const json shown = lab.browse("p.html", helpers + "slide(4); const used = hover(300, 20); slide(6); "
                                                          "return [used, hover(300, 20), hover(300, 105)];");
        if (!shown.is_null())
            CHECK(shown ==
                  json{"block 7: 500 bytes at 0x800000010\nfrom line 1\n8 bytes of tags, 4 of padding",
                       "free block: 512 bytes at 0x80000000c\nnumber 1 in list 1",
                       "free block: 512 bytes at 0x80000040c\nnumber 2 in list 1"});
    }
}

TEST_CASE("a student's list is drawn as the same built-in's is, at every step") {
    const Lab lab;
    lab.write("mm.c", explicit_allocator());
    REQUIRE(lab.mdriver("view mm.c explicit -f random.rep -o p.html").code == 0);
    const json shown = lab.browse("p.html", R"(
        const listed = (panel, step) => JSON.stringify(shown.panels[panel].run.freeBlocks(step)
            .map(({start, size, list, place}) => [place, list, start, size]).sort());
        const steps = Array.from({length: 680}, (_, at) => 7 * at);
        return [steps.filter(step => listed(0, step) !== listed(1, step)), shown.panels[0].run.freeBlocks(2400).length > 100];)");
    if (!shown.is_null())
        CHECK(shown == json{json::array(), true});
}

TEST_CASE("the page opens on the trace that loses most, and gives explain's advice") {
    const Lab lab;
    const std::string what = " explicit -f cc1.rep -f binary.rep -f git.rep";
    const json advice = lab.report("explain" + what)["advice"][0];
    REQUIRE(lab.mdriver("view -o p.html" + what).code == 0);
    const json page = lab.browse("p.html", helpers + R"(
        const widths = all(".bar", bar => [...bar.querySelectorAll("rect")].reduce((sum, box) => sum + box.width.baseVal.value, 0));
        return {trace: shown.trace.name, advice: all(".advice", node => node.textContent)[0], widths: widths.map(Math.round)};)");
    if (page.is_null())
        return;
    CHECK(page["trace"] == "binary.rep");
    CHECK_THAT(page["advice"].get<std::string>(),
               Has("interleaving") && Has(advice["message"].get<std::string>()));
    CHECK(page["widths"] == json{420, 420, 420});
}

TEST_CASE("each picture is saved as an SVG that parses and a PNG that is not blank") {
    const Lab lab;
    lab.write("<t>.rep", tiny_trace);
    REQUIRE(lab.mdriver("compare implicit explicit -f '<t>.rep' -o p.html").code == 0);
    const json saved = lab.browse("p.html", R"(
        const files = [];
        HTMLAnchorElement.prototype.click = function () { files.push(this); };
        for (const button of document.querySelectorAll(".save button"))
            await button.onclick();
        return Promise.all(files.map(async ({download, href}) => {
            const image = Object.assign(new Image(), {src: href});
            await image.decode();
            const pen = element("canvas", {width: 200, height: 200}).getContext("2d");
            pen.drawImage(image, 0, 0, 200, 200);
            const colours = new Set(new Uint32Array(pen.getImageData(0, 0, 200, 200).data.buffer));
            return `${download} ${href.slice(5, 14)} ${colours.size > 20}`;
        }));)");
    if (saved.is_null())
        return;
    REQUIRE(saved.size() == 10);
    CHECK(saved[0] == "heap-implicit--t-.rep.svg image/svg true");
    CHECK(saved[5] == "causes-implicit.png image/png true");
    for (const json& file : saved)
        CHECK_THAT(file.get<std::string>(), Has(" true"));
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
        CHECK(shown == json{"crash", "1", "z", "mm.c", "<img src=x>", "mm.c"});
}

TEST_CASE("the class page puts first who needs a person, and counts no replaced hand-in") {
    const Lab lab;
    lab.write("roster.csv", "name,login\nAnn Adler,ann\nZoe Zorn,zoe\n");
    lab.write("first/Ann Adler/mm.c", allocator_with({.free = "abort();"}));
    lab.write("first/zoe/lab.rar", "x");
    lab.write("second/ann/mm.c", explicit_allocator());
    REQUIRE(lab.mdriver("grade first -o out -t short --allow-weak-sandbox --roster roster.csv").code == 0);
    REQUIRE(lab.mdriver("grade second -o out --allow-weak-sandbox").code == 0);
    const json shown = lab.browse("out/index.html", R"js(
        const all = (selector, read) => [...document.querySelectorAll(selector)].map(read);
        return [all("#needs, #faults td:first-child", node => node.textContent),
                all("#students tr:not(:first-child)", row => `${row.className} ${row.cells[1].textContent}`),
                all("#students td:nth-child(3) a", link => link.getAttribute("href"))];)js");
    if (!shown.is_null())
        CHECK(shown == json{json::array({"1 row needs a person, and comes first.", "missing"}),
                            {"to-do zoe", "faint Ann Adler", " ann"},
                            json::array({"sources/Ann_Adler/mm.c", "sources/ann/mm.c"})});
    CHECK(is_file(lab.path() / "out/sources/Ann_Adler/mm.c"));
}
