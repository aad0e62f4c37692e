#include "mdriver/evaluate/evaluation.hpp"

#include "mdriver/analysis/blame/contents.hpp"
#include "mdriver/analysis/blame/diagnose.hpp"
#include "mdriver/analysis/blame/latent.hpp"
#include "mdriver/analysis/losses/accountant.hpp"
#include "mdriver/analysis/losses/hot_lines.hpp"
#include "mdriver/evaluate/reasons.hpp"
#include "mdriver/evaluate/rules.hpp"
#include "mdriver/evaluate/timing.hpp"
#include "mdriver/judge/trace_timing.hpp"
#include "mdriver/runner/clocks.hpp"
#include "mdriver/score/advice.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/built_in.hpp"
#include "mdriver/toolchain/library.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

namespace mdriver {
namespace {

const Trace* too_large_for_32_bits(Traces traces) {
    const auto found =
        ranges::find_if(traces, [](const Trace& trace) { return trace.peak_payload > low_heap_limit; });
    return found == traces.end() ? nullptr : &*found;
}

/// The longest jobs go first, so that no core is left with one at the end.
std::vector<std::size_t> longest_first(Traces traces) {
    std::vector<std::uint64_t> work;
    for (const Trace& trace : traces) {
        constexpr std::uint64_t bytes_per_request = 1000;
        work.push_back(0);
        for (const Request& request : trace.requests)
            work.back() += bytes_per_request + std::min<std::uint64_t>(request.size, fully_checked_size);
    }
    std::vector<std::size_t> order(traces.size());
    std::iota(order.begin(), order.end(), 0);
    ranges::stable_sort(order, [&](auto left, auto right) { return work[left] > work[right]; });
    return order;
}

} // namespace

Evaluation::Evaluation(Subject subject, Plan plan, Traces traces, EvaluationOptions options)
    : subject_(std::move(subject)), plan_(std::move(plan)), traces_(traces), options_(std::move(options)),
      extras_(traces.size()) {}

void Evaluation::check() {
    choose_width();
    if (!program()) {
        findings_ = {{.kind = Kind::build_failed,
                      .message = formatted("{} cannot be built: {}", subject_.name, attempt_.build.failure)}};
        if (attempt_.build.needs_newer_compiler)
            add_finding({.kind = Kind::unmeasured,
                         .message = attempt_.build.compiler + " is too old for its constants"});
        return;
    }
    if (attempt_.bits == 32 && program()->bits != 32)
        notes_.emplace_back(
            "32-bit code cannot be built here, so it ran at 64 bits with the heap below 4 GiB");
    if (!subject_.is_built_in())
        findings_ = check_rules(attempt_.build, subject_.sources, plan_.course);
    if (attempt_.sound_traces() > 0 && program()->interface.calling.has_calloc &&
        !plan_.course.is_emulated() && options_.debug_level > 0)
        if (auto finding = probe_calloc(*program(), plan_))
            findings_.push_back(std::move(*finding));
    if (!subject_.is_built_in()) {
        look_for_data_outside_heap();
        doubt_32_bit_calls();
    }
    if (options_.twins && options_.detector && program()->uses_simulated_heap() &&
        plan_.course.severities.of(Kind::trace_tuned) != Severity::ignore)
        look_for_tuning();
    explain([](const Finding&) { return true; });
    if (options_.debug_level > 1 && options_.explain && !subject_.is_built_in() &&
        !plan_.course.is_emulated())
        note_latent_faults();
}

bool Evaluation::can_time(std::size_t trace) const {
    return program() && first_error(findings_) == nullptr && outcomes()[trace].is_sound();
}

void Evaluation::time_once(std::size_t trace) {
    add_timed_pass(attempt_.outcomes[trace], *program(), traces_.first(trace + 1), plan_);
}

void Evaluation::time_as_stock(std::size_t trace) {

    add_stock_timed_pass(attempt_.outcomes[trace], *program(), traces_.first(trace + 1), plan_);
}

void Evaluation::review() {
    if (!program() || subject_.is_built_in() || plan_.stock_fill || plan_.course.is_emulated())
        return;
    const auto has_habit = [](const TraceOutcome& outcome) {
        return has_kind(outcome.findings, Kind::uninitialized_read);
    };
    const bool was_known = ranges::any_of(outcomes(), has_habit);
    for (std::size_t trace = 0; trace < traces_.size(); ++trace)
        if (heap_size_varies(outcomes()[trace], plan_))
            recheck_on_zeros(attempt_.outcomes[trace], *program(), traces_[trace], plan_);
    explain([&](const Finding& finding) {
        return finding.step == Step::time ? finding.severity == Severity::error
                                          : !was_known && finding.kind == Kind::uninitialized_read;
    });
    if (options_.explain)
        compare_with_stock(attempt_.outcomes, *program(), traces_, plan_);
}

void Evaluation::pair_with_baseline(std::size_t trace, double seconds) {
    TraceOutcome& outcome = attempt_.outcomes[trace];
    outcome.baseline_seconds.resize(outcome.seconds.size(), seconds);
}

std::size_t Evaluation::Attempt::sound_traces() const {
    return static_cast<std::size_t>(
        ranges::count_if(outcomes, [](const auto& each) { return each.is_sound(); }));
}

std::optional<Finding> Evaluation::Attempt::first_failure() const {
    if (!build.program) {
        Finding finding{.kind = Kind::build_failed, .message = build.failure};
        for (const std::string& line : split(build.compiler_output, '\n'))
            if (finding.details.empty() && contains(line, "error"))
                finding.details.push_back(printable(line));
        return finding;
    }
    for (std::size_t trace = 0; trace < outcomes.size(); ++trace) {
        if (const Finding* error = first_error(outcomes[trace].findings)) {
            Finding finding = *error;
            finding.trace = trace;
            return finding;
        }
    }
    return std::nullopt;
}

Evaluation::Attempt Evaluation::build(int bits) const {
    options_.progress("building " + subject_.name);
    Attempt attempt{.bits = bits,
                    .build = subject_.is_built_in()
                                 ? Build{.program = built_in_program(subject_.spec, plan_.course)}
                                 : build_allocator(subject_.sources, home(),
                                                   {.bits = bits,
                                                    .metered = plan_.course.scoring.counted,
                                                    .count_model = plan_.course.scoring.count_model}),
                    .outcomes = std::vector<TraceOutcome>(traces_.size())};
    const auto resizes = [](const Trace& trace) {
        return ranges::any_of(trace.requests,
                              [](const Request& request) { return request.verb == Verb::realloc; });
    };
    if (attempt.build.program && !attempt.build.program->interface.calling.has_realloc &&
        ranges::any_of(traces_, resizes)) {
        attempt.build.program.reset();
        attempt.build.failure =
            formatted("it does not define {}, which the traces call", home().interface.name_of("realloc"));
    }
    if (attempt.build.program && attempt.build.program->metered &&
        plan_.course.severities.is_error(Kind::uncounted_work)) {
        attempt.build.failure = uncountable_call(attempt.build, home().interface);
        if (!attempt.build.failure.empty())
            attempt.build.program.reset();
    }
    return attempt;
}

void Evaluation::check_traces(Attempt& attempt) const {
    if (!attempt.build.program)
        return;
    if (plan_.stock_fill && attempt.build.program->uses_simulated_heap()) {
        options_.progress("checking " + subject_.name);
        attempt.outcomes = check_as_stock(*attempt.build.program, traces_, plan_, options_.debug_level);
        return;
    }
    const std::vector<std::size_t> order = longest_first(traces_);
    std::atomic<std::size_t> started = 0;
    // The run has failed once a trace hangs, so a student need not wait as long for the others.
    std::atomic<bool> has_hung = false;
    Plan brief = plan_;
    brief.hang_seconds = plan_.brief_hang_seconds();
    for_each_index(order.size(), options_.threads, [&](std::size_t turn) {
        const Trace& trace = traces_[order[turn]];
        options_.progress(
            formatted("checking {} on {} ({} of {})", subject_.name, trace.name, ++started, order.size()));
        const bool is_brief = has_hung && !plan_.sandboxed && trace.largest_request <= fully_checked_size;
        const TraceOutcome& outcome = attempt.outcomes[order[turn]] =
            check_trace(*attempt.build.program, trace, is_brief ? brief : plan_, options_.debug_level);
        if (const Finding* error = first_error(outcome.findings);
            error != nullptr && error->kind == Kind::timeout)
            has_hung = true;
    });
}

void Evaluation::choose_width() {
    const Trace* large = too_large_for_32_bits(traces_);
    const int stated = subject_.is_built_in() ? 64 : subject_.sources.bits;
    if (stated == 32 && large != nullptr)
        throw InputError(formatted("{} needs {}, and a 32-bit heap holds at most {}; use --bits 64",
                                   large->path, format_size(large->peak_payload),
                                   format_size(low_heap_limit)));
    const int first = stated != 0 ? stated : large != nullptr ? 64 : home().usual_bits;
    attempt_ = build(first);
    check_traces(attempt_);
    if (stated != 0 || large != nullptr)
        return;

    if (attempt_.sound_traces() < traces_.size() && !plan_.is_past_deadline()) {
        Attempt other = build(first == 32 ? 64 : 32);
        if (is_promising(other))
            check_traces(other);
        if (other.sound_traces() > attempt_.sound_traces() || (other.build.program && !program())) {
            at_other_width_ = attempt_.first_failure();
            attempt_ = std::move(other);
            notes_.push_back(formatted("{} ran at {} bits, as it fails at {}; --bits chooses", subject_.name,
                                       attempt_.bits, first));
            return;
        }
    }
    if (program())
        notes_.push_back(
            formatted("{} ran at {} bits, the edition's width; --bits chooses", subject_.name, first));
}

/// Whether the other width gets through the shortest trace that this one fails.
bool Evaluation::is_promising(const Attempt& other) const {
    if (!other.build.program || !program())
        return other.build.program.has_value();
    const Trace* shortest = nullptr;
    for (std::size_t trace = 0; trace < traces_.size(); ++trace)
        if (!outcomes()[trace].is_sound() &&
            (shortest == nullptr || traces_[trace].requests.size() < shortest->requests.size()))
            shortest = &traces_[trace];
    return shortest != nullptr && check_trace(*other.build.program, *shortest, plan_).is_sound();
}

void Evaluation::explain(const std::function<bool(const Finding&)>& wanted) {
    std::vector<Failure> failures;
    for (std::size_t trace = 0; trace < traces_.size(); ++trace)
        for (Finding& finding : attempt_.outcomes[trace].findings)
            if (options_.explain && wanted(finding))
                failures.push_back({finding, traces_[trace]});
    if (failures.empty())
        return;
    options_.progress("looking for the fault in " + subject_.name);
    diagnose(failures, allocator(), plan_for_explaining(), options_.debug_level);
}

Plan Evaluation::plan_for_explaining() const {
    Plan plan = plan_;
    if (plan.deadline) // Timing is still to come.
        plan.deadline = seconds_from_now(plan.seconds_left() / 3);
    return plan;
}

void Evaluation::note_latent_faults() {
    std::vector<const Trace*> sound;
    for (std::size_t trace = 0; trace < std::min(traces_.size(), options_.open_traces); ++trace)
        if (outcomes()[trace].is_sound())
            sound.push_back(&traces_[trace]);
    if (sound.empty())
        return;
    options_.progress("checking the heap of " + subject_.name);
    const Plan plan = plan_for_explaining().on_zeros(needs_zeroed_heap());
    for (const auto& [trace, note] : look_for_latent_faults(allocator(), sound, plan))
        extras_[static_cast<std::size_t>(trace - traces_.data())].notes.push_back(note);
}

bool Evaluation::needs_zeroed_heap() const {
    return ranges::any_of(outcomes(), [](const auto& each) { return each.on_zeroed_heap; });
}

void Evaluation::account_for_heaps() {
    options_.progress("accounting for the heaps of " + subject_.name);
    const Accountant accountant(allocator(), plan_.on_zeros(needs_zeroed_heap()));
    const std::vector<std::size_t> order =
        longest_first(traces_.first(std::min(traces_.size(), options_.open_traces)));
    for_each_index(order.size(), options_.threads, [&](std::size_t turn) {
        const std::size_t trace = order[turn];
        const TraceOutcome& outcome = outcomes()[trace];
        const bool is_drawn = options_.history && traces_[trace].requests.size() <= most_drawn_requests;
        if (!is_drawn && !outcome.is_sound())
            return;
        auto [history, account] = accountant.examine(traces_[trace], outcome);
        TraceMeasurement& extra = extras_[trace];
        if (is_drawn)
            extra.history = std::make_shared<const History>(std::move(history));
        const Plan plan = plan_.on_zeros(outcome.on_zeroed_heap);
        if (options_.reasons && account && (extra.reasons = find_reasons(*program(), traces_[trace], plan)))
            extra.reasons->needless_growth = account->avoidable_growth();
        if (options_.advice || (options_.history && plan.course.rules.advice != Advising::off))
            extra.account = std::move(account);
    });
}

void Evaluation::find_work(Measurement so_far) {
    options_.progress("counting the work of " + subject_.name);
    so_far.traces.resize(std::min(traces_.size(), options_.open_traces));
    const Plan plan = plan_.on_zeros(needs_zeroed_heap());
    hot_lines_ = find_hot_lines(allocator(), traces_.first(so_far.traces.size()),
                                shares_of_time(so_far, plan.course), plan, so_far.charged, options_.threads);
}

void Evaluation::look_for_data_outside_heap() {
    for (std::size_t trace = 0; trace < traces_.size(); ++trace)
        if (outcomes()[trace].is_sound() &&
            keeps_data_outside_heap(*program(), traces_[trace], outcomes()[trace], plan_))
            return add_finding({.kind = Kind::data_outside_heap,
                                .message = "it keeps data on the stack or beyond the break, and fails when "
                                           "that is wiped between requests",
                                .hints = {"tables belong in the heap, where they count for utilization"}});
}

/// The C library here is a 64-bit one, so a function that has no adapter may misread its arguments.
void Evaluation::doubt_32_bit_calls() {
    for (const std::string& name : attempt_.build.calls)
        if (program()->bits == 32 && attempt_.sound_traces() < traces_.size() &&
            !works_at_32_bits(home().interface.memlib_name(name)))
            return add_finding({.kind = Kind::unmeasured,
                                .message = formatted(
                                    "it fails at 32 bits, where mdriver cannot answer for the C library's {}",
                                    printable(name))});
}

void Evaluation::look_for_tuning() {
    options_.progress("running " + subject_.name + " on twins of the traces");
    std::vector<Figure> utils;
    utils.reserve(traces_.size());
    for (std::size_t trace = 0; trace < traces_.size(); ++trace)
        utils.push_back(trace_measurement(trace).plain_util);
    for (const Tuned& tuned : options_.detector->examine(*program(), plan_, utils, options_.threads)) {
        extras_[tuned.trace].twin_util = tuned.util;
        extras_[tuned.trace].twin_slowdown = tuned.slowdown;
    }
}

TraceMeasurement Evaluation::trace_measurement(std::size_t index) const {
    const Trace& trace = traces_[index];
    const TraceOutcome& outcome = outcomes()[index];
    const TraceMeasurement& extra = extras_[index];
    TraceMeasurement measured{.name = trace.name,
                              .path = trace.path,
                              .weight = trace.weight,
                              .stated_weight = trace.stated_weight,
                              .ops = trace.requests.size(),
                              .peak_payload = trace.peak_payload,
                              .valid = first_error(findings_) == nullptr &&
                                       first_error(outcome.findings) == nullptr,
                              .twin_util = extra.twin_util,
                              .twin_slowdown = extra.twin_slowdown,
                              .instant_util = outcome.instant_util,
                              .instructions = outcome.instructions,
                              .output = outcome.output,
                              .notes = extra.notes,
                              .history = extra.history};
    if (!measured.valid)
        return measured;
    // A course may forgive a fault that ends the trace, but there is nothing to measure then.
    if (!outcome.finished) {
        measured.plain_util = 0;
        return measured;
    }
    if (program()->uses_simulated_heap()) {
        const std::uint64_t heap_size = scored_heap_size(outcome, plan_);
        measured.heap_size = heap_size;
        measured.plain_util =
            heap_size == 0
                ? (trace.peak_payload == 0 ? 1 : 0)
                : std::min(1.0, static_cast<double>(trace.peak_payload) / static_cast<double>(heap_size));
    }
    if (!outcome.seconds.empty()) {
        std::vector<double> seconds = outcome.stock_seconds;
        if (seconds.empty() || plan_.course.stock.sbrk_cost == memlib::GrowthCost::none)
            append(seconds, outcome.seconds);
        measured.secs = *ranges::min_element(seconds);
        measured.clock_secs = outcome.clock_seconds;
        measured.libc_secs = extra.libc_secs;
        measured.typical_secs = typical(outcome.seconds);
        measured.baseline_secs = typical(outcome.baseline_seconds);
    }
    measured.reasons = extra.reasons;
    if ((measured.account = extra.account))
        measured.account->fit_to(measured.heap_size.value_or(0) - trace.peak_payload);
    return measured;
}

Strings Evaluation::notes_on(const Measurement& measured) const {
    const auto is_timed = [](const TraceMeasurement& trace) {
        return trace.secs && counts_for_throughput(trace.weight);
    };
    const auto is_unscored = [](const Trace& trace) { return trace.weight == Weight::unscored; };
    const auto varies = [&](const TraceOutcome& outcome) { return heap_size_varies(outcome, plan_); };
    Strings notes = notes_;
    if (!measured.counted && ranges::any_of(measured.traces, is_timed) && !timekeeping().note().empty())
        notes.push_back(timekeeping().note());
    if (const auto varying = ranges::count_if(outcomes(), varies);
        varying != 0 && program()->uses_simulated_heap())
        notes.push_back(
            formatted("on {} the heap of {} differs between passes, and the largest counts; look for a "
                      "read of memory that was never written, or a global that {} does not reset",
                      count_of(varying, "trace"), subject_.name, program()->interface.name_of("init")));
    if (measured.valid() && !measured.is_emulated && ranges::all_of(traces_, is_unscored))
        notes.emplace_back("every trace here has weight 0, so none counts for the index");
    return notes;
}

Measurement Evaluation::measurement() const {
    const Build& built = attempt_.build;
    const Course& course = plan_.course;
    const bool is_charged =
        ranges::any_of(outcomes(), [](const auto& each) { return !each.stock_seconds.empty(); });
    Measurement measured{.allocator = subject_.name,
                         .edition = course.edition,
                         .bits = program() ? program()->bits : attempt_.bits,
                         .built = program().has_value(),
                         .timed = options_.timed,
                         .counted = course.scoring.counted,
                         .count_model = course.scoring.count_model,
                         .is_emulated = course.is_emulated(),
                         .charged = is_charged ? course.stock.sbrk_cost : memlib::GrowthCost::none,
                         .spread = spread_of(outcomes(), traces_, course),
                         .findings = findings_,
                         .at_other_width = at_other_width_,
                         .team = built.team,
                         .compiler = built.compiler,
                         .compiler_output = built.compiler_output,
                         .global_bytes = total_size(built.globals),
                         .hot_lines = hot_lines_};
    for (std::size_t trace = 0; trace < traces_.size(); ++trace) {
        measured.traces.push_back(trace_measurement(trace));
        for (const Finding& finding : outcomes()[trace].findings)
            measured.findings.emplace_back(finding).trace = trace;
    }
    add_tuning_finding(measured, course.severities.of(Kind::trace_tuned));
    measured.notes = notes_on(measured);
    return measured;
}

} // namespace mdriver
