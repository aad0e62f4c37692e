#pragma once

#include "mdriver/judge/finding.hpp"
#include "mdriver/runner/program.hpp"

#include <map>
#include <set>
#include <span>

namespace mdriver {

/// The frames of each address: one, and more where code is inlined.
std::map<std::uint64_t, Backtrace> look_up(const Program& program, const std::set<std::uint64_t>& addresses,
                                           const Plan& plan);

/// The allocator's own frames, inlined ones too, for each list of addresses. A list that has none
/// is left out, as all are where binutils' addr2line is missing.
std::vector<Backtrace> symbolize(const Program& program, std::span<const Frames> stacks, const Plan& plan);

} // namespace mdriver
