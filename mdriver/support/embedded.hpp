#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace mdriver {

/// A file built into the program by `embed_files`, in scripts/cmake/embed.cmake.
struct EmbeddedFile {
    std::string_view name;
    std::string_view contents;
};

using EmbeddedFiles = std::span<const EmbeddedFile>;

inline std::optional<std::string_view> find_embedded(EmbeddedFiles files, std::string_view name) {
    for (const EmbeddedFile& file : files)
        if (file.name == name)
            return file.contents;
    return std::nullopt;
}

} // namespace mdriver
