#pragma once

#include "mdriver/analysis/blame/replayer.hpp"
#include "mdriver/course/editions.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/trace/reader.hpp"

namespace mdriver::testing {

/// An allocator that is built in the test's own process, for tests that call the driver's code.
struct Built {
    explicit Built(const std::string& source, Debugging debugging = Debugging::none)
        : sources{.files = {lab.write("mm.c", source)}, .flags = {"-O2"}, .bits = 64},
          build(build_allocator(sources, plan.course, {.debugging = debugging})) {
        INFO(build.compiler_output);
        REQUIRE(build.program);
    }

    [[nodiscard]] const Program& program() const { return build.program.value(); }
    [[nodiscard]] BuiltAllocator allocator() const { return {sources, plan.course, 64, build}; }
    [[nodiscard]] Trace trace(std::string_view text) const {
        return read_trace(lab.write("t.rep", text), HeaderStyle::heap_first);
    }

    Lab lab;
    Plan plan{edition_named("2002")};
    Sources sources;
    Build build;
};

} // namespace mdriver::testing
