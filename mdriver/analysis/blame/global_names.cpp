#include "mdriver/analysis/blame/global_names.hpp"

#include "mdriver/support/format.hpp"

namespace mdriver {

GlobalNamer namer_of(const Build& build) {
    const std::uint64_t pointer = build.program ? static_cast<std::uint64_t>(build.program->bits) / 8 : 8;
    return [globals = build.globals, pointer](std::uint64_t address) -> std::string {
        for (const Global& global : globals)
            if (const std::uint64_t offset = address - global.address;
                global.address != 0 && offset < global.size)
                return printable(global.name) +
                       (global.size <= pointer ? "" : formatted(" + {} bytes", offset));
        return "";
    };
}

} // namespace mdriver
