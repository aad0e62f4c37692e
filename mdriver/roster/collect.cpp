#include "mdriver/roster/collect.hpp"

#include "mdriver/roster/export_names.hpp"
#include "mdriver/roster/gradescope_metadata.hpp"
#include "mdriver/support/archive.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>
#include <set>

namespace mdriver {
namespace {

constexpr std::string_view metadata_name = "submission_metadata.yml";

/// Whether the entries at this depth are a class, rather than one student's files.
bool is_class(const Entries& entries, std::size_t depth, const std::string& source_name) {
    std::set<std::string> with_work;
    bool has_own_source = false;
    for (const Entry& entry : entries) {
        if (entry.path.size() <= depth)
            continue;
        const std::string& top = entry.path[depth];
        const bool is_loose = entry.path.size() == depth + 1;
        if (top == metadata_name || read_export_name(top, source_name))
            return true;
        has_own_source |= is_loose && top == source_name;
        if (entry.name() == source_name || has_archive_name(entry.name()) ||
            (is_loose && top.ends_with(".c")))
            with_work.insert(top);
    }
    return !has_own_source && with_work.size() > 1;
}

/// An export is often one folder around the students'.
void unwrap(Entries& entries, const std::string& source_name) {
    for (std::size_t depth = 0; depth < 2 && !is_class(entries, depth, source_name); ++depth) {
        std::set<std::string> folders;
        for (const Entry& entry : entries)
            if (entry.path.size() > depth + 1 && entry.path[0] != "..")
                folders.insert(entry.path[depth]);
        if (folders.size() != 1)
            return;
        if (!is_class(entries, depth + 1, source_name))
            continue;
        for (Entry& entry : entries)
            if (entry.path.size() > depth && entry.path[depth] == *folders.begin())
                entry.path.erase(entry.path.begin(),
                                 entry.path.begin() + static_cast<std::ptrdiff_t>(depth) + 1);
            else if (entry.path.size() <= depth && entry.file.empty())
                entry.path.clear();
        std::erase_if(entries, [](const Entry& entry) { return entry.path.empty(); });
        return;
    }
}

bool is_one_submission(const Entries& entries, const std::string& source_name) {
    const auto is_source = [&](const Entry& entry) { return entry.name() == source_name; };
    return std::count_if(entries.begin(), entries.end(), is_source) == 1 &&
           std::find_if(entries.begin(), entries.end(), is_source)->path.size() == 1 &&
           !is_class(entries, 0, source_name);
}

/// "alice.zip", "alice.c" and "alice-mm.c" are alice's.
ExportName name_of_loose(const std::string& file, const std::string& source_name) {
    for (const char* separator : {"-", "_", "."})
        if (file.ends_with(separator + source_name) && file.size() > source_name.size() + 1)
            return {.student = file.substr(0, file.size() - source_name.size() - 1), .file = source_name};
    fs::path stem = fs::path(file).stem();
    return {.student = stem.extension() == ".tar" ? stem.stem() : stem, .file = file};
}

class Collector {
public:
    Collector(Entries entries, const std::string& source_name) : source_name_(source_name) {
        for (Entry& entry : entries)
            by_top_[entry.path[0]].push_back(std::move(entry));
        if (const auto found = by_top_.extract(std::string(metadata_name));
            found && !found.mapped()[0].file.empty())
            metadata_ = read_gradescope_metadata(found.mapped()[0].file);
    }

    Collection collect() {
        std::vector<std::pair<ExportName, Entries*>> items;
        for (auto& [top, entries] : by_top_) {
            const bool matters = !entries[0].problem.empty() || top.ends_with(".c") || has_archive_name(top);
            if (const auto name = read_export_name(top, source_name_))
                items.emplace_back(*name, &entries);
            else if (entries.size() > 1 || entries[0].path.size() > 1 || entries[0].is_folder)
                items.emplace_back(ExportName{.student = top}, &entries);
            else if (matters)
                items.emplace_back(name_of_loose(top, source_name_), &entries);
            else
                collection_.ignored.push_back(top);
        }
        drop_assignment_title(items);
        for (auto& [name, entries] : items)
            add(name, std::move(*entries));
        for (auto& [key, submission] : by_student_)
            collection_.submissions.push_back(std::move(submission));
        return std::move(collection_);
    }

private:
    /// Blackboard puts the title before the user, and either may hold an underscore.
    static void drop_assignment_title(std::vector<std::pair<ExportName, Entries*>>& items) {
        std::optional<std::string> title;
        for (const auto& [name, entries] : items) {
            if (name.platform != Platform::blackboard)
                continue;
            std::string shared = title.value_or(name.student);
            shared.erase(
                std::mismatch(shared.begin(), shared.end(), name.student.begin(), name.student.end()).first,
                shared.end());
            title = shared.substr(0, shared.rfind('_') + 1);
        }
        for (auto& [name, entries] : items)
            if (name.platform == Platform::blackboard)
                name.student.erase(0, title.value_or("").size());
    }

