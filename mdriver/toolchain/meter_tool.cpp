// Meters the built-in allocators while the project is built. Usage: meter_tool IN.s OUT.s

#include "mdriver/runner/work.hpp"
#include "mdriver/support/files.hpp"
#include "mdriver/toolchain/meter.hpp"

#include <cstdio>

int main(int count, char** arguments) try {
    using namespace mdriver;
    if (count != 3)
        return 2;
    std::string text;
    for (const std::string name : {"memcpy", "memmove", "memset"})
        text += charged_function(name, bulk_call_length, "mdriver_metered_" + name);
    write_file(arguments[2], text + meter(read_file(arguments[1], GiB), newest_count_model).assembly);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
