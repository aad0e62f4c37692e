// The runner of the built-in allocators.

#include "allocators/catalogue/catalogue.hpp"
#include "mdriver/runner/child/steps.hpp"

int main() {
    mdriver::child::serve([] { return allocators::compose(mdriver::child::context.job->callee.recipe); });
}
