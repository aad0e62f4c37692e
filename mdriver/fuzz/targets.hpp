#pragma once

#include <string>
#include <string_view>

namespace mdriver {

/// Gives `bytes` to the parsers that `target`, a folder of samples/, stands for. Returns false if they refuse
/// it with an InputError. Any other exception is a fault.
bool feed(const std::string& target, std::string_view bytes);

} // namespace mdriver
