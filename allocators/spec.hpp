#pragma once

// Built-in allocators by name, as in `explicit:order=fifo,fit=best`.

#include "allocators/recipe.hpp"
#include "mdriver/support/text.hpp"

namespace allocators {

struct Described {
    std::string name;
    std::string summary;
};

/// A key of a spec. It takes one of `values`, of which the first is the default, or else a size.
struct Option {
    std::string name;
    std::string summary;
    std::vector<Described> values;
};

/// The names that may start a spec.
std::vector<Described> allocator_names();
std::vector<Option> spec_options();

/// Whether `text` starts with one of `allocator_names`.
bool is_spec(std::string_view text);

/// Throws InputError, saying why, for a spec that is wrong or makes no sense.
Recipe parse_spec(std::string_view spec, std::size_t alignment);

/// `fit=first/best` stands for a spec with each value. Throws InputError if that makes too many.
mdriver::Strings expand_sweeps(const std::string& spec);

/// Every combination of list and policies, with the default sizes.
mdriver::Strings every_combination();

} // namespace allocators
