#pragma once

#include "mdriver/course/course.hpp"
#include "mdriver/detect/lab_files.hpp"
#include "mdriver/source/c_program.hpp"

namespace mdriver {

/// A lab folder's own driver, memlib and headers, as text. Nothing of them is built or run.
class LabDriver {
public:
    LabDriver(fs::path folder, const LabFiles& files);
    LabDriver(const LabDriver&) = delete;
    LabDriver& operator=(const LabDriver&) = delete;

    /// Those of the driver and config.h.
    [[nodiscard]] const Macros& macros() const { return macros_; }
    [[nodiscard]] const CProgram& program() const { return driver_; }

    /// Whether there is a driver's source that replays traces.
    [[nodiscard]] bool exists() const;
    [[nodiscard]] std::string name() const { return path_.filename(); }

    /// Its constants and lists of traces, as the keys of a course file. Throws InputError.
    [[nodiscard]] Settings constants() const;

    /// What it expects of an allocator and does with memory, where the files say.
    [[nodiscard]] Settings behaviour() const;

    /// Whether util is peak payload over heap size, as far as the source shows.
    [[nodiscard]] bool measures_util_as_usual() const;

    /// Whether the folder has all of a preset's marks.
    [[nodiscard]] bool has_marks_of(const Course& preset) const;

    /// The preset's constants, with this folder's values. `missing` gets those not found in the driver.
    [[nodiscard]] Settings constants_for(const Course& preset, Strings& missing) const;

private:
    void add_memlib(Settings& settings) const;
    void add_replay(Settings& settings) const;
    [[nodiscard]] std::string helpers() const;

    fs::path folder_, path_;
    Macros macros_, memlib_macros_, header_macros_;
    CProgram driver_, memlib_;
};

} // namespace mdriver
