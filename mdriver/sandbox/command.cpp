#include "mdriver/sandbox/command.hpp"

#include "mdriver/sandbox/captured_output.hpp"
#include "mdriver/support/stopwatch.hpp"

#include <poll.h>
#include <unistd.h>

namespace mdriver {

CommandResult run_command(const Launch& launch, double seconds, std::uint64_t output_limit) {
    Process process(launch);
    CapturedOutput output(output_limit);
    const Stopwatch stopwatch;
    bool open = true;
    bool timed_out = false;
    while (!timed_out && (open || !process.has_ended())) {
        pollfd waiting{process.output(), POLLIN, 0};
        if (!open)
            usleep(50); // A process closes its descriptors a moment before it ends.
        else if (poll(&waiting, 1, 100) > 0)
            open = output.read_from(process.output());
        else
            open = !process.has_ended();
        timed_out = stopwatch.seconds() > seconds;
    }
    output.read_from(process.output());
    return {process.finish(), timed_out, output.text()};
}

} // namespace mdriver
