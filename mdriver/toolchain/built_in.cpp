#include "mdriver/toolchain/built_in.hpp"

#include "allocators/spec.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/cache.hpp"

#include <sys/utsname.h>

#include <cstdlib>

namespace mdriver {
namespace {

using allocators::Family;

struct Library {
    Strings files;
    const char* package;
};

std::optional<Library> library_of(Family family) {
    switch (family) {
    case Family::jemalloc:
        return Library{{"libjemalloc.so.2"}, "libjemalloc2"};
    case Family::mimalloc:
        return Library{{"libmimalloc.so.3", "libmimalloc.so.2", "libmimalloc.so.1"}, "libmimalloc-dev"};
    case Family::tcmalloc:
        return Library{{"libtcmalloc_minimal.so.4", "libtcmalloc.so.4"}, "libtcmalloc-minimal4"};
    default:
        return std::nullopt;
    }
}

fs::path find_library(const Library& library) {
    utsname system{};
    uname(&system);
    const char* listed = std::getenv("LD_LIBRARY_PATH");
    Strings folders = split(listed != nullptr ? listed : "", ':');
    folders.insert(folders.end(), {"/usr/local/lib", formatted("/usr/lib/{}-linux-gnu", system.machine),
                                   "/usr/lib64", "/usr/lib"});
    for (const fs::path folder : folders)
        for (const std::string& file : library.files)
            if (folder.is_absolute() && is_file(folder / file))
                return folder / file;
    return {};
}

} // namespace

Program built_in_program(std::string_view spec, const Course& course) {
    const allocators::Recipe recipe = allocators::parse_spec(spec, course.alignment);
    if (course.is_emulated())
        throw InputError(
            formatted("the built-in {} cannot run on a giant heap; name an mm.c with --mm", spec));
    const bool is_peer = allocators::is_peer(recipe.family);
    if (is_peer && course.scoring.counted)
        throw InputError(formatted("the work of {} cannot be counted; use --cost time", spec));
    Program program{.path = built_in_runner(is_peer                  ? "peer"
                                            : course.scoring.counted ? "metered"
                                                                     : "timed"),
                    .recipe = recipe,
                    .keeps_pages = is_peer,
                    .metered = course.scoring.counted};
    if (const auto library = library_of(recipe.family)) {
        program.preload = find_library(*library);
        if (program.preload.empty())
            throw InputError(formatted("{} is not installed; on Debian and Ubuntu it is the package {}", spec,
                                       library->package));
    }
    return program;
}

Program counting_program(Program program) {
    program.path = built_in_runner("counted");
    return program;
}

Program metered_baseline() {
    return {.path = built_in_runner("metered"),
            .recipe = allocators::Recipe{allocators::Family::baseline},
            .metered = true};
}

bool can_count_work() {
    return !built_in_runner("metered").empty();
}

bool is_installed(Family family) {
    const auto library = library_of(family);
    return !library || !find_library(*library).empty();
}

} // namespace mdriver
