#pragma once

#include "mdriver/analysis/blame/debug_info.hpp"
#include "mdriver/analysis/layout/recording.hpp"
#include "mdriver/toolchain/elf_file.hpp"

namespace mdriver {

/// From the sites of a traced build's recordings to lines of its source.
class CodeMap {
public:
    CodeMap(const Program& traced, const Plan& plan);

    /// Looks up the recording's sites. The other functions know only the sites of recordings that were added.
    void add(const Recording& recording);

    /// The line of a site, then those of its callers.
    [[nodiscard]] Backtrace backtrace(const Recording& recording, std::uint32_t site) const;

    /// The lines of the stretch of code that starts at an address.
    [[nodiscard]] std::set<SourceLocation> stretch(std::uint64_t start) const;

private:
    [[nodiscard]] std::uint64_t end_of_stretch(std::uint64_t start) const;

    const Program& program_;
    const Plan& plan_;
    ElfFile file_;
    std::uint64_t branch_hook_ = 0;
    std::map<std::uint64_t, Backtrace> frames_;
};

} // namespace mdriver
