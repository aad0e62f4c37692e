#include "allocators/spec.hpp"

#include "allocators/policies.hpp"
#include "allocators/reference/ideas.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/units.hpp"

#include <bit>

namespace allocators {

using namespace mdriver;

namespace {

struct Base {
    Described described;
    Family family;
    Strings takes;
    std::string because; ///< Why it takes no other options.
    std::string preset;
};

const std::vector<Base>& bases() {
    static const Strings linked{"fit",   "order",   "coalesce", "footers", "realloc",
                                "chunk", "initial", "least",    "split"};
    static const Strings unlinked{"fit",   "coalesce", "footers", "realloc",
                                  "chunk", "initial",  "least",   "split"};
    const char* no_links = "an implicit list has no links, so its blocks are always in address order";
    const char* not_ours = "it is the system's allocator, and is not made of policies";
    static const std::vector<Base> all{
        {{"bump", "hands out the next bytes, and never reuses any"},
         Family::bump,
         {"chunk", "initial", "least"},
         "it never reuses a block, so it has nothing to search, split, merge or grow into"},
        {{"implicit", "searches every block, by the sizes in their headers"},
         Family::implicit,
         unlinked,
         no_links},
        {{"explicit", "one doubly linked list of the free blocks"}, Family::explicit_list, linked},
        {{"segregated", "a free list for each power of two"}, Family::segregated, linked},
        {{"buddy", "binary buddies: blocks of a power of two, split and merged in halves"},
         Family::buddy,
         {"order", "chunk", "initial", "least"},
         "every block in a list has the same size, and is split and merged only in halves, with no footer"},
        {{"reference", "what is possible: runs of small blocks in a best-fit heap"},
         Family::reference,
         {"without"},
         "it is not made of the textbook's policies"},
        {{"first-fit", "implicit:fit=first"}, Family::implicit, unlinked, no_links, "fit=first"},
        {{"next-fit", "implicit:fit=next"}, Family::implicit, unlinked, no_links, "fit=next"},
        {{"best-fit", "implicit:fit=best"}, Family::implicit, unlinked, no_links, "fit=best"},
        {{"libc", "the C library's malloc (throughput only)"}, Family::libc, {}, not_ours},
        {{"jemalloc", "jemalloc (throughput only)"}, Family::jemalloc, {}, not_ours},
        {{"mimalloc", "mimalloc (throughput only)"}, Family::mimalloc, {}, not_ours},
        {{"tcmalloc", "gperftools' tcmalloc (throughput only)"}, Family::tcmalloc, {}, not_ours},
    };
    return all;
}

const Base* find_base(std::string_view spec) {
    const std::string name = lowercase(trim(spec.substr(0, spec.find(':'))));
    for (const Base& base : bases())
        if (base.described.name == name)
            return &base;
    return nullptr;
}

template <class... Policies>
std::vector<Described> describe(Choices<Policies...> /*policies*/) {
    return {{Policies::name, Policies::summary}...};
}

std::vector<Described> describe_ideas() {
    std::vector<Described> ideas;
    ideas.reserve(reference::idea_names.size());
    for (const auto& [name, summary] : reference::idea_names)
        ideas.push_back({name, summary});
    return ideas;
}

/// An option, and its place in a recipe.
struct Slot {
    Option option;
    std::uint8_t Recipe::*policy = nullptr;
    std::size_t Sizes::*size = nullptr;
};

const std::vector<Slot>& slots() {
    static const std::vector<Slot> all{
        {{"fit", "which free block a request gets", describe(Fits{})}, &Recipe::fit},
        {{"order", "where a free block enters its list", describe(Orders{})}, &Recipe::order},
        {{"coalesce", "when free neighbours are merged", describe(Coalescings{})}, &Recipe::coalesce},
        {{"footers", "which blocks end in a tag", describe(Footers{})}, &Recipe::footers},
        {{"realloc", "how a block changes size", describe(Reallocs{})}, &Recipe::realloc},
        {{"without", "an idea that `reference` does without", describe_ideas()}, &Recipe::without},
        {{"chunk", "the least that the heap grows by (4096)"}, nullptr, &Sizes::chunk},
        {{"initial", "what the heap grows by in mm_init (4096)"}, nullptr, &Sizes::initial},
        {{"least", "the smallest block (16)"}, nullptr, &Sizes::least},
        {{"split", "the smallest remainder worth splitting off (the smallest block)"},
         nullptr,
         &Sizes::split},
    };
    return all;
}

template <class Named>
Strings names_of(const std::vector<Named>& items) {
    Strings names;
    for (const Named& item : items)
        names.push_back(item.name);
    return names;
}

class SpecParser {
public:
    SpecParser(std::string_view spec, const Base& base) : spec_(spec), base_(base) {
        recipe_.family = base.family;
    }

    Recipe parse(std::size_t alignment) {
        if (!base_.preset.empty())
            set(base_.preset);
        if (const std::size_t colon = spec_.find(':'); colon != std::string_view::npos)
            for (const std::string& option : split(spec_.substr(colon + 1), ','))
                if (!trim(option).empty())
                    set(option);
        settle_sizes(alignment);
        return recipe_;
    }

private:
    [[noreturn]] void refuse(std::string_view why) const {
        throw InputError(formatted("{}: {}", printable(spec_), why));
    }

