#include "mdriver/testing/samples.hpp"

#include "mdriver/support/format.hpp"
#include "mdriver/support/random.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/trace/builder.hpp"

namespace mdriver::testing {

std::string allocator_with(const Faults& faults, std::string_view edition) {
    const bool modern = edition == "2016";
    return formatted(R"(#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "memlib.h"
#include "mm.h"
{}
static char* last;
static int count;
{}
{} mm_init(void) {{
    last = NULL;
    count = 0;
    {}
    return {};
}}
void* mm_malloc(size_t size) {{
    if (size == 0) return NULL;
    char* p = mem_sbrk((size + 31) / 16 * 16);
    if (p == (char*)-1) return NULL;
    *(size_t*)p = size;
    p += 16;
    count++;
    {}
    return last = p;
}}
void mm_free(void* p) {{
    {}
}}
void* mm_realloc(void* old, size_t size) {{
    char* p = mm_malloc(size);
    size_t keep = old == NULL ? 0 : *(size_t*)((char*)old - 16);
    if (keep > size) keep = size;
    {}
    if (p != NULL && keep != 0) memcpy(p, old, keep);
    return p;
}}
)",
                     edition == "2002" ? R"(team_t team = {"one", "first", "id1", "", ""};)"
                                       : "#ifdef DRIVER\n#endif",
                     faults.globals, modern ? "bool" : "int", faults.init, modern ? "true" : "0",
                     faults.malloc, faults.free, faults.realloc);
}

std::string explicit_allocator() {
    return project_file("mdriver/testing/explicit.c");
}

std::string design(const std::string& name) {
    return project_file("mdriver/testing/designs/" + name + ".c");
}

std::string with_mistake(std::string source, const std::string& right, const std::string& wrong) {
    INFO(right);
    REQUIRE(contains(source, right));
    return source.replace(source.find(right), right.size(), wrong);
}

int line_with(std::string_view source, std::string_view text) {
    REQUIRE(contains(source, text));
    const std::string_view before = source.substr(0, source.find(text));
    return static_cast<int>(ranges::count(before, '\n')) + 1;
}

Trace random_trace(std::uint64_t seed, std::size_t requests, std::uint64_t largest) {
    Random random(seed);
    TraceBuilder trace("random.rep");
    std::vector<bool> live(requests / 4 + 2);
    std::vector<bool> freed(live.size());
    for (std::uint32_t line = 5; trace.size() < requests; ++line) {
        const auto id = static_cast<std::uint32_t>(random.below(live.size()));
        const std::uint64_t size = random.percent(3) ? 0 : random.skewed(1, largest);
        const bool resizes = random.percent(live[id] ? 35 : freed[id] ? 0 : 10);
        if (random.percent(1)) {
            trace.add(Verb::free, null_id, 0, line);
        } else if (resizes || !live[id]) {
            trace.add(resizes ? Verb::realloc : Verb::malloc, id, size, line);
            live[id] = !resizes || size != 0;
        } else {
            trace.add(Verb::free, id, 0, line);
            live[id] = false;
            freed[id] = true;
        }
    }
    return trace.finish();
}

} // namespace mdriver::testing
