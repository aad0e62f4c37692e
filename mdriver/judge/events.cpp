#include "mdriver/judge/events.hpp"

#include "mdriver/judge/wording.hpp"
#include "mdriver/sandbox/filters.hpp"
#include "mdriver/support/format.hpp"

#include <sys/wait.h>

#include <csignal>
#include <cstring>

namespace mdriver {
namespace {

std::string signal_text(std::int64_t number) {
    switch (number) {
    case SIGSEGV:
        return "a segmentation fault";
    case SIGBUS:
        return "a bus error";
    case SIGFPE:
        return "a division by zero";
    case SIGILL:
    case SIGTRAP:
        return "an illegal instruction, which a compiler puts where the code's behaviour is undefined";
    default:
        return formatted("signal {}", number);
    }
}

/// Writes the finding for one event.
class Describer {
public:
    Describer(Kind kind, const Event& event, const Runner& runner)
        : finding_{.kind = kind, .event = event}, event_(event), trace_(runner.trace()), runner_(runner),
          text_(printable({event.text.data(), strnlen(event.text.data(), event.text.size())})) {}

    Finding describe() {
        finding_.message = message();
        return finding_;
    }

    [[nodiscard]] std::string culprit() const {
        if (event_.place == Place::checkheap)
            return formatted("{}, called after {},", name("checkheap"), call());
        return event_.place == Place::exit ? name("exit") : call();
    }

private:
    [[nodiscard]] std::string name(const std::string& role) const {
        return runner_.interface().name_of(role);
    }
    [[nodiscard]] std::string call() const { return call_at(trace_, event_.request, runner_.interface()); }

    std::string message() {
        switch (finding_.kind) {
        case Kind::init_failed:
            return name("init") + " reported failure" + refusal();
        case Kind::returned_null:
            return culprit() + " returned NULL" + refusal();
        case Kind::payload_corrupted:
        case Kind::realloc_lost_data:
            return changed_payload();
        case Kind::crash:
            return crash();
        case Kind::stack_overflow:
            return formatted("{} overflowed its {} stack", culprit(), format_size(stack_size));
        case Kind::exited:
            return formatted("{} called {}({}) instead of returning", culprit(), text_, event_.value);
        case Kind::checkheap_failed:
            if (!text_.empty())
                finding_.details.push_back(formatted("{}, at offset {} of the heap", text_, event_.address));
            return formatted("{} returned false after {}", name("checkheap"), call());
        case Kind::forbidden_call:
            if (!text_.empty() && !text_.starts_with("mem_"))
                finding_.details.emplace_back(
                    stock_driver_misses + ", and does not count that memory; in a real "
                                          "program this allocator is malloc, and there is no other to call");
            else if (!text_.empty())
                finding_.details.emplace_back(stock_driver_misses + "; a real program would lose its heap");
            if (text_.empty())
                return formatted("{} made the system call {}, which the sandbox does not allow", culprit(),
                                 system_call_name(static_cast<int>(event_.value)));
            return formatted("{} called {}, {}", culprit(), text_,
                             text_.starts_with("mem_")
                                 ? "which only the driver may call"
                                 : "but an allocator's memory must all come from mem_sbrk");
        case Kind::heap_reset:
            finding_.hints.emplace_back(formatted(
                "the driver empties the heap before it calls {}, so the call can go", name("init")));
            return formatted("{} called {}, which is the driver's to call", name("init"), text_);
        case Kind::overlapping_copy:
            finding_.hints.emplace_back("memcpy may garble such a copy, whatever it does here. Use memmove, "
                                        "or copy no more than the old block holds");
            return formatted(
                "{} called memcpy for {} bytes, of which {} lie in both the source and the destination",
                culprit(), event_.value, event_.address);
        case Kind::leak:
            finding_.hints.emplace_back(formatted(
                "{} must unlink a block's node, and {} must free what is left", name("free"), name("exit")));
            return formatted("after {}, the list of ranges {}", name("exit"),
                             event_.block < trace_.requests.size()
                                 ? "still holds " + block_at(trace_, event_.block)
                                 : "is not empty, and leads to no node of the driver's");
        case Kind::outside_heap:
            return formatted("{} returned {:#x}, and part of that block is in a page that is not mapped",
                             culprit(), event_.address);
        case Kind::bad_mapping:
            return formatted("{} asked for {} bytes{}, but {}", culprit(),
                             static_cast<std::uint64_t>(event_.value),
                             event_.address != 0 ? formatted(" at {:#x}", event_.address) : "", text_);
        case Kind::too_many_pages:
            finding_.hints.emplace_back(
                "only the parts of a giant heap that are read or written take memory. Is a whole "
                "block cleared or copied, or the heap cut into many small ones?");
            return formatted(
                "{} touched offset {} of the emulated heap, when all of the {} that it may use was taken",
                event_.place == Place::driver ? "the driver, as it filled the block from " + culprit() + ","
                                              : culprit(),
                event_.address - runner_.job().heap.base, format_size(runner_.job().heap.budget));
        case Kind::calloc_not_zeroed:
            return formatted("{} returned a block whose byte {} is not zero", culprit(), event_.address);
        case Kind::write_past_heap:
            return formatted("{} wrote outside the heap, at {:#x}, {}", culprit(), event_.address,
                             event_.address - runner_.job().heap.base < current_heap_size(runner_)
                                 ? "before mem_sbrk had handed that out"
                                 : locate(event_.address, runner_));
        default:
            return culprit() + " overwrote the driver's own records";
        }
    }

