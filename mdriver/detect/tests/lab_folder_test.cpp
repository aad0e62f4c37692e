#include "mdriver/course/editions.hpp"
#include "mdriver/course/throughputs.hpp"
#include "mdriver/course/trace_set.hpp"
#include "mdriver/detect/lab_folder.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

Course course_of(const Lab& lab) {
    const LabFolder folder(lab.path());
    return folder.course("", folder.allocator_files());
}

} // namespace

TEST_CASE("the edition is told from the source") {
    const Lab lab;
    for (const auto& [written_for, detected] :
         {std::pair{"2002", "2002"}, {"2011", "2015"}, {"2016", "2016"}}) {
        lab.write("mm.c", "/* bool mm_init */\n" + allocator_with({}, written_for));
        CHECK(course_of(lab).edition == detected);
    }
}

TEST_CASE("config.h gives the traces and the constants") {
    const Lab lab;
    lab.write("mm.c", allocator_with({}));
    lab.write("config.h",
              "#define TRACEDIR \"/no/such/folder/\"\n#define DEFAULT_TRACEFILES \\\r\n"
              "  \"b.rep\", /* \"c.rep\", */ \\\n  \"a.rep\"\n#define AVG_LIBC_THRUPUT 2000E3\n"
              "#define UTIL_WEIGHT .70\n#define ALIGNMENT 16\n#define MAX_HEAP (3*(1<<20)) /* 3 MB */\n");
    for (const char* name : {"a.rep", "b.rep", "c.rep"})
        lab.write(fs::path("tracefiles") / name, tiny_trace);
    const Course course = course_of(lab);
    CHECK(course.alignment == 16);
    CHECK(course.heap_limit == 3 * MiB);
    CHECK(course.scoring.curve.util.points == Approx(70));
    CHECK(course.scoring.curve.throughput.high == Approx(2000));

    const TraceSet set = load_traces(course, {}, "");
    REQUIRE(set.traces.size() == 2);
    CHECK(set.traces[0].name == "b.rep");
    CHECK_THAT(set.notes.at(0), Has("tracefiles"));
    CHECK(load_traces(course, {}, lab.path() / "tracefiles").traces.size() == 2);
    CHECK(load_traces(edition_named("2002"), {}, lab.path() / "tracefiles").traces.size() == 3);
}

TEST_CASE("config.h is read as C reads it") {
    const Lab lab;
    lab.write("mm.c", allocator_with({}));
    lab.write("sizes.h", "#define MIB(count) ((count) << 20)\n#define LOOP LOOP\n");
    lab.write(
        "config.h",
        "#include \"sizes.h\"\n#define ALIGNMENT (2 * sizeof(size_t))\n#if LOOP\n#elif "
        "defined(__i386__)\n#define MAX_HEAP MIB(MIB(1) / MIB(1))\n#else\n#define MAX_HEAP MIB(2)\n#endif\n");
    CHECK(course_of(lab).alignment == 16);
    CHECK(course_of(lab).heap_limit == 2 * MiB);
    lab.write("Makefile", "CFLAGS = -m32\n");
    CHECK(course_of(lab).alignment == 8);
    CHECK(course_of(lab).heap_limit == 1 * MiB);
}

TEST_CASE("the Makefile gives the width and which files are built") {
    const Lab lab;
    for (const char* name : {"mm.c", "mine.c"})
        lab.write(name, allocator_with({}));
    lab.write("tree.c", "int depth(void) { return 1; }\n");
    lab.write("Makefile",
              "CFLAGS = -Wall -O2 -m32 -DFAST # -m64\nOBJS = mdriver.o mine.o tree.o \\\n memlib.o\n"
              "mdriver: $(OBJS)\n\t$(CC) $(CFLAGS) -o mdriver $(OBJS)\n");
    const LabFolder folder(lab.path());
    const Sources sources = folder.sources(folder.allocator_files(), course_of(lab));
    CHECK(sources.files == Paths{lab.path() / "mine.c", lab.path() / "tree.c"});
    CHECK(sources.bits == 32);
    CHECK(is_one_of("-DFAST", sources.flags));
}

TEST_CASE("throughputs.txt gives the reference speed for this processor") {
    const Lab lab;
    lab.write("mm.c", allocator_with({}, "2016"));
    CHECK(course_of(lab).scoring.curve.reference_kops == 0);
    lab.write("throughputs.txt", "Other:regular:1\n" + processor_name() + ":regular:8123\n");
    CHECK(course_of(lab).scoring.curve.reference_kops == 8123);
}
