#include "mdriver/toolchain/build.hpp"

#include "mdriver/source/compiler_flags.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/build_facts.hpp"
#include "mdriver/toolchain/cache.hpp"
#include "mdriver/toolchain/compile_options.hpp"
#include "mdriver/toolchain/compiler.hpp"
#include "mdriver/toolchain/isolate.hpp"
#include "mdriver/toolchain/workshop.hpp"

#include <algorithm>

namespace mdriver {
namespace {

constexpr std::size_t kept_builds = 200;

/// All that is known before compiling. Which headers the sources read is known only afterwards.
std::string request_key(const Sources& sources, const Strings& flags, const Interface& interface) {
    Digest digest;
    digest.add(MDRIVER_VERSION)
        .add(toolkit_folder().string())
        .add(c_compiler(sources.compiler).identity())
        .add(fs::current_path().string())
        .add(join(flags, "\n"));
    for (const auto* names : {&interface.entry_points, &interface.memlib})
        for (const auto& [from, to] : *names)
            digest.add(from).add(to);
    digest.add(interface.helpers);
    Paths folders = sources.include_folders;
    for (const fs::path& file : sources.files) {
        digest.add(file.string()).add(read_file(file));
        folders.push_back(file.parent_path() / ".");
    }
    // A new header may hide one of the same name that was used before.
    for (const fs::path& folder : folders)
        for (const fs::path& path : list_folder(folder))
            if (path.extension() == ".h")
                digest.add(path.string());
    return digest.hex();
}

std::string contents_key(const std::string& request, const Strings& inputs) {
    Digest digest;
    digest.add(request);
    for (const std::string& input : inputs)
        digest.add(is_file(input) ? read_file(input, GiB) : "");
    return digest.hex();
}

bool returns_bool(const CSource& text, std::string_view function, const Course& course) {
    const std::string type = text.result_type(function);
    return is_one_of(type, {"bool", "_Bool"}) ||
           (!is_one_of(type, {"int", "void", "long"}) && course.header_set == "2016");
}

/// The course's interface, with what the allocator's text and `defined` names show of it.
Interface interface_of(const CSource& text, const std::set<std::string>& defined, const Course& course) {
    Interface interface = course.interface;
    Calling& calling = interface.calling;
    calling.takes_ranges |= text.mentions(interface.name_of("init") + " ( range_t");
    calling.calls_exit = calling.takes_ranges || interface.entry_points.contains("exit");
    // A checker that returns a struct is for the student's own tests, and cannot be called without its type.
    const std::string verdict = text.result_type(interface.name_of("checkheap"));
    calling.calls_checkheap = !verdict.ends_with("_t") || contains(verdict, "int") || verdict == "size_t";
    calling.init_returns_bool = returns_bool(text, interface.name_of("init"), course);
    calling.checkheap_returns_bool = returns_bool(text, interface.name_of("checkheap"), course);
    calling.has_realloc = calling.resizes_by_malloc || defined.contains(interface.name_of("realloc"));
    calling.has_calloc = defined.contains(interface.name_of("calloc"));
    calling.has_mm_check = defined.contains("mm_check") && text.result_type("mm_check") == "int" &&
                           text.mentions_any({"mm_check ( void ) {", "mm_check ( ) {"});
    return interface;
}

Build describe(const fs::path& folder, const Sources& sources, const CSource& text, const Course& course,
               const BuildOptions& options) {
    std::vector<ElfFile> objects;
    while (is_file(folder / formatted("{}.o", objects.size())))
        objects.emplace_back(folder / formatted("{}.o", objects.size()));
    const Program program{.path = folder / "runner",
                          .bits = c_compiler(sources.compiler).is_narrow(options.bits) ? 32 : 64,
                          .low_heap = options.bits == 32,
                          .metered = options.metered,
                          .heap_kind = course.heap_kind,
                          .interface = interface_of(text, defined_names(objects), course)};
    const ElfFile linked(program.path);
    std::string uncountable;
    for (std::size_t number = 0; options.metered && number < objects.size() && uncountable.empty(); ++number)
        uncountable = read_file(folder / formatted("{}.uncountable", number));
    return {.program = program,
            .team = read_team(linked, static_cast<std::size_t>(program.bits) / 8),
            .globals = find_globals(objects, linked),
            .constant_bytes = constant_bytes(objects),
            .uncountable = uncountable,
            .calls = needed_names(objects)};
}

/// Nothing of a submission goes into the cache, where the next one could find it.
Build build_in_workspace(const Sources& sources, const Course& course, const BuildOptions& options) {
    const CSource text = read_c_sources(sources.files);
    const fs::path folder =
        sources.workspace / formatted("build-{}-{}-{}-{}", options.emulated, options.bits,
                                      static_cast<int>(options.debugging), options.metered);
    if (is_file(folder / "runner"))
        return describe(folder, sources, text, course, options);
    fs::create_directories(folder);
    const Objects made =
        make_runner(sources, text, course.interface,
                    compile_options(c_compiler(sources.compiler), sources, text, course, options), options,
                    Workbench(c_compiler(sources.compiler), folder, sources.workspace, course.limits));
    Build build =
        made.failed() ? Build{.failure = made.failure} : describe(folder, sources, text, course, options);
    build.compiler_output = replace_all(made.output, (sources.files[0].parent_path() / "").string(), "");
    return build;
}

Build build_in_cache(const Sources& sources, const Course& course, const BuildOptions& options) {
    const auto started = fs::file_time_type::clock::now();
    const CSource text = read_c_sources(sources.files);
    const fs::path builds = cache_folder() / "builds";
    const Strings flags = compile_options(c_compiler(sources.compiler), sources, text, course, options);
    const std::string request = request_key(sources, flags, course.interface);
    const fs::path input_list = builds / (request + ".inputs");
    if (is_file(input_list)) {
        const fs::path entry = builds / contents_key(request, split(read_file(input_list), '\n'));
        if (is_file(entry / "runner") && is_file(entry / "0.o")) {
            touch(input_list);
            touch(entry);
            return describe(entry, sources, text, course, options);
        }
    }

    std::error_code ignored;
    fs::create_directories(builds, ignored);
    prune(builds, kept_builds);
    const ScratchFolder scratch(builds);
    const Objects made =
        make_runner(sources, text, course.interface, flags, options,
                    Workbench(c_compiler(sources.compiler), scratch.path(), {}, course.limits));
    if (made.failed())
        return {.failure = made.failure, .compiler_output = made.output};

    // A file saved during the build may not be what was compiled, so such a build is never found again.
    const Strings inputs(made.inputs.begin(), made.inputs.end());
    const bool edited = ranges::any_of(inputs, [&](const std::string& input) {
        const auto written = fs::last_write_time(input, ignored);
        return written > started && written < fs::file_time_type::clock::now() &&
               !input.starts_with(toolkit_folder().native());
    });
    const fs::path entry = builds / contents_key(edited ? scratch.path().string() : request, inputs);
    if (!is_file(entry / "runner") || !is_file(entry / "0.o"))
        fs::remove_all(entry, ignored);
    fs::rename(scratch.path(), entry, ignored); // Another run may have got there first, which is as good.
    if (!is_file(entry / "runner"))
        throw MachineError(formatted("cannot keep a build in {}", builds.string()));
    write_file(input_list, join(inputs, "\n"));
    Build build = describe(entry, sources, text, course, options);
    build.compiler_output = made.output;
    return build;
}

bool fails_only_for_constants(const std::string& compiler_output) {
    Strings errors = split(compiler_output, '\n');
    std::erase_if(errors, [](const std::string& line) { return !contains(line, " error: "); });
    return !errors.empty() && ranges::all_of(errors, [](const std::string& line) {
        return contains(line, "initializer element is not constant");
    });
}

/// If an empty allocator builds only without the course's flags, they are at fault, and not the student.
void require_usable_flags(Sources sources, const Course& course, const BuildOptions& options) {
    const ScratchFolder folder;
    const Interface& interface = course.interface;
    sources.files = {folder.path() / "empty.c"};
    std::string text;
    for (const char* role : {"init", "malloc", "free", "exit"})
        text += formatted("void empty_{0}(void) __asm__(\"{1}\");\nvoid empty_{0}(void) {{}}\n", role,
                          interface.name_of(role));
    write_file(sources.files[0], text);
    sources.spares.clear();
    sources.workspace.clear();
    const auto builds = [&] { return build_in_cache(sources, course, options); };
    const Build with_flags = builds();
    if (with_flags.program)
        return;
    sources.flags.clear();
    if (builds().program)
        throw InputError(
            formatted("{}: with these build.flags, not even an empty allocator can be built: {}\n{}",
                      course.file.string(), with_flags.failure, trim(with_flags.compiler_output)));
}

} // namespace

Build build_allocator(const Sources& sources, const Course& course, BuildOptions options) {
    options.emulated = course.heap_kind == memlib::Kind::giant;
    Build build = (sources.workspace.empty() ? build_in_cache : build_in_workspace)(sources, course, options);
    const bool has_break = options.emulated || course.heap_kind == memlib::Kind::sbrk;
    for (const char* name : {"mem_sbrk", "mm_sbrk"})
        if (build.calls.contains(name) && !has_break)
            return {.failure = formatted("it calls {}, which this course's heap does not have", name)};
    if (!build.program && compiler_family(sources.compiler) == "gcc" &&
        std::getenv("MDRIVER_CC") == nullptr && c_compiler(sources.compiler).is_clang())
        throw MachineError("this course builds with GCC. There is only Clang here, which cannot build the "
                           "allocator; install the package gcc");
    const Compiler& compiler = c_compiler(sources.compiler);
    build.compiler = compiler.version();
    build.needs_newer_compiler =
        !build.program && fails_only_for_constants(build.compiler_output) && !compiler.folds_constants();
    if (!build.program && !course.flags_are_the_editions && !course.file.empty() &&
        options.debugging == Debugging::none)
        require_usable_flags(sources, course, options);
    return build;
}

} // namespace mdriver
