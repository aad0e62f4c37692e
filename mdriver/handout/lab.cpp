#include "mdriver/handout/lab.hpp"

#include "mdriver/course/editions.hpp"
#include "mdriver/course/trace_set.hpp"
#include "mdriver/detect/recognise.hpp"
#include "mdriver/handout/course_kit.hpp"
#include "mdriver/support/errors.hpp"
#include "mdriver/toolchain/cache.hpp"
#include "mdriver/trace/writer.hpp"

namespace mdriver {
namespace {

/// Writes files, and first moves any that are in the way into a folder of their own.
class Installer {
public:
    explicit Installer(fs::path folder) : folder_(std::move(folder)), attic_(folder_ / "stock") {
        for (int number = 2; fs::exists(attic_); ++number)
            attic_ = folder_ / formatted("stock-{}", number);
    }

    void put_away(const fs::path& name) {
        if (!fs::exists(fs::symlink_status(folder_ / name)))
            return;
        fs::create_directories((attic_ / name).parent_path());
        fs::rename(folder_ / name, attic_ / name);
        kept_.push_back(name);
    }

    void write(const fs::path& name, std::string_view text, bool executable = false) {
        put_away(name);
        write_file(folder_ / name, text, executable);
    }

    [[nodiscard]] std::string attic_name() const { return attic_.filename(); }

