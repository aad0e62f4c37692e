#include "mdriver/trace/bundled.hpp"

#include "mdriver/support/embedded.hpp"
#include "mdriver/trace/reader.hpp"
#include "mdriver/trace/recipes.hpp"
#include "mdriver/trace/twin.hpp"

namespace mdriver {

namespace embedded {
EmbeddedFiles traces();
}

namespace {

/// Those before, then the recipes' names, then those after.
Strings names_of(Strings before, const TraceRecipes& recipes, const Strings& after = {}) {
    for (const TraceRecipe& recipe : recipes)
        before.push_back(recipe.name);
    append(before, after);
    return before;
}

Trace follow(const TraceRecipe& recipe) {
    RandomTrace builder{TraceBuilder(recipe.name), Random(seed_from(recipe.name))};
    recipe.make(builder);
    Trace trace = builder.finish();
    trace.weight = recipe.weight;
    trace.stated_weight = static_cast<std::uint64_t>(recipe.weight);
    return trace;
}

} // namespace

const std::vector<Suite>& bundled_suites() {
    static const std::vector<Suite> suites{
        {"classic",
         "resembles the textbook's traces: four recordings, and seven synthetic ones",
         {"cc1.rep", "perl.rep", "sqlite.rep", "git.rep", "coalescing.rep", "random.rep", "random2.rep",
          "binary.rep", "binary2.rep", "realloc.rep", "realloc2.rep"}},
        {"modern",
         "longer, with many small blocks, for 16-byte alignment",
         {"python-json.rep", "python-tree.rep", "perl-words.rep", "sqlite-index.rep", "cc1-long.rep",
          "trees.rep", "strings.rep", "arrays.rep"}},
        {"short",
         "a few dozen requests each, for a first test",
         {"short1.rep", "short2.rep", "short-realloc.rep"}},
        {"like-2011", "resembles the 2011 course's traces",
         names_of({}, recipes_like_2011(), {"coalescing.rep", "random.rep", "binary.rep"})},
        {"like-2015", "resembles the 2015 course's traces", names_of({}, recipes_like_2015())},
        {"like-2016", "resembles the 2016 course's traces", names_of({}, recipes_like_2016())},
        {"lab", "what a new lab scores: each idea of the chapter pays",
         names_of({"cc1.rep", "perl.rep", "sqlite.rep", "git.rep"}, lab_recipes())},
        {"corners", "rare cases that find latent bugs; not scored", names_of({}, corner_recipes())},
        {"giant", "sizes up to 2^56 bytes, for an emulated heap; not scored", names_of({}, giant_recipes())},
    };
    return suites;
}

std::optional<Trace> load_bundled_trace(std::string_view name) {
    if (const auto bytes = find_embedded(embedded::traces(), name))
        return parse_trace(*bytes, std::string(name), HeaderStyle::heap_first);
    for (const auto recipes : {recipes_like_2011, recipes_like_2015, recipes_like_2016, lab_recipes,
                               corner_recipes, giant_recipes})
        for (const TraceRecipe& recipe : recipes())
            if (recipe.name == name)
                return follow(recipe);
    return std::nullopt;
}

} // namespace mdriver