    void add(const ExportName& name, Entries entries) {
        Submission fresh{name.student, name.platform,  {{name.student, {name.student}, name.id}},
                         "",           name.submitted, name.late};
        std::string key = name.id.empty() ? name.student : name.id;
        if (const auto record = metadata_.find(name.student);
            record != metadata_.end() && !record->second.submitters.empty()) {
            fresh.members = record->second.submitters;
            fresh.submitted = record->second.created_at;
            const Person& first = fresh.members[0];
            key = first.logins.empty() ? name.student : first.logins[0];
            fresh.student = first.name.empty() ? key : first.name;
        }
        key += "/" + std::to_string(static_cast<int>(name.platform));
        fresh.attempt = name.attempt != 0 ? std::to_string(name.attempt) : "";

        const bool is_new = !by_student_.contains(key);
        Submission& submission = by_student_[key];
        std::uint64_t& latest = latest_[key];
        // Canvas numbers files rather than attempts, so its older ones may belong with the newest.
        const bool keeps_older = name.platform == Platform::canvas;
        if (is_new || name.attempt > latest) {
            fresh.entries = keeps_older ? std::move(submission.entries) : Entries();
            submission = std::move(fresh);
            latest = name.attempt;
        } else if (name.attempt < latest && !keeps_older) {
            return;
        }
        for (Entry& entry : entries) {
            entry.attempt = name.attempt;
            if (!name.file.empty())
                entry.path[0] = name.file;
            else
                entry.path.erase(entry.path.begin());
            if (!entry.path.empty() || !entry.problem.empty())
                submission.entries.push_back(std::move(entry));
        }
    }

    const std::string& source_name_;
    std::map<std::string, Entries> by_top_;
    std::map<std::string, GradescopeRecord> metadata_;
    std::map<std::string, Submission> by_student_;
    std::map<std::string, std::uint64_t> latest_;
    Collection collection_;
};

void tell_namesakes_apart(std::vector<Submission>& submissions) {
    std::map<std::string, int> uses;
    for (const Submission& submission : submissions)
        ++uses[submission.student];
    std::set<std::string> taken;
    for (Submission& submission : submissions) {
        const Person& first = submission.members[0];
        const std::string id = !first.platform_id.empty() ? first.platform_id
                               : first.logins.empty()     ? ""
                                                          : first.logins[0];
        if (uses[submission.student] > 1 && id != submission.student)
            submission.student += " (" + id + ")";
        while (!taken.insert(submission.student).second)
            submission.student += "+";
    }
    std::sort(submissions.begin(), submissions.end(),
              [](const auto& left, const auto& right) { return left.student < right.student; });
}

} // namespace

Entries read_entries(const fs::path& path, const fs::path& scratch, const fs::path& skipped) {
    constexpr std::uint64_t most_bytes = 1024 * GiB;
    constexpr std::size_t most_entries = 5'000'000;
    if (is_folder(path))
        return list_entries(path, skipped);
    if (!is_file(path))
        throw InputError(formatted("there is no folder or archive {}", path.string()));
    if (has_source_name(path.string()))
        return {{{path.filename()}, path}};
    try {
        return Unpacker(scratch, most_bytes, most_entries).unpack(path);
    } catch (const InputError& error) {
        throw InputError(formatted("{}: {}", path.string(), error.what()));
    }
}

Collection collect(Entries entries, const std::string& source_name, const std::string& whole) {
    unwrap(entries, source_name);
    if (is_one_submission(entries, source_name))
        return {{{.student = whole, .members = {{whole, {whole}}}, .entries = std::move(entries)}}};
    Collection collection = Collector(std::move(entries), source_name).collect();
    tell_namesakes_apart(collection.submissions);
    return collection;
}

} // namespace mdriver
