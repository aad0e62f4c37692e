#include "mdriver/handout/lab.hpp"

#include "mdriver/build/cache.hpp"
#include "mdriver/course/editions.hpp"
#include "mdriver/course/trace_set.hpp"
#include "mdriver/handout/course_kit.hpp"
#include "mdriver/lab/recognise.hpp"
#include "mdriver/support/errors.hpp"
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

/// Where a stock Makefile hands in, as it wrote it.
std::string handin_folder(const fs::path& makefile) {
    for (const std::string& line : split(is_file(makefile) ? read_text(makefile) : "", '\n'))
        if (line.starts_with("HANDINDIR") && contains(line, "=") && !contains(line, "$"))
            return std::string(trim(line.substr(line.find('=') + 1)));
    return "handin";
}

void install_driver(Installer& installer, const std::string& source, const std::string& handin) {
    for (const char* name : {"GNUmakefile", "makefile", "mdriver"})
        installer.put_away(name);
    installer.write(
        "Makefile",
        fill_template("Makefile", {{"SOURCE", source}, {"HANDINDIR", handin}, {"MACHINE", machine_name()}}));
    installer.write("bin/mdriver", own_bytes(), true);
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
    const Paths files = lab.allocator_files(edition);

    Installer installer(folder);
    install_driver(installer, files.empty() ? course.source_name : files[0].filename().string(),
                   handin_folder(folder / "Makefile"));
    if (is_file(folder / "driver.pl"))
        installer.write("driver.pl", fill_template("driver.pl"), true);
    installer.write(course_file_name, format_settings(settings));
    installer.put_away("config.h");
    installer.report(sentences);
    return sentences;
}

Strings create(const fs::path& folder, const Course& edition, int bits) {
    const bool returns_bool = edition.header_set == "2016";
    const std::string& suite = edition.traces.suite;
    const std::map<std::string, std::string> fields{{"EDITION", edition.edition},
                                                    {"BITS", std::to_string(bits != 0 ? bits : 64)},
                                                    {"ALIGNMENT", std::to_string(edition.alignment)}};
    Installer installer(folder);
    install_driver(installer, edition.source_name, "handin");
    installer.write(course_file_name, fill_template("mdriver.toml", fields));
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
    for (const auto& [name, place] :
         {std::pair<std::string, fs::path>{suite, "traces"}, {"short", "traces/short"}})
        for (const Trace& trace : load_bundled_suite(name).traces)
            installer.write(place / trace.name, format_trace(trace, edition.traces.header));

    Strings sentences{formatted("Made a {} lab in {}.", edition.edition, folder.string())};
    installer.report(sentences);
    return sentences;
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
    std::error_code ignored;
    fs::create_directories(folder, ignored);
    require_writable(folder / course_file_name);
    Strings sentences = is_stock ? convert(folder, edition, bits) : create(folder, named, bits);
    sentences.emplace_back("There, run: make && ./mdriver -V");
    return sentences;
}

} // namespace mdriver