    void set(std::string_view option) {
        const std::size_t equals = option.find('=');
        const std::string key = lowercase(trim(option.substr(0, equals)));
        const auto slot = std::find_if(slots().begin(), slots().end(),
                                       [&](const Slot& each) { return each.option.name == key; });
        if (slot == slots().end() && equals == std::string_view::npos && !given_.empty())
            refuse(formatted("unknown option {}; to compare several values of {}, put slashes between them",
                             quote(key), given_.back()));
        if (slot == slots().end())
            refuse(formatted("unknown option {}{}", quote(key), suggestion(key, names_of(spec_options()))));
        if (!is_one_of(key, base_.takes))
            refuse(formatted("{} has no '{}': {}", base_.described.name, key,
                             key == "without" ? "that is for `reference`" : base_.because));
        if (equals == std::string_view::npos)
            refuse(formatted("'{0}' needs a value, as in {0}={1}", key,
                             slot->size != nullptr ? "64" : slot->option.values[0].name));
        if (is_one_of(key, given_))
            refuse(formatted("'{}' is set twice", key));
        given_.push_back(key);

        const std::string value = lowercase(trim(option.substr(equals + 1)));
        if (contains(value, "/"))
            refuse("a list of values works only with `mdriver compare` and `mdriver view`");
        if (slot->size != nullptr)
            recipe_.sizes.*slot->size = size_from(key, value);
        else
            recipe_.*slot->policy = position_of(slot->option, value);
    }

    [[nodiscard]] std::size_t size_from(const std::string& key, const std::string& value) const {
        const auto bytes = parse_size(value);
        if (!bytes || *bytes > GiB)
            refuse(formatted("{} must be a size of up to 1G, not {}", key, quote(value)));
        return *bytes;
    }

    [[nodiscard]] std::uint8_t position_of(const Option& option, const std::string& value) const {
        const Strings names = names_of(option.values);
        const auto found = std::find(names.begin(), names.end(), value);
        if (found == names.end())
            refuse(formatted("{} must be one of {}, not {}", option.name, join(names, ", "), quote(value)));
        return static_cast<std::uint8_t>(found - names.begin());
    }

    void settle_sizes(std::size_t alignment) {
        Sizes& sizes = recipe_.sizes;
        if (alignment > 16 && !is_peer(recipe_.family))
            refuse(formatted("built-in allocators align to 8 or 16 bytes, and the course asks for {}",
                             alignment));
        const bool has_links = is_one_of("order", base_.takes);
        if (sizes.least < (has_links ? 16 : 8))
            refuse(has_links ? "least must be 16 or more, to hold a free block's tags and two links"
                             : "least must be 8 or more, to hold a block's tags");
        if (!is_one_of("split", given_))
            sizes.split = sizes.least;
        if (sizes.split < sizes.least)
            refuse(formatted("split must be {} or more, since a remainder becomes a block", sizes.least));

        sizes.alignment = std::max<std::size_t>(alignment, 8);
        for (const Slot& slot : slots()) {
            if (slot.size == nullptr)
                continue;
            std::size_t& bytes = sizes.*slot.size;
            if (recipe_.family == Family::buddy && bytes != 0 && !std::has_single_bit(bytes))
                refuse(formatted("{} must be a power of two, as every buddy block is", slot.option.name));
            bytes = round_up(bytes, sizes.alignment);
        }
        if (recipe_.family == Family::buddy && sizes.initial != 0)
            sizes.initial = std::max(sizes.initial, sizes.least);
    }

    std::string_view spec_;
    const Base& base_;
    Recipe recipe_;
    Strings given_;
};

} // namespace

std::vector<Described> allocator_names() {
    std::vector<Described> names;
    for (const Base& base : bases())
        names.push_back(base.described);
    return names;
}

std::vector<Option> spec_options() {
    std::vector<Option> options;
    for (const Slot& slot : slots())
        options.push_back(slot.option);
    return options;
}

bool is_spec(std::string_view text) {
    return find_base(text) != nullptr;
}

Recipe parse_spec(std::string_view spec, std::size_t alignment) {
    const Base* base = find_base(spec);
    if (base == nullptr) {
        const std::string_view name = spec.substr(0, spec.find(':'));
        throw InputError(formatted("{} is not one of the allocators in `mdriver list`{}", quote(name),
                                   suggestion(name, names_of(allocator_names()))));
    }
    return SpecParser(spec, *base).parse(alignment);
}

Strings expand_sweeps(const std::string& spec) {
    constexpr std::size_t most = 1000;
    const std::size_t colon = spec.find(':');
    if (colon == std::string::npos)
        return {spec};
    Strings specs{spec.substr(0, colon)};
    const char* separator = ":";
    for (const std::string& option : split(spec.substr(colon + 1), ',')) {
        const std::size_t value_start = option.find('=') + 1;
        const Strings values = split(option.substr(value_start), '/');
        if (specs.size() * values.size() > most)
            throw InputError(
                formatted("{} stands for more than the limit of {} allocators", quote(spec), most));
        Strings longer;
        for (const std::string& start : specs)
            for (const std::string& value : values)
                longer.push_back(
                    formatted("{}{}{}{}", start, separator, option.substr(0, value_start), value));
        specs = std::move(longer);
        separator = ",";
    }
    return specs;
}

Strings every_combination() {
    Strings specs;
    for (const Base& base : bases()) {
        if (is_peer(base.family) || !base.preset.empty())
            continue;
        Strings sweeps;
        for (const Slot& slot : slots())
            if (slot.policy != nullptr && is_one_of(slot.option.name, base.takes))
                sweeps.push_back(slot.option.name + "=" + join(names_of(slot.option.values), "/"));
        for (std::string& spec :
             expand_sweeps(base.described.name + (sweeps.empty() ? "" : ":") + join(sweeps, ",")))
            specs.push_back(std::move(spec));
    }
    return specs;
}

} // namespace allocators
