#include "mdriver/source/sources.hpp"

#include "mdriver/support/decode.hpp"

namespace mdriver {

CSource read_c_sources(const Paths& files) {
    std::string text;
    for (const fs::path& file : files)
        text += read_text(file) + "\n";
    return CSource(text);
}

} // namespace mdriver
