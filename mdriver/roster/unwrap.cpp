#include "mdriver/roster/unwrap.hpp"

#include "mdriver/roster/export_names.hpp"
#include "mdriver/support/archive.hpp"

#include <algorithm>
#include <set>

namespace mdriver {
namespace {

Strings path_from(const Entry& entry, std::size_t depth) {
    return {entry.path.begin() + static_cast<std::ptrdiff_t>(depth), entry.path.end()};
}

/// A folder that a student's own work comes in.
bool is_lab_folder_name(const std::string& name) {
    const std::string lower = lowercase(name);
    return lower.ends_with("handout") || is_one_of(lower, {"src", "malloclab", "malloc-lab", "malloc_lab"});
}

/// What the entries hold at one depth.
struct Level {
    Level(const Entries& entries, std::size_t depth, const std::string& source_name,
          const std::set<std::string>& known) {
        std::set<std::string> with_work;
        for (const Entry& entry : entries) {
            if (entry.path.size() <= depth || entry.path[0] == ".." || entry.path[0] == unreadable_name)
                continue;
            const std::string& top = entry.path[depth];
            const bool is_loose = entry.path.size() == depth + 1;
            is_class |= top == "submission_metadata.yml" ||
                        (entry.path.size() == depth + 2 && entry.name() == "timestamp.txt") ||
                        read_export_name(path_from(entry, depth), source_name);
            has_own_source |= is_loose && top == source_name;
            has_loose_work |= is_loose && !entry.is_folder && (top.ends_with(".c") || has_archive_name(top));
            if (!is_loose)
                folders.insert(top);
            if (entry.name().ends_with(".c") || has_archive_name(entry.name()))
                with_work.insert(top);
        }
        is_class |= !has_own_source &&
                    (with_work.size() > 1 ||
                     ranges::any_of(folders, [&](const auto& name) { return known.contains(name); }));
    }

    std::set<std::string> folders;
    bool is_class = false;
    bool has_own_source = false;
    bool has_loose_work = false;
};

/// How many folders stand around the students', if the entries are a class.
std::optional<std::size_t> depth_of_class(const Entries& entries, const std::string& source_name,
                                          const std::set<std::string>& known) {
    for (std::size_t depth = 0; depth < telling_depth; ++depth) {
        const Level level(entries, depth, source_name, known);
        if (level.is_class)
            return depth;
        if (level.folders.size() != 1 || level.has_loose_work)
            break;
    }
    return std::nullopt;
}

void take_off(Entries& entries, std::size_t depth) {
    std::erase_if(entries, [&](const Entry& entry) {
        return entry.path.empty() || (entry.path.size() <= depth && entry.problem.empty());
    });
    for (Entry& entry : entries)
        if (entry.path.size() > depth)
            entry.path = path_from(entry, depth);
}

} // namespace

void unwrap(Entries& entries, const fs::path& origin, const std::string& source_name, const Strings& known) {
    const std::set<std::string> students(known.begin(), known.end());
    const std::string name = fs::weakly_canonical(origin).filename();
    const Level top(entries, 0, source_name, students);
    const auto depth = depth_of_class(entries, source_name, students);
    const bool is_one_submission =
        top.has_own_source ? !top.is_class
                           : !depth && !has_source_name(name) &&
                                 (read_export_name({name}, source_name) || students.contains(name) ||
                                  (top.folders.size() == 1 && is_lab_folder_name(*top.folders.begin())));
    // As in Autolab's EMAIL/1_mm.c.
    const bool completes_a_name =
        is_folder(origin) && ranges::any_of(entries, [&](const Entry& entry) {
            return read_export_name({name, entry.path[0]}, source_name).value_or(ExportName()).parts == 2 &&
                   name != "archive";
        });
    if (!is_one_submission && !completes_a_name)
        take_off(entries, depth.value_or(0));
    else if (has_archive_name(name) && is_file(origin))
        entries = {{{name}, origin}};
    else
        for (Entry& entry : entries)
            entry.path.insert(entry.path.begin(), is_folder(origin) ? name : fs::path(name).stem().string());
}

} // namespace mdriver
