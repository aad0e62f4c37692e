#include "mdriver/cli/next_step.hpp"

#include "mdriver/judge/wording.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {

std::string next_command(const Finding& error, const Trace& trace) {
    constexpr RequestIndex few_requests = 40;
    const std::string file = " -f " + shell_word(trace.path);
    if (error.step == Step::time)
        return error.shows_with_stock_fill ? "mdriver debug" + file : "";
    if (error.kind == Kind::returned_null && error.event.value > 0 && !error.explanation.damaged_at &&
        error.event.request + 1 > few_requests)
        return "mdriver view -o heap.html" + file;
    const RequestIndex damaged = error.explanation.damaged_at.value_or(error.event.request);
    if (damaged + 1 > few_requests && error.kind != Kind::returned_null)
        return "mdriver shrink -o small.rep" + file;
    if (damaged == error.event.request)
        return "mdriver debug" + file;
    return damaged == no_request ? "mdriver debug --cause" + file
                                 : formatted("mdriver blocks{} --line {}", file, line_at(trace, damaged));
}

} // namespace mdriver
