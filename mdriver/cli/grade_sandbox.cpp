#include "mdriver/cli/grade_sandbox.hpp"

#include "mdriver/cli/console.hpp"
#include "mdriver/sandbox/confinement.hpp"
#include "mdriver/support/errors.hpp"

namespace mdriver {

void require_sandbox(bool allow_weak, bool owner_will_do) {
    Strings active;
    for (const Protection& protection : protections()) {
        const std::string gap = formatted("this machine has no {}, so a submission could {}", protection.name,
                                          protection.without);
        if (protection.active) {
            active.push_back(protection.name);
        } else if (protection.name == "Landlock" && owner_will_do) {
            active.emplace_back("file ownership");
            print_error("Warning: this machine has no Landlock. Ownership protects the hidden traces and the "
                        "result. That is "
                        "weaker: with #include, a submission can read any file that every user can.\n");
        } else if (allow_weak) {
            print_error("Warning: " + gap + ".\n");
        } else {
            throw MachineError(gap + "; --allow-weak-sandbox goes on without it");
        }
    }
    print_error("Sandbox: " + join(active, ", ") + ".\n");
}

} // namespace mdriver
