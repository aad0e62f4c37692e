#include "mdriver/cli/setup.hpp"

#include "allocators/spec.hpp"
#include "mdriver/evaluate/giants.hpp"
#include "mdriver/judge/forgery.hpp"
#include "mdriver/report/layout_text.hpp"
#include "mdriver/source/compiler_flags.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/built_in.hpp"

namespace mdriver {
namespace {

Paths existing(const Strings& files) {
    for (const std::string& file : files)
        if (!is_file(file))
            throw InputError(
                formatted("{}: {}", file, is_folder(file) ? "is a folder, not a C file" : "no such file"));
    return {files.begin(), files.end()};
}

bool names_a_file(const std::string& name) {
    return !allocators::is_spec(name) &&
           (is_file(name) || name.ends_with(".c") || contains(name.substr(0, name.find(':')), "/"));
}

Course on_giant_heap(const Course& course) {
    if (!can_emulate())
        throw MachineError("a giant heap can be emulated only on an x86-64 processor");
    if (course.heap_kind != memlib::Kind::sbrk)
        throw InputError("a giant heap is emulated only for a course whose allocators call mem_sbrk");
    return emulated(course);
}

Kind kind_named(const std::string& name) {
    const auto* found = ranges::find(kind_names, name);
    if (found == kind_names.end())
        throw InputError(formatted("--error takes a kind of finding, not {}{}", quote(name),
                                   suggestion(name, Strings(kind_names.begin(), kind_names.end()))));
    return static_cast<Kind>(found - kind_names.begin());
}

} // namespace

Flags SetupFlags::allocator_flags() {
    return grouped("Which allocator",
                   {{"--mm", &files_, "FILE", "The allocator's source. Repeat it for more files"},
                    {"--allocator", &spec_, "SPEC", "A built-in allocator, as `mdriver list` shows them"}});
}

Flags SetupFlags::course_flags() {
    Flags flags =
        grouped("Which course and traces",
                {{"-f", &trace_files, "FILE", "Run this trace. May be repeated"},
                 {"-t", &trace_folder_, "DIR", "Run the traces in this folder, or a bundled suite"},
                 {"--edition", &edition_, "NAME|FILE", "2002, 2011, 2015, 2016, a preset or a course file"},
                 {"--bits", &bits_, "auto|32|64", "The pointer width of the allocator's build"},
                 {"--heap-limit", &heap_limit_, "SIZE", "The most that mem_sbrk gives, such as 1G"}});
    append(
        flags,
        grouped("How it is checked",
                {{"-D", &thorough_, "", "Check the whole heap after every request, also with mm_checkheap"},
                 {"-d", &debug_level_, "0|1|2", "0 checks no payloads, 1 is the default, and 2 is -D"},
                 {"-q", &quiet_, "", "Do not call validate_heap after every request, as Stanford's lab does"},
                 {"--emulate", &emulate_, "",
                  "Check on an emulated heap of 2^62 bytes, with the giant traces first"},
                 {"--error", &errors_, "KIND", "Count this kind of finding as an error. May be repeated"},
                 {"--fill", &fill_, "pattern|stock",
                  "`stock` fills payloads as the course's own driver does, for its verdicts"}}));
    return flags;
}

Flags SetupFlags::measuring_flags() {
    return grouped("How it is measured",
                   {{"-s", &timeout_, "SECONDS", "A time limit for the whole run, or 0 for none"},
                    {"--cost", &cost_, "time|count",
                     "Throughput from the clock, or from counted work, which never varies"},
                    {"--twins", &twins_, "", "Also run the traces with other sizes, to find tuning to them"},
                    {"-C,-p", &checkpoint_, "", "Score by the thresholds of the course's checkpoint"}});
}

Setup SetupFlags::for_one() const {
    if (!files_.empty() && !spec_.empty())
        throw InputError("give --mm or --allocator, not both; `mdriver compare` runs several");
    if (names_an_allocator())
        return for_several({});
    const LabFolder here("");
    const Paths files = here.allocator_files(edition_);
    Setup setup = for_course(here, files);
    if (files.empty())
        setup.traces.notes.emplace_back(
            "there is no mm.c here, so the built-in `explicit` runs; --mm names a file");
    for (const fs::path& other : files.empty() ? Paths() : here.other_allocators(files[0]))
        setup.traces.notes.push_back(formatted("this is {}; --mm {} runs the folder's other allocator",
                                               files[0].string(), shell_word(other.string())));
    setup.subjects = {files.empty() ? built_in_subject("explicit") : subject_from(here, files, setup.course)};
    return setup;
}

Setup SetupFlags::for_several(const Strings& named) const {
    std::vector<Paths> sources;
    if (!files_.empty())
        sources.push_back(existing(files_));
    Strings specs = spec_.empty() ? Strings() : Strings{spec_};
    for (const std::string& name : named) {
        if (names_a_file(name))
            sources.push_back(existing({name}));
        else
            append(specs, allocators::expand_sweeps(name));
    }
    const LabFolder first = sources.empty() ? LabFolder("") : LabFolder::around(sources[0][0]);
    Setup setup = for_course(first, sources.empty() ? Paths() : sources[0], specs);

    auto next_source = sources.begin();
    const auto add_source = [&] {
        const Paths& files = *next_source++;
        setup.subjects.push_back(&files == sources.data() ? subject_from(first, files, setup.course)
                                                          : visitor_from(files, setup.course));
    };
    const auto add_spec = [&](const std::string& spec) {
        built_in_program(spec, setup.course); // A wrong spec is refused before anything runs.
        setup.subjects.push_back(built_in_subject(spec));
    };
    if (!files_.empty())
        add_source();
    if (!spec_.empty())
        add_spec(spec_);
    for (const std::string& name : named) {
        if (names_a_file(name))
            add_source();
        else
            for (const std::string& spec : allocators::expand_sweeps(name))
                add_spec(spec);
    }
    return setup;
}

Setup SetupFlags::for_course(const LabFolder& folder, const Paths& sample, const Strings& specs) const {
    Course stated = course(folder, sample);
    require_usable_layout(stated);
    const Layout& layout = stated.layout;
    guard_score_lines({layout.score, layout.checkpoint_score, layout.invalid_score, layout.script});
    TraceSet set = load_traces(stated, trace_files, trace_folder_);
    for (const std::string& flag : stated.flags)
        if (cannot_be_honoured(flag))
            set.notes.push_back(
                formatted("build.flags has {}, which mdriver cannot honour, so it is left out", flag));
    if (emulate_ && trace_files.empty()) {
        const std::vector<Trace> giants = load_giant_traces(stated, set);
        set.traces.insert(set.traces.begin(), giants.begin(), giants.end());
    }
    if (emulate_ || ranges::any_of(set.traces, std::mem_fn(&Trace::is_giant)))
        stated = on_giant_heap(stated);
    const auto peer = ranges::find_if(specs, [&](const std::string& spec) {
        return allocators::is_peer(allocators::parse_spec(spec, stated.alignment).family);
    });
    if (peer != specs.end() || times_libc)
        fall_back_on_clock(
            stated, formatted("the work of {} cannot be counted", peer != specs.end() ? *peer : "libc"));

    Setup setup{Plan(std::move(stated)), std::move(set)};
    setup.plan.beside_peers = peer != specs.end();
    if (const auto seconds = timeout_seconds())
        setup.plan.deadline = seconds_from_now(static_cast<double>(seconds));
    setup.options.debug_level = thorough_ ? 2 : debug_level_.empty() ? 1 : debug_level_[0] - '0';

    setup.options.timed = !setup.course.is_emulated();
    setup.options.twins = twins_ && !setup.course.is_emulated();
    return setup;
}

void add_giant_traces(Setup& setup) {
    if (!setup.course.giants.names.empty() && !setup.course.is_emulated())
        setup.options.giant_traces =
            std::make_shared<std::vector<Trace>>(load_giant_traces(setup.course, setup.traces));
}

Subject SetupFlags::subject_from(const LabFolder& folder, const Paths& files, const Course& course) const {
    Subject subject{.sources = folder.sources(files, course)};
    subject.name = subject.sources.files[0];
    if (course.is_emulated())
        subject.sources.bits = 64;
    else if (bits_ == "32" || bits_ == "64")
        subject.sources.bits = std::stoi(bits_);
    return subject;
}

/// Files of several editions and courses can be compared, so each is built as its own.
Subject SetupFlags::visitor_from(const Paths& files, const Course& course) const {
    const LabFolder folder = LabFolder::around(files[0]);
    Course home = folder.course(edition_, files);
    if (course.is_emulated() && home.heap_kind == memlib::Kind::sbrk)
        home = emulated(home);
    if (home.heap_kind == course.heap_kind && home.header_set == course.header_set &&
        home.interface.helpers == course.interface.helpers &&
        home.interface.calling.takes_ranges == course.interface.calling.takes_ranges)
        return subject_from(folder, files, course);
    home.limits = course.limits;
    Subject subject = subject_from(folder, files, home);
    subject.home = std::move(home);
    return subject;
}

void SetupFlags::fall_back_on_clock(Course& course, const std::string& why) const {
    if (!course.scoring.counted)
        return;
    if (!cost_.empty())
        throw InputError(formatted("--cost count asks for counted work, and {}; use --cost time", why));
    course.scoring.counted = false;
    course.why_not_counted = why;
}

Course SetupFlags::course(const LabFolder& folder, const Paths& sample) const {
    Course course = folder.course(edition_, sample);
    if (!heap_limit_.empty())
        course.heap_limit = size_from(heap_limit_, "--heap-limit", 1, memlib::max_heap_limit);
    if (!cost_.empty())
        course.scoring.counted = cost_ == "count";
    if (uses_first_defaults && course.file.empty())
        course.use_first_defaults();
    if (!can_count_work())
        fall_back_on_clock(course, "only an x86-64 processor can count it");
    if (course.scoring.counted && needs_libc(course.scoring))
        throw InputError(
            "this course's score needs the C library's throughput, which cannot be counted; use --cost time");
    for (const std::string& name : errors_)
        course.severities.set(kind_named(name), Severity::error);
    course.interface.calling.checks_every_request &= !quiet_;
    if (!fill_.empty())
        course.stock_fill = fill_ == "stock";
    if (!bits_.empty())
        course.bits = bits_ == "auto" ? 0 : std::stoi(bits_);
    if (checkpoint_)
        course.use_checkpoint();
    if (!giant_penalty.empty())
        course.giants.penalty = static_cast<double>(count_from(giant_penalty, "--penalty", 0, 100));
    return course;
}

std::string SetupFlags::repeated(bool with_stock_fill) const {
    const std::string fill = with_stock_fill ? "stock" : fill_;
    std::string text;
    for (const std::string& file : files_)
        text += " --mm " + shell_word(file);
    for (const auto& [flag, value] : {std::pair{"--allocator", &spec_},
                                      {"--edition", &edition_},
                                      {"--bits", &bits_},
                                      {"--heap-limit", &heap_limit_},
                                      {"--fill", &fill}})
        if (!value->empty())
            text += formatted(" {} {}", flag, shell_word(*value));
    for (const std::string& name : errors_)
        text += " --error " + name;
    text += std::string(emulate_ ? " --emulate" : "") + (quiet_ ? " -q" : "");
    return text + (thorough_ ? " -D" : debug_level_.empty() ? "" : " -d " + debug_level_);
}

std::string SetupFlags::repeated_measuring() const {
    return (timeout_.empty() ? "" : " -s " + timeout_) + (checkpoint_ ? " -C" : "") +
           (cost_.empty() ? "" : " --cost " + cost_);
}

std::string SetupFlags::repeated_traces() const {
    std::string text = trace_folder_.empty() ? "" : " -t " + shell_word(trace_folder_);
    for (const std::string& file : trace_files)
        text += " -f " + shell_word(file);
    return text;
}

std::string SetupFlags::inherit(const std::string& earlier) {
    const auto flags_of = [](SetupFlags& setup) {
        Flags flags = setup.course_flags();
        append(flags, setup.measuring_flags());
        return flags;
    };
    SetupFlags old;
    parse_flags({"mdriver grade"}, flags_of(old), shell_words(earlier));
    // Each of these pairs makes one choice.
    if (!trace_files.empty() || !trace_folder_.empty())
        std::tie(old.trace_files, old.trace_folder_) = std::pair(Strings(), "");
    if (thorough_ || !debug_level_.empty())
        std::tie(old.thorough_, old.debug_level_) = std::pair(false, "");
    const Flags own = flags_of(*this);
    const Flags olds = flags_of(old);
    for (std::size_t at = 0; at < own.size(); ++at)
        if (typed_form({own[at]}).empty())
            std::visit([&](auto* place) { *place = *std::get<decltype(place)>(olds[at].place); },
                       own[at].place);
    return std::string(trim(repeated() + repeated_measuring() + repeated_traces()));
}

std::uint64_t SetupFlags::timeout_seconds() const {
    return timeout_.empty() ? 0 : count_from(timeout_, "-s", 0, 1'000'000);
}

void print_trace_notes(const TraceSet& traces) {
    for (const std::string& note : traces.notes)
        print_error(formatted("Note: {}.\n", defuse(note)));
    for (const Trace& trace : traces.traces)
        for (const std::string& warning : trace.warnings)
            print_error(formatted("Warning: {}\n", defuse(warning)));
}

std::vector<Report> evaluate_with_progress(Setup& setup) {
    Progress progress;
    EvaluationOptions options = setup.options;
    options.progress = [&](const std::string& activity) { progress.set(activity); };
    return evaluate(setup.subjects, setup.plan, setup.traces.traces, options);
}

bool all_valid(const std::vector<Report>& reports) {
    return ranges::all_of(reports, [](const Report& report) { return report.valid(); });
}

void print_allocator_output(const Report& report) {
    print_error(defuse(report.compiler_output) + defuse(report.output()));
}

} // namespace mdriver
