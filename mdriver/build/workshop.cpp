#include "mdriver/build/workshop.hpp"

#include "mdriver/build/cache.hpp"
#include "mdriver/build/compiler.hpp"
#include "mdriver/build/isolate.hpp"
#include "mdriver/build/meter.hpp"
#include "mdriver/sandbox/command.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool mentions_any(const CSource& text, const Strings& words) {
    return std::any_of(words.begin(), words.end(),
                       [&](const std::string& word) { return text.mentions(word); });
}

/// x86-64 instructions with 4-byte pointers, made to agree with -m32. docs/architecture.md explains.
Strings narrow_flags(const CSource& text, const fs::path& headers) {
    Strings flags{"-mx32",       "-idirafter",      "/usr/include/x86_64-linux-gnu",
                  "-idirafter",  headers / "x32",   "-D__NO_CTYPE",
                  "-D__thread=", "-D_Thread_local="};
    // -m32 aligns `double` and `long long` to 4 in a struct, but the option for that also caps what is asked
    // for.
    if (!mentions_any(text, {"aligned", "__aligned__", "alignas", "_Alignas"}))
        flags.emplace_back("-fpack-struct=4");
    if (mentions_any(text, {"__x86_64__", "__x86_64", "__amd64__", "__i386__", "__i386"}))
        append(flags, {"-include", headers / "x32" / "as_i386.h"});
    return flags;
}

/// The files that a rule of make's depends on.
Paths prerequisites(const std::string& rule) {
    Paths paths;
    const std::string list =
        replace_all(replace_all(rule.substr(rule.find(':') + 1), "\\\n", " "), "\\ ", "\x01");
    for (const std::string& word : words(list))
        paths.emplace_back(replace_all(replace_all(replace_all(word, "\x01", " "), "\\#", "#"), "$$", "$"));
    return paths;
}

/// So that a name such as `-o.c` or `@x.c` is no option.
std::string as_operand(const fs::path& path) {
    return path.native().starts_with('-') || path.native().starts_with('@') ? "." / path : path;
}

} // namespace

bool is_narrow(int bits) {
    return bits == 32 && c_compiler().builds_x32;
}

Workshop::Workshop(const Sources& sources, const CSource& text, const Course& course,
                   const BuildOptions& options, fs::path folder)
    : sources_(sources), text_(text), course_(course), options_(options), folder_(std::move(folder)),
      flags_(flags(sources, text, course, options)) {}

Strings Workshop::flags(const Sources& sources, const CSource& text, const Course& course,
                        const BuildOptions& options) {
    const Compiler& compiler = c_compiler();
    const fs::path headers = toolkit_folder() / "headers";
    // What the compilers of the lab's day did by default, whatever this one does.
    Strings flags{"-std=gnu17",           "-fcommon",         "-fsigned-char", "-fno-pie",
                  "-fno-stack-protector", "-U_FORTIFY_SOURCE"};
    append(flags, sources.flags);
#ifndef __x86_64__
    // A course's options for x86, such as -mavx2, would stop the compiler.
    std::erase_if(flags,
                  [](const std::string& flag) { return flag.starts_with("-m") && flag != "-march=native"; });
#endif
    if (compiler.is_clang)
        append(flags, {"-Wno-error=implicit-function-declaration", "-Wno-error=implicit-int",
                       "-Wno-error=int-conversion", "-Wno-error=incompatible-function-pointer-types",
                       "-Wno-error=return-type"});
    else if (compiler.major_version >= 14)
        flags.emplace_back("-fpermissive");
    if (is_narrow(options.bits))
        append(flags, narrow_flags(text, headers));
    if (options.debugging != Debugging::none)
        append(flags, {"-g",
                       compiler.is_clang         ? "-gdwarf-4"
                       : is_narrow(options.bits) ? "-gno-as-loc-support"
                                                 : "-g",
                       "-w"});
    if (options.debugging == Debugging::unoptimized)
        append(flags, {"-O0", "-fno-builtin"});

    // It keeps the two builds apart in the cache, and no source can see it.
    if (options.metered)
        flags.emplace_back("-U__mdriver_metered");
    if (!sources.workspace.empty())
        flags.push_back("-fmacro-prefix-map=" + (sources.files[0].parent_path() / "").string() + "=");
    for (const fs::path& folder : sources.include_folders)
        flags.push_back("-I" + folder.string());
    append(flags, {"-I" + (headers / course.header_set).string(), "-I" + (headers / "common").string(),
                   formatted("-DMDRIVER_ALIGNMENT={}", course.alignment),
                   formatted("-DMDRIVER_HEAP_LIMIT={}", course.heap_limit)});
    return flags;
}

