#include "mdriver/detect/lab_driver.hpp"

#include "mdriver/detect/config_header.hpp"
#include "mdriver/source/compiler_flags.hpp"

#include <algorithm>

namespace mdriver {
namespace {

Macros preprocessed(const fs::path& folder, const LabFiles& files, const Paths& sources) {
    Strings flags = portable_flags(files.driver_command, folder);
    flags.emplace_back(width_of(files.driver_command) == 32 ? "-m32" : "-m64");
    for (const fs::path& headers : files.header_folders)
        flags.push_back("-I" + headers.string());
    Macros macros(flags);
    for (const fs::path& source : sources)
        macros.read(source);
    return macros;
}

Paths headers_of(const LabFiles& files) {
    Paths headers;
    for (const fs::path& folder : files.header_folders)
        headers.insert(headers.end(), {folder / "mm.h", folder / "memlib.h"});
    return headers;
}

/// Casts and brackets differ between copies, and mean nothing here.
Strings bare(Words code) {
    Strings tokens(code.begin(), code.end());
    std::erase_if(
        tokens, [](const std::string& token) { return token == "(" || token == ")" || is_type_word(token); });
    return tokens;
}

/// The traces of the first array that lists some.
Strings listed_traces(const CProgram& driver) {
    for (const Words declaration : driver.declarations()) {
        Strings names;
        for (const std::string& token : declaration)
            if (token.ends_with(".rep\""))
                names.push_back(token.substr(1, token.size() - 2));
        if (!names.empty())
            return names;
    }
    return {};
}

} // namespace

LabDriver::LabDriver(fs::path folder, const LabFiles& files)
    : folder_(std::move(folder)), path_(files.driver),
      macros_(preprocessed(folder_, files, {files.driver, files.config})),
      memlib_macros_(preprocessed(folder_, files, {files.memlib})),
      header_macros_(preprocessed(folder_, files, headers_of(files))), driver_(macros_.code()),
      memlib_(memlib_macros_.code()) {}

bool LabDriver::exists() const {
    return !driver_.body_of("main").empty() &&
           (has_phrase(driver_.code(), "mm_malloc") || has_phrase(driver_.code(), "printf"));
}

Settings LabDriver::constants() const {
    // Some courses define the alignment and the heap's limit in memlib or its headers.
    Settings settings = config_settings(macros_);
    for (const Macros* other : {&memlib_macros_, &header_macros_})
        for (const Setting& setting : heap_settings(*other))
            if (ranges::count(settings, setting.key, &Setting::key) == 0)
                settings.push_back(setting);
    if (Strings names = listed_traces(driver_); !macros_.has("DEFAULT_TRACEFILES") && !names.empty()) {
        const fs::path inner = fs::path(names[0]).parent_path();
        for (std::string& name : names)
            name = inner.empty() ? fs::path(name) : fs::path(name).lexically_relative(inner);
        set(settings, "traces.public", names);
        if (!inner.empty())
            set(settings, "traces.folder", (inner / "").string());
    }
    return settings;
}

Settings LabDriver::behaviour() const {
    Settings settings;
    if (has_phrase(header_macros_.code(), "mm_init ( ? * *") ||
        has_phrase(header_macros_.code(), "mm_init ( struct ? * *"))
        set(settings, "interface.ranges", true);
    if (const std::string text = helpers(); !text.empty())
        set(settings, "interface.helpers", text);
    if (has_phrase(header_macros_.code(), "mem_unmap ("))
        set(settings, "heap", "pages");
    // Some courses kept the list, and dropped the driver that runs it.
    if (macros_.has("DEFAULT_GIANT_TRACEFILES") && is_file(folder_ / "driver.pl") &&
        contains(read_text(folder_ / "driver.pl"), "mdriver-emulate"))
        set(settings, "giant.traces", giant_traces(macros_));
    add_memlib(settings);
    add_replay(settings);
    return settings;
}

void LabDriver::add_memlib(Settings& settings) const {
    Strings growth;
    for (const char* name : {"mem_sbrk", "mm_sbrk"})
        append(growth, memlib_.body_of(name));
    if (growth.empty())
        return;
    set(settings, "sbrk_cost",
        has_phrase(growth, "mprotect (") ? "pages"
        : has_phrase(growth, "sbrk (")   ? "sbrk"
                                         : "none");
    double byte = 0;
    for (const char* name : {"mem_init", "mem_reset_brk", "mem_sbrk"})
        if (const auto fill = find_phrase(memlib_.body_of(name), "memset ( ? , #"))
            byte = std::max(byte, evaluate_c_constant(fill->last(1)).value_or(0));
    set(settings, "stock_heap_byte", std::min(byte, 255.0));
}

void LabDriver::add_replay(Settings& settings) const {
    const Words code = driver_.code();
    if (driver_.body_of("eval_mm_valid").empty())
        return;
    const Words tests = driver_.body_of("run_tests");
    set(settings, "stock_contents", has_phrase(code, "randomize_block") ? "random" : "id");
    set(settings, "stock_checks_on_free", has_phrase(code, "check_index"));
    set(settings, "stock_fills_both_ends", has_phrase(code, "fsize_end"));
    set(settings, "stock_keeps_heap", !has_phrase(tests, "mem_deinit ("));
    set(settings, "stock_filled_passes", ranges::count(tests, "eval_mm_valid") > 1 ? 2.0 : 1.0);
    const Words reader = driver_.body_of("read_trace");
    if (has_phrase(reader, "sugg_heapsize"))
        set(settings, "traces.header", "heap-first");
    else if (has_phrase(reader, "ignore_ranges"))
        set(settings, "traces.header", "weight-and-flag");
}

/// The functions of the course's memlib that ours lacks, with its private names for the heap's ends mapped.
std::string LabDriver::helpers() const {
    static const Strings ours = words("init deinit sbrk reset_brk heap_lo heap_hi heapsize pagesize memcpy "
                                      "memset read write map unmap reset");
    std::string text;
    for (const auto& [name, function] : memlib_.functions()) {
        const bool is_ours = name == "hprobe" || ((name.starts_with("mem_") || name.starts_with("mm_")) &&
                                                  is_one_of(name.substr(name.find('_') + 1), ours));
        // The rest serves the driver or its emulator.
        if (is_ours || !has_phrase(header_macros_.code(), name + " (") ||
            has_phrase(function.body, "sparse") ||
            is_one_of(name, {"setUBCheck", "mem_read128", "mem_write128"}))
            continue;
        text += "__attribute__((weak)) " + join({function.all.begin(), function.all.end()}, " ") + "\n";
    }
    return text;
}

bool LabDriver::measures_util_as_usual() const {
    const Strings body = bare(driver_.body_of("eval_mm_util"));
    const bool divides =
        has_phrase(body, "return max_total_size / mem_heapsize ;") ||
        has_phrase(body, "return max_total_size / mm_heapsize ;") ||
        (has_phrase(body, "return max_total_size / max_heap_size ;") &&
         has_phrase(body, "max_heap_size = 0 ;")) ||
        (has_phrase(body, "return max_total_size ;") && has_phrase(bare(driver_.code()), "/ mem_heapsize ;"));
    return body.empty() ||
           (divides && has_phrase(body, "max_total_size = 0") && has_phrase(body, "total_size += size ;"));
}

bool LabDriver::has_marks_of(const Course& preset) const {
    const auto holds = [&](const std::string& mark) {
        const std::string kind = words(mark).at(0);
        const std::string what(trim(trim(mark).substr(kind.size())));
        return kind == "macro" ? macros_.has(what)
               : kind == "file"
                   ? is_file(folder_ / what)
                   : has_phrase(kind == "driver" ? driver_.code() : Words(header_macros_.code()), what);
    };
    return ranges::all_of(preset.markers.marks,
                          [&](const std::string& mark) { return ranges::any_of(split(mark, '|'), holds); });
}

Settings LabDriver::constants_for(const Course& preset, Strings& missing) const {
    Settings settings;
    for (const Formula& constant : preset.scoring.results) {
        std::optional<double> value;
        if (macros_.has(constant.name) && constant.expression.is_number())
            value = macros_.value(constant.name);
        if (const auto pattern = preset.markers.literals.find(constant.name);
            !value && pattern != preset.markers.literals.end()) {
            const Strings parts = words(pattern->second);
            if (const auto found = find_phrase(driver_.code(), pattern->second))
                value = evaluate_c_constant(found->subspan(ranges::find(parts, "#") - parts.begin(), 1));
            if (!value && exists())
                missing.push_back(constant.name);
        }
        if (value)
            set(settings, "results." + constant.name, *value);
    }
    return settings;
}

} // namespace mdriver