    std::string refusal() {
        const std::uint64_t limit = runner_.job().heap.limit;
        if (event_.value == 0)
            return "";
        if (event_.value < 0)
            return formatted(" after mem_sbrk refused the negative size {}", event_.value);
        const bool never_fits = trace_.peak_payload > limit;
        (never_fits ? finding_.hints : finding_.guesses)
            .push_back(
                never_fits
                    ? formatted(
                          "this trace needs {} for its payloads alone; raise the limit with --heap-limit",
                          format_size(trace_.peak_payload))
                    : "--heap-limit tries it with a larger heap");
        return formatted(": the heap ran out (mem_sbrk was asked for {} with {} of {} in use)",
                         format_size(static_cast<std::uint64_t>(event_.value)),
                         format_size(current_heap_size(runner_)), format_size(limit));
    }

    std::string changed_payload() {
        const bool known_block = event_.block < trace_.requests.size();
        if (event_.value != event_.expected)
            finding_.details.push_back(formatted("byte {} of {} is {:#04x}, and should be {:#04x}",
                                                 event_.address, block_at(trace_, event_.block), event_.value,
                                                 event_.expected));
        if (finding_.kind == Kind::realloc_lost_data)
            return formatted("{} did not keep the block's contents", culprit());
        const bool exact =
            runner_.job().watch.byte.origin != no_request || runner_.job().check.debug_level > 1;
        if (exact)
            return formatted("{} changed a block that is still in use", culprit());
        return formatted("block {} was changed while in use, at or before this line",
                         known_block ? trace_.requests[event_.block].id : 0);
    }

    std::string crash() {
        if (event_.value == SIGABRT)
            return culprit() + (text_.empty() ? " called abort" : " failed the assertion " + text_);
        const bool has_address = (event_.value == SIGSEGV || event_.value == SIGBUS) && event_.expected > 0;
        if (has_address && event_.expected == SI_KERNEL) {
            finding_.details.emplace_back("it followed a pointer that is no address at all");
        } else if (has_address) {
            finding_.details.push_back(
                formatted("it touched {:#x}, {}", event_.address, locate(event_.address, runner_)));
            finding_.hints = truncation_hint(event_.address, runner_.job(), current_heap_size(runner_));
        }
        if (event_.place == Place::driver)
            return formatted("the allocator damaged memory outside its heap, which led to {}",
                             signal_text(event_.value));
        return formatted("{} crashed with {}", culprit(), signal_text(event_.value));
    }

    Finding finding_;
    const Event& event_;
    const Trace& trace_;
    const Runner& runner_;
    std::string text_;
};

std::string overrun_text(Overrun overrun, const Plan& plan) {
    switch (overrun) {
    case Overrun::hang:
        return formatted("did not return within {:g} s of CPU time", plan.shortened(plan.hang_seconds));
    case Overrun::blocked:
        return formatted("was still asleep or waiting when the allocator had spent {:g} s that way",
                         plan.shortened(plan.blocked_seconds));
    case Overrun::slow:
        return formatted("was reached only when the trace had used its {:g} s of CPU time",
                         plan.trace_seconds);
    default:
        return plan.sandboxed ? formatted("was running when the submission's {:g} s ran out",
                                          plan.course.limits.submission_seconds)
                              : "was running when the time given with -s ran out";
    }
}

} // namespace

Finding describe_event(Kind kind, Event event, const Runner& runner) {
    return Describer(kind, event, runner).describe();
}

Finding describe_ending(const Ending& ending, const Runner& runner) {
    const Place place = runner.status().place;
    const auto served = static_cast<RequestIndex>(runner.log().size());
    Event event{.place = place,
                .request = place == Place::init        ? no_request
                           : place == Place::checkheap ? served - 1
                                                       : served};
    const std::string culprit = Describer(Kind::crash, event, runner).culprit();
    if (ending.how == Ending::How::overran) {
        event.value = static_cast<std::int64_t>(ending.overrun);
        return {.kind = Kind::timeout,
                .message = culprit + " " + overrun_text(ending.overrun, runner.plan()),
                .event = event};
    }
    // The C library blocks signals around some calls, such as fork, and the sandbox's then kills outright.
    if (ending.how == Ending::How::died && runner.plan().sandboxed && WIFSIGNALED(ending.status) &&
        WTERMSIG(ending.status) == SIGSYS)
        return {.kind = Kind::forbidden_call,
                .message = culprit + " made a system call that the sandbox does not allow",
                .event = event};
    if (ending.how == Ending::How::died && WIFSIGNALED(ending.status)) {
        event.value = WTERMSIG(ending.status);
        return {.kind = Kind::crash,
                .message = formatted("{} was ended by {}", culprit, signal_text(event.value)),
                .event = event};
    }
    if (ending.how == Ending::How::died)
        return {.kind = Kind::exited,
                .message = formatted("{} ended the process with status {} instead of returning", culprit,
                                     WEXITSTATUS(ending.status)),
                .event = event};
    return {.kind = Kind::exited,
            .message = culprit + " told the driver that the trace was over instead of returning",
            .event = event};
}

} // namespace mdriver