std::string Workshop::make() {
    if (!compile_all())
        return failure_.empty() ? "it does not compile" : failure_;
    // Since C99, a plain `inline` function that was not inlined has no body. The lab is older than that.
    const std::set<std::string> needed = needed_names(objects_);
    if (text_.mentions("inline") && std::any_of(needed.begin(), needed.end(), [&](const auto& name) {
            return text_.defines_function(name);
        })) {
        flags_.emplace_back("-fgnu89-inline");
        if (!compile_all())
            return "it does not compile";
    }
    const std::string compiler_output = output_;
    if (link())
        return "";
    const std::string link_output = std::exchange(output_, compiler_output);
    if (!add_spares())
        output_ = link_output;
    else if (link())
        return "";
    return failure_.empty() ? "it does not link" : failure_;
}

bool Workshop::compile_all() {
    objects_.clear();
    output_.clear();
    return std::all_of(sources_.files.begin(), sources_.files.end(),
                       [&](const fs::path& file) { return compile(file); });
}

bool Workshop::compile(const fs::path& source) {
    const std::string object = path_of(objects_.size(), "o");
    const std::string assembly = path_of(objects_.size(), "s");
    const std::string rule = path_of(objects_.size(), "d");
    Strings command{c_compiler().path};
    append(command, flags_);
    append(command, {"-MMD", "-MT", "object", "-MF", rule, "-x", "c", as_operand(source)});
    const bool in_two_steps = is_narrow(options_.bits) || options_.metered;
    append(command, {in_two_steps ? "-S" : "-c", "-o", in_two_steps ? assembly : object});
    try {
        if (!run(command) || (options_.metered && !add_meter(assembly)) ||
            (in_two_steps && !run({c_compiler().path, "-c", assembly, "-o", object})))
            return false;
        const Paths read = prerequisites(read_file(rule));
        inputs_.insert(inputs_.end(), read.begin(), read.end());
        objects_.emplace_back(object);
    } catch (const InputError&) {
        failure_ = "its object file is too large";
        return false;
    }
    return true;
}

bool Workshop::add_meter(const fs::path& assembly) {
    const std::string text = read_file(assembly);
    if (contains(text, work_counter)) {
        failure_ = "it names the driver's counter of work";
        return false;
    }
    write_file(assembly, meter(text, work_counter));
    return true;
}

/// Adds the spare files that define something still needed. Returns whether there were any.
bool Workshop::add_spares() {
    const std::size_t before = objects_.size();
    Paths spares = sources_.spares;
    for (std::size_t at = 0; at < spares.size();) {
        const std::set<std::string> needed = needed_names(objects_);
        const CSource text(read_text(spares[at]));
        const std::string output = output_;
        inputs_.push_back(spares[at]);
        if (!mentions_any(text, {needed.begin(), needed.end()}) || !compile(spares[at])) {
            // Its errors are worth showing only if it was meant to supply something.
            if (std::none_of(needed.begin(), needed.end(),
                             [&](const auto& name) { return text.defines_function(name); }))
                output_ = output;
            ++at;
            continue;
        }
        const std::set<std::string> defined = defined_names({objects_.back()});
        if (std::none_of(defined.begin(), defined.end(),
                         [&](const auto& name) { return needed.contains(name); })) {
            objects_.pop_back();
            fs::remove(path_of(objects_.size(), "o"));
            output_ = output;
            ++at;
            continue;
        }
        spares.erase(spares.begin() + static_cast<std::ptrdiff_t>(at));
        at = 0; // It may need one that was passed over.
    }
    return objects_.size() > before || contains(output_, "error");
}

