#pragma once

#include "mdriver/build/build.hpp"
#include "mdriver/build/elf_file.hpp"
#include "mdriver/course/c_source.hpp"
#include "mdriver/sandbox/process.hpp"

namespace mdriver {

/// Runs the compiler and the linker for one build, in a folder of its own.
///
/// It leaves there the program, `runner`, and the objects as compiled, `0.o`, `1.o` and so on.
class Workshop {
public:
    Workshop(const Sources& sources, const CSource& text, const Course& course, const BuildOptions& options,
             fs::path folder);

    /// Returns why it failed, or nothing.
    std::string make();

    [[nodiscard]] const std::string& output() const { return output_; }

    /// The sources and headers that the result depends on, apart from the system's.
    [[nodiscard]] const Paths& inputs() const { return inputs_; }

    /// The compiler's options, apart from file names.
    static Strings flags(const Sources& sources, const CSource& text, const Course& course,
                         const BuildOptions& options);

private:
    bool compile_all();
    bool compile(const fs::path& source);
    bool add_meter(const fs::path& assembly);
    bool add_spares();
    bool link();
    [[nodiscard]] Strings adapter_prefixes() const;
    bool run(const Strings& command);
    void confine(Launch& launch) const;
    [[nodiscard]] std::string path_of(std::size_t object, std::string_view extension) const;

    const Sources& sources_;
    const CSource& text_;
    const Course& course_;
    BuildOptions options_;
    fs::path folder_;
    Strings flags_;
    std::vector<ElfFile> objects_;
    Paths inputs_;
    std::string output_;
    std::string failure_;
};

/// Whether `bits` can be had here as real 32-bit code.
bool is_narrow(int bits);

} // namespace mdriver
