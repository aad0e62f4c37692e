#pragma once

#include <string>
#include <string_view>

namespace mdriver {

/// One HTML file that needs no network: the body and scripts of pages/NAME and pages/common, with
/// `json` as their data. The scripts put users' text into the page only as text.
std::string format_page(std::string_view title, const std::string& name, std::string_view json);

} // namespace mdriver
