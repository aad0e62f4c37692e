#include "mdriver/trace/bundled.hpp"

#include "mdriver/support/embedded.hpp"
#include "mdriver/trace/reader.hpp"

namespace mdriver {

namespace embedded {
EmbeddedFiles traces();
}

const std::vector<Suite>& bundled_suites() {
    static const std::vector<Suite> suites{
        {"classic",
         "four recordings of real programs, and the seven classic synthetic ones",
         {"cc1.rep", "perl.rep", "sqlite.rep", "git.rep", "coalescing.rep", "random.rep", "random2.rep",
          "binary.rep", "binary2.rep", "realloc.rep", "realloc2.rep"}},
        {"modern",
         "longer, with many small blocks, for 16-byte alignment",
         {"python-json.rep", "python-tree.rep", "perl-words.rep", "sqlite-index.rep", "cc1-long.rep",
          "trees.rep", "strings.rep", "arrays.rep"}},
        {"short",
         "a few dozen requests each, for a first test",
         {"short1.rep", "short2.rep", "short-realloc.rep"}},
    };
    return suites;
}

std::optional<Trace> load_bundled_trace(std::string_view name) {
    const auto bytes = find_embedded(embedded::traces(), name);
    if (!bytes)
        return std::nullopt;
    return parse_trace(*bytes, std::string(name), HeaderStyle::heap_first);
}

} // namespace mdriver