bool Workshop::link() {
    failure_.clear();
    const std::set<std::string> defined = defined_names(objects_);
    for (const char* entry : {"mm_init", "mm_malloc", "mm_free", "mm_realloc"})
        if (failure_.empty() && !defined.contains(entry))
            failure_ = formatted("it does not define {}", entry);
    for (const ElfFile& object : objects_)
        if (failure_.empty())
            failure_ = find_loader_trick(object);
    if (!failure_.empty())
        return false;

    const fs::path names = folder_ / "names";
    Strings prefixes = adapter_prefixes();
    if (options_.debugging != Debugging::none)
        prefixes.insert(prefixes.begin(), "mdriver_debug_");
    if (options_.metered)
        prefixes.insert(prefixes.begin(), "mdriver_metered_");
    write_file(names, renamings(objects_, prefixes));
    Strings command{
        c_compiler().path, "-no-pie", "-Wl,-z,now", "-o", folder_ / "runner", toolkit_folder() / "runner.o"};
    for (std::size_t object = 0; object < objects_.size(); ++object) {
        Strings isolate{c_compiler().objcopy, "--redefine-syms", names, path_of(object, "o"),
                        path_of(object, "isolated")};
        append(isolate, constructor_options(objects_[object]));
        if (!run(isolate))
            return false;
        command.push_back(path_of(object, "isolated"));
    }
    if (options_.debugging != Debugging::none)
        append(command, {"-static-libgcc", "-Wl,-u,_Unwind_Backtrace"});
    append(command, {"-Wl,--as-needed", "-lm"});
    const std::string compiler_output = std::exchange(output_, "");
    const bool linked = run(command);

    // The linker's messages should use the student's own names.
    for (std::size_t object = 0; object < objects_.size(); ++object)
        output_ =
            replace_all(output_, path_of(object, "isolated"),
                        object < sources_.files.size() ? sources_.files[object].string() : "a spare file");
    output_ = compiler_output + replace_all(output_, student_prefix, "");
    return linked;
}

Strings Workshop::adapter_prefixes() const {
    if (is_narrow(options_.bits))
        return {"mdriver_x32_", "mdriver_any_"};
    const bool wide_sbrk = std::any_of(inputs_.begin(), inputs_.end(), [](const fs::path& input) {
        if (input.filename() != "memlib.h" || !is_file(input))
            return false;
        const CSource header(read_text(input));
        return header.mentions("mem_sbrk (") && !header.mentions("mem_sbrk ( int") &&
               !header.mentions("mem_sbrk ( unsigned");
    });
    return wide_sbrk ? Strings{"mdriver_any_"} : Strings{"mdriver_int_", "mdriver_any_"};
}

bool Workshop::run(const Strings& command) {
    Launch launch{.command = command, .environment = current_environment()};
    std::erase_if(launch.environment,
                  [](const std::string& variable) { return variable.starts_with("TMPDIR="); });
    if (course_.limits.sandboxed)
        confine(launch);
    launch.environment.push_back("TMPDIR=" + folder_.string());
    const CommandResult result = run_command(launch, course_.limits.build_seconds);
    output_ += result.output;
    if (result.timed_out)
        failure_ = formatted("it takes more than {:g} s to build", course_.limits.build_seconds);
    std::error_code ignored;
    if (!result.succeeded() && fs::space(folder_, ignored).available < 4 * MiB)
        throw MachineError(formatted("cannot build in {}: the disk is full", folder_.parent_path().string()));
    return result.succeeded();
}

void Workshop::confine(Launch& launch) const {
    const fs::path prefix = fs::canonical(c_compiler().path).parent_path().parent_path();
    hand_over(sources_.workspace);
    launch.folder = folder_;
    launch.environment = {"PATH=" + c_compiler().objcopy.parent_path().string() + ":/usr/bin:/bin",
                          "LC_ALL=C"};
    launch.confinement = {.readable = {sources_.workspace, toolkit_folder(), prefix / "bin", prefix / "lib",
                                       prefix / "lib64", prefix / "libexec", prefix / "include",
                                       c_compiler().path},
                          .writable = folder_,
                          .address_space = course_.limits.memory + GiB,
                          .cpu_seconds = 2 * course_.limits.build_seconds,
                          .may_start_processes = true};
}

std::string Workshop::path_of(std::size_t object, std::string_view extension) const {
    return folder_ / formatted("{}.{}", object, extension);
}

} // namespace mdriver
