// Writes the bundled traces into a folder. scripts/make-traces runs it.

#include "mdriver/support/files.hpp"
#include "mdriver/trace/workloads.hpp"
#include "mdriver/trace/writer.hpp"

#include <cstdio>

int main(int argc, char** argv) try {
    if (argc != 2) {
        std::fputs("usage: make_traces FOLDER\n", stderr);
        return 2;
    }
    using namespace mdriver;
    for (const Trace& trace : generate_bundled_traces())
        write_file(fs::path(argv[1]) / trace.name, format_trace(trace, HeaderStyle::heap_first));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "make_traces: %s\n", error.what());
    return 3;
}
