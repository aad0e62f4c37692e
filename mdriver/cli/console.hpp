#pragma once

#include "mdriver/report/colour.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace mdriver {

/// Throws MachineError if the text cannot be written.
void print_out(std::string_view text);
void print_error(std::string_view text);

/// Writes a file, or standard output for "-".
void write_output(const std::string& path, std::string_view text);

/// Throws InputError now if `write_output` would fail later. An empty path passes.
void require_output(const std::string& path);

/// The same for a web page, with a note if its name promises something else.
void require_page(const std::string& path);

/// Colours only if the descriptor is a terminal and NO_COLOR is not set.
Colours colours_for(int descriptor);

/// What a long run is doing, on standard error: one line that changes on a terminal, and elsewhere a line
/// now and then.
class Progress {
public:
    Progress();
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    /// From any thread.
    void set(const std::string& activity);

private:
    void show();

    std::mutex mutex_;
    std::condition_variable wake_;
    std::string activity_;
    bool done_ = false;
    std::thread thread_;
};

} // namespace mdriver
