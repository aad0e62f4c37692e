#include "mdriver/support/format.hpp"

#include <fmt/args.h>

namespace mdriver {

std::string formatted_from(fmt::string_view pattern, fmt::format_args arguments) {
    return fmt::vformat(pattern, arguments);
}

std::string filled_in(const std::string& pattern, const std::vector<Field>& fields) {
    fmt::dynamic_format_arg_store<fmt::format_context> arguments;
    for (const Field& field : fields)
        std::visit([&](const auto& value) { arguments.push_back(fmt::arg(field.name.c_str(), value)); },
                   field.value);
    return formatted_from(pattern, arguments);
}

} // namespace mdriver
