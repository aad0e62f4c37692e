#pragma once

#include "mdriver/runner/program.hpp"

namespace mdriver {

/// The runner of a spec. Throws InputError if the spec is wrong, or names a peer that is not installed.
Program built_in_program(std::string_view spec, const Course& course);

/// The same allocator, in the build that counts its work.
Program counting_program(Program program);

Program metered_baseline();

/// Whether `--cost count` works on this kind of processor.
bool can_count_work();

/// False only for a peer whose library is missing.
bool is_installed(allocators::Family family);

} // namespace mdriver
