#pragma once

#include "mdriver/support/files.hpp"
#include "mdriver/support/text.hpp"

#include <map>
#include <mutex>

namespace mdriver {

/// A C compiler. What it can do is found out by trying, and the answers are kept in the cache.
class Compiler {
public:
    /// Throws MachineError if it cannot compile C.
    explicit Compiler(fs::path path);

    [[nodiscard]] const fs::path& path() const { return path_; }
    [[nodiscard]] const fs::path& objcopy() const { return objcopy_; }

    [[nodiscard]] bool is_clang() const { return !accepted({"-Qunused-arguments"}).empty(); }

    /// Empty if there is none.
    [[nodiscard]] fs::path addr2line() const;

    /// Changes when the compiler does.
    [[nodiscard]] const std::string& identity() const { return identity_; }

    /// Such as "gcc (Debian 12.2.0-14) 12.2.0".
    [[nodiscard]] const std::string& version() const { return version_; }

    /// Whether one constant may be worked out from another, as the starter of 2016 does. GCC 7 refuses that.
    [[nodiscard]] bool folds_constants() const;

    /// Whether `bits` can be had from it as real 32-bit code.
    [[nodiscard]] bool is_narrow(int bits) const;

    /// Those of `options` that it takes without a word of complaint, in their order.
    [[nodiscard]] Strings accepted(const Strings& options) const;

private:
    [[nodiscard]] bool compiles(const Strings& options) const;
    void learn(const Strings& options) const;

    fs::path path_;
    fs::path objcopy_;
    std::string identity_;
    std::string version_;
    mutable std::mutex mutex_;
    mutable std::map<std::string, bool> answers_; ///< By option.
};

inline constexpr const char* old_compiler_warning = "refuses `static const size_t dsize = 2 * wsize;`, and a "
                                                    "submission that fails only for that gets no score";

/// $MDRIVER_CC, else the compiler that a course names or the installed one of its family, else gcc, cc or
/// clang. Throws MachineError.
const Compiler& c_compiler(const std::string& named = "");

} // namespace mdriver
