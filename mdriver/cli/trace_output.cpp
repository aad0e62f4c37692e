#include "mdriver/cli/trace_output.hpp"

#include "mdriver/cli/console.hpp"
#include "mdriver/detect/lab_folder.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/trace/writer.hpp"

namespace mdriver {

Flags TraceOutput::flags() {
    return {{"-o,--output", &path_, "FILE", "The trace to write. Default: standard output"},
            {"--edition", &edition_, "NAME|FILE", "Whose header to write. Default: this folder's, or 2002"},
            {"--weight", &weight_, "0|1|2|3", "Unscored, scored, util only or throughput only"}};
}

Flags TraceOutput::capture_flags() {
    return {
        {"--max-requests", &most_requests_, "N", "Keep only the first N requests"},
        {"--free-all", &free_all_, "", "End by freeing what is left"},
        {"--no-zero", &no_zero_, "", "Ask for 1 byte in place of 0, which 2002 allocators have never seen"}};
}

void TraceOutput::check() const {
    require_output(path_);
    (void)course();
}

Course TraceOutput::course() const {
    return LabFolder("").course(edition_, {});
}

CaptureOptions TraceOutput::capture_options() const {
    return {most_requests_.empty() ? max_requests
                                   : count_from(most_requests_, "--max-requests", 1, max_requests),
            free_all_, no_zero_};
}

void TraceOutput::write(Trace trace, const std::string& remarks) const {
    if (!weight_.empty())
        trace.weight = static_cast<Weight>(weight_[0] - '0');
    write_output(path_, format_trace(trace, course().traces.header));
    if (!is_standard_output() || !remarks.empty())
        print_error(formatted("Wrote {}: {}, with a peak of {}.{}\n", printable(path_),
                              count_of(trace.requests.size(), "request"), format_size(trace.peak_payload),
                              remarks));
}

} // namespace mdriver
