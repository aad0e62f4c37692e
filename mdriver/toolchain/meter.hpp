#pragma once

#include <string>
#include <string_view>

namespace mdriver {

/// What metered code calls its counter. The runner defines it, after the prefix "mdriver_any_".
inline constexpr std::string_view work_counter = "__mdriver_work";

/// x86-64 assembly that adds its work to the `WorkDone` named `counter`, and that calls the runner's model of
/// a processor if `count_model` has one. Nothing else about the code changes.
std::string meter(std::string_view assembly, std::string_view counter, int count_model);

} // namespace mdriver
