#pragma once

#include "mdriver/course/settings.hpp"

namespace mdriver {

/// Reads a setting as the type that its key wants. Every refusal is an InputError with the file and line.
class SettingValue {
public:
    SettingValue(const Setting& setting, const std::string& file) : setting_(setting), file_(file) {}

    [[nodiscard]] bool flag() const;
    [[nodiscard]] double number(double least, double most) const;
    [[nodiscard]] std::uint64_t size(std::uint64_t least, std::uint64_t most) const; ///< 4096 or "4K".
    [[nodiscard]] std::string text() const; ///< 2002 reads as "2002".
    [[nodiscard]] Strings list() const;
    [[nodiscard]] std::string c_name() const;
    [[nodiscard]] Expression formula() const;

    /// The last part of the key, where the course chooses that.
    [[nodiscard]] std::string own_name() const;

    /// The value's position among `names`.
    [[nodiscard]] std::size_t choice(const Strings& names) const;

    [[noreturn]] void refuse(std::string_view problem) const;

private:
    const Setting& setting_;
    const std::string& file_;
};

} // namespace mdriver
