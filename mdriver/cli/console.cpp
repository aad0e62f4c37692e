#include "mdriver/cli/console.hpp"

#include "mdriver/judge/forgery.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/support/files.hpp"
#include "mdriver/support/stopwatch.hpp"
#include "mdriver/support/text.hpp"

#include <unistd.h>

#include <cstdlib>

namespace mdriver {

using namespace std::chrono_literals;

void print_out(std::string_view text) {
    if (!write_all(STDOUT_FILENO, text))
        throw MachineError(with_reason("cannot write to standard output"));
}

void print_error(std::string_view text) {
    write_all(STDERR_FILENO, text);
}

void write_output(const std::string& path, std::string_view text) {
    if (path == "-")
        print_out(text);
    else
        write_file(path, text);
}

void require_output(const std::string& path) {
    if (!path.empty() && path != "-")
        require_writable(path);
}

void require_page(const std::string& path) {
    require_output(path);
    if (is_one_of(lowercase(fs::path(path).extension().string()),
                  {".pdf", ".png", ".svg", ".csv", ".json", ".txt"}))
        print_error("Note: -o writes a web page, whatever its name. The page can save SVG and PNG, and "
                    "`compare` has --csv and --json.\n");
}

Colours colours_for(int descriptor) {
    const char* refused = std::getenv("NO_COLOR");
    const char* terminal = std::getenv("TERM");
    return {isatty(descriptor) != 0 && (refused == nullptr || *refused == '\0') &&
            (terminal == nullptr || std::string_view(terminal) != "dumb")};
}

Progress::Progress() : thread_([this] { show(); }) {}

Progress::~Progress() {
    {
        const std::lock_guard lock(mutex_);
        done_ = true;
    }
    wake_.notify_one();
    thread_.join();
}

void Progress::set(const std::string& activity) {
    const std::lock_guard lock(mutex_);
    activity_ = activity;
}

void Progress::show() {
    constexpr std::size_t widest = 70;
    const bool terminal = isatty(STDERR_FILENO) != 0;
    const Stopwatch stopwatch;
    bool shown = false;
    std::unique_lock lock(mutex_);
    while (!wake_.wait_for(lock, !terminal ? 30s : shown ? 250ms : 1000ms, [&] { return done_; })) {
        const std::string activity = defuse(printable(terminal ? activity_.substr(0, widest) : activity_));
        const std::string line = formatted("[{:.0f} s] {}", stopwatch.seconds(), activity);
        print_error(terminal ? "\r\x1b[K" + line : line + "\n");
        shown = true;
    }
    if (terminal && shown)
        print_error("\r\x1b[K");
}

} // namespace mdriver
