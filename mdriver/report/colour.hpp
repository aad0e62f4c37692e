#pragma once

#include <string>
#include <string_view>

namespace mdriver {

/// Terminal colours, or none.
struct Colours {
    bool enabled = false;

    [[nodiscard]] std::string red(std::string_view text) const { return paint("1;31", text); }
    [[nodiscard]] std::string yellow(std::string_view text) const { return paint("1;33", text); }
    [[nodiscard]] std::string bold(std::string_view text) const { return paint("1", text); }

private:
    [[nodiscard]] std::string paint(const char* code, std::string_view text) const {
        return enabled ? "\x1b[" + (code + ("m" + std::string(text))) + "\x1b[0m" : std::string(text);
    }
};

} // namespace mdriver
