// The runner of the system's allocators.

#include "mdriver/runner/child/steps.hpp"

#include <dlfcn.h>

#include <cerrno>
#include <cstdlib>

namespace mdriver::child {
namespace {

template <class Function>
void look_up(Function& function, const char* name) {
    function = reinterpret_cast<Function>(dlsym(RTLD_DEFAULT, name));
}

/// The driver preloads a peer's library. Its functions are called by their own addresses, with no stub
/// between, as directly as ours are.
allocators::EntryPoints peer() {
    allocators::EntryPoints calls{.init = [](const allocators::Recipe&) { return true; }};
    look_up(calls.malloc, "malloc");
    look_up(calls.free, "free");
    look_up(calls.realloc, "realloc");
    look_up(calls.calloc, "calloc");

    Dl_info found{};
    const char* preloaded = std::getenv("LD_PRELOAD");
    dladdr(reinterpret_cast<void*>(calls.malloc), &found);
    if (preloaded != nullptr &&
        (found.dli_fname == nullptr || std::strcmp(found.dli_fname, preloaded) != 0)) {
        errno = ENOEXEC;
        give_up(preloaded);
    }
    return calls;
}

} // namespace
} // namespace mdriver::child

int main() {
    mdriver::child::serve(mdriver::child::peer);
}