    void report(Strings& sentences) const {
        if (!kept_.empty())
            sentences.push_back(
                formatted("The replaced files are kept in {}: {}.", attic_.string(), join(kept_, ", ")));
    }

private:
    fs::path folder_;
    fs::path attic_;
    Strings kept_;
};

/// Where a stock Makefile hands in, as it wrote it; empty if it does not say.
std::string handin_folder(const std::string& makefile) {
    for (const std::string& line : split(makefile, '\n'))
        if (line.starts_with("HANDINDIR") && contains(line, "=") && !contains(line, "$"))
            return std::string(trim(line.substr(line.find('=') + 1)));
    return "";
}

/// The name of the file that `make` reads here; empty if there is none.
std::string makefile_in(const fs::path& folder) {
    for (const char* name : {"GNUmakefile", "makefile", "Makefile"})
        if (is_file(folder / name))
            return name;
    return "";
}

void install_driver(Installer& installer, const fs::path& folder, const std::string& source,
                    bool keeps_targets, bool has_giants) {
    const std::string old_name = keeps_targets ? makefile_in(folder) : "";
    const std::string old = old_name.empty() ? "" : read_text(folder / old_name);
    const std::string handin = handin_folder(old);
    const std::map<std::string, std::string> fields{{"SOURCE", source},
                                                    {"HANDINDIR", handin.empty() ? "handin" : handin},
                                                    {"MACHINE", machine_name()},
                                                    {"ATTIC", installer.attic_name()},
                                                    {"MAKEFILE", old_name}};
    std::string text = fill_template("Makefile", fields);
    if (has_giants) {
        text += fill_template("other-drivers.mk");
        installer.put_away("mdriver-emulate");
        installer.put_away("mdriver-uninit");
    }
    if (has_giants || (keeps_targets && is_file(folder / "driver.pl")))
        installer.write("driver.pl", fill_template(has_giants ? "giant-driver.pl" : "driver.pl"), true);
    // A course that hands in another way than by a copy keeps its own rule.
    if (!contains(old, "\nhandin:") || contains(old, "cp " + source + " $(HANDINDIR)/$(TEAM)-$(VERSION)"))
        text += fill_template("handin.mk", fields);
    text += fill_template(old.empty() ? "clean.mk" : "course-targets.mk", fields);
    for (const char* name : {"GNUmakefile", "makefile", "mdriver"})
        installer.put_away(name);
    installer.write("Makefile", text);
    installer.write("bin/mdriver", own_bytes(), true);
}

/// An ordinary run leaves -Werror to the course's `make`, which no longer compiles anything.
void keep_fatal_warnings(Settings& settings, const Strings& warnings, Strings& sentences) {
    for (Setting& setting : settings) {
        Strings* flags = setting.key == "build.flags" ? std::get_if<Strings>(&setting.value) : nullptr;
        if (flags == nullptr || warnings.empty())
            continue;
        std::erase_if(*flags, [&](const std::string& flag) { return is_one_of(flag, warnings); });
        append(*flags, warnings);
        sentences.emplace_back(
            "Note: build.flags keeps the Makefile's -Werror. A newer compiler warns about more, so "
            "students need the compiler that grades them.");
    }
}

Strings convert(const fs::path& folder, const std::string& edition, int bits) {
    const LabFolder lab(folder);
    const Course course = lab.course(edition, lab.allocator_files(edition));
    require_settled(course, "init");
    const TraceSet traces = load_traces(course, {}, "");
    Strings sentences{formatted("Converted the {} lab in {}.", course.edition, folder.string())};
    for (const std::string& note : traces.notes)
        sentences.push_back("Note: " + note + ".");

    Settings settings = settings_of(course);
    if (bits != 0)
        set(settings, "bits", static_cast<double>(bits));
    set(settings, "traces.folder",
        traces.folder.empty() ? Setting::Value() : fs::proximate(traces.folder, folder).string());
    if (traces.folder.empty())
        set(settings, "traces.public", {});
    Strings giants;
    for (const Trace& trace :
         course.giants.names.empty() ? std::vector<Trace>() : load_giant_traces(course, traces))
        giants.push_back(trace.name);
    set(settings, "giant.traces", giants.empty() ? Setting::Value() : giants);
    const Paths files = lab.allocator_files(edition);
    const fs::path source = files.empty() ? folder / course.source_name : files[0];
    keep_fatal_warnings(settings, lab.recipe(source, course).fatal_warnings, sentences);

    Installer installer(folder);
    install_driver(installer, folder, source.filename(), true, !course.giants.names.empty());
    installer.write(course_file_name, format_settings(settings));
    installer.put_away("config.h");
    installer.report(sentences);
    return sentences;
}

/// The suite's names as the items of a list in TOML.
std::string items_of(const std::string& suite) {
    Strings names;
    for (const Trace& trace : load_bundled_suite(suite).traces)
        names.push_back("\"" + trace.name + "\"");
    return join(names, ",\n    ");
}

std::map<std::string, std::string> fields_of_new_lab(const Course& edition, int bits, bool has_giants) {
    return {{"EDITION", edition.edition},
            {"BITS", std::to_string(bits != 0 ? bits : 64)},
            {"ALIGNMENT", std::to_string(edition.alignment)},
            {"SUCCESS", edition.header_set == "2016" ? "`true`" : "0"},
            {"GLOBALS", format_size(edition.rules.globals_allowance)},
            {"POINTS",
             edition.rubric.correctness_points == 0
                 ? "The index is your grade."
                 : formatted("Your grade has {:g} points for valid traces, and {:g} for an index of 100.",
                             edition.rubric.correctness_points, edition.rubric.index_points)},
            {"CORNERS", items_of("corners")},
            {"GIANTS", items_of("giant")},
            {"GIANT_RULE", has_giants
                               ? "- Sizes and addresses need all 64 bits. `./mdriver-emulate` checks that, "
                                 "on a heap of 2^62 bytes, and a failure there\n  costs 30 points.\n"
                               : ""}};
}

Strings create(const fs::path& folder, const Course& edition, int bits) {
    const bool returns_bool = edition.header_set == "2016";
    const bool has_giants = edition.edition == "2016" && bits != 32;
    const std::map<std::string, std::string> fields = fields_of_new_lab(edition, bits, has_giants);
    Installer installer(folder);
    install_driver(installer, folder, edition.source_name, false, has_giants);
    installer.write(course_file_name,
                    fill_template("mdriver.toml", fields) +
                        (has_giants ? fill_template("giants.toml", fields) : "") +
                        (edition.layout.errors_name_the_file ? "" : fill_template("named-rows.toml")));
    installer.write(
        ".devcontainer/devcontainer.json",
        fill_template("devcontainer.json", {{"PLATFORM", machine_name() == "aarch64" ? "arm64" : "amd64"}}));
    installer.write(".devcontainer/native/devcontainer.json", fill_template("devcontainer-native.json"));
    installer.write("README.md", fill_template("guide.md", fields));

    std::string starter = fill_template("starter.c");
    if (returns_bool)
        starter =
            replace_all(replace_all(starter, "int mm_init", "bool mm_init"), "return 0;", "return true;");
    if (!edition.has_team)
        starter.erase(starter.find("/* Fill in"), starter.find("};\n\n") + 4 - starter.find("/* Fill in"));
    if (!fs::exists(folder / edition.source_name))
        installer.write(edition.source_name, starter);
    for (const char* name : {"mm.h", "memlib.h"}) {
        const fs::path headers = toolkit_folder() / "headers";
        const fs::path own = headers / edition.header_set / name;
        installer.write(name, read_file(is_file(own) ? own : headers / "common" / name));
    }
    for (const auto& [name, place] : {std::pair<std::string, fs::path>{"lab", "traces"},
                                      {"corners", "traces"},
                                      {"short", "traces/short"}})
        for (const Trace& trace : load_bundled_suite(name).traces)
            installer.write(place / trace.name, format_trace(trace, edition.traces.header));

    Strings sentences{formatted("Made a {} lab in {}.", edition.edition, folder.string())};
    installer.report(sentences);
    return sentences;
}

/// A repository's first files, or a starter of the teacher's own, do not stand in the way.
void require_room_for_a_lab(const fs::path& folder, const Course& edition) {
    for (const fs::path& path : list_folder(folder)) {
        const std::string name = path.filename();
        if (!name.starts_with('.') && !name.starts_with("README") && !name.starts_with("LICENSE") &&
            name != edition.source_name)
            throw InputError(
                formatted("{} is not empty, as it holds {}, and it is no stock lab to convert, as it has no "
                          "mdriver.c or config.h; give a new folder, such as {}",
                          folder.string(), quote(name), (folder / "lab").lexically_normal().string()));
    }
}

} // namespace

Strings make_lab(const fs::path& folder, const std::string& edition, int bits) {
    if (is_file(folder / course_file_name))
        throw InputError(formatted("{} is a lab already, as it holds {}", folder.string(), course_file_name));
    const bool is_stock = LabFolder(folder).is_stock();
    const Course& named = edition_named(edition.empty() || is_stock ? "2002" : edition);
    if (!named.preset.empty())
        throw InputError(
            formatted("a new lab is made from a stock edition, such as {}; {} converts that course's folder",
                      named.edition, named.preset));
    if (!is_stock)
        require_room_for_a_lab(folder, named);
    std::error_code ignored;
    fs::create_directories(folder, ignored);
    require_writable(folder / course_file_name);
    Strings sentences = is_stock ? convert(folder, edition, bits) : create(folder, named, bits);
    sentences.emplace_back("There, run: make && ./mdriver -V");
    return sentences;
}

} // namespace mdriver
