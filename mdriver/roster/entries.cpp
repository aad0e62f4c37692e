#include "mdriver/roster/entries.hpp"

#include "mdriver/support/archive.hpp"
#include "mdriver/support/decode.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool is_clutter(const std::string& name) {
    return name.starts_with("._") ||
           is_one_of(name, {"__MACOSX", ".git", ".svn", ".vscode", ".DS_Store", "node_modules"});
}

bool is_useful(const std::string& name) {
    return has_source_name(name) || has_archive_name(name) || name == "submission_metadata.yml" ||
           name == "members.txt" || name.ends_with("timestamp.txt") ||
           (contains(name, "_attempt_") && name.ends_with(".txt"));
}

/// Of a file that is of no use, only the fact that someone handed in something is kept.
void add(Entries& entries, Entry entry) {
    if (entry.file.empty() && entry.link.empty() && entry.problem.empty()) {
        if (entry.path.size() > telling_depth + 1)
            entry.path.erase(entry.path.begin() + telling_depth, entry.path.end() - 1);
        if (!entries.empty() && entries.back().path == entry.path)
            return;
    }
    entries.push_back(std::move(entry));
}

void walk(const fs::path& folder, const Strings& above, const fs::path& skipped, Entries& entries) {
    constexpr std::size_t deepest = 200;
    for (const fs::path& item : list_folder(folder)) {
        const std::string name = item.filename();
        std::error_code error;
        if (is_clutter(name) || fs::equivalent(item, skipped, error))
            continue;
        // A link in the top folder was made by the teacher, not by a student, so it is followed.
        const fs::file_status status =
            above.empty() && is_folder(item) ? fs::status(item, error) : fs::symlink_status(item, error);
        Entry entry{.path = above, .is_folder = fs::is_directory(status)};
        entry.path.push_back(name);
        if (fs::is_symlink(status) && is_useful(name))
            entry.link = fs::read_symlink(item, error);
        else if (fs::is_regular_file(status) && is_useful(name))
            entry.file = item;
        if (entry.is_folder && (fs::directory_iterator(item, error), error))
            entry.problem = formatted("{} cannot be read: {}", quote(name), error.message());
        if (entry.is_folder && entry.path.size() == deepest)
            entry.problem = formatted("folders are nested more than {} deep", deepest);
        add(entries, entry);
        if (entry.is_folder && entry.path.size() < deepest)
            walk(item, entry.path, skipped, entries);
    }
}

Entry entry_for(const ArchiveReader::Header& header) {
    constexpr std::size_t longest_path = 4096;
    std::string path = header.path.substr(0, longest_path);
    // In Shift-JIS and GBK, a backslash may be the second half of a letter.
    const bool is_utf8 = printable(path) == path;
    for (std::size_t at = 0; at < path.size(); ++at)
        path[at] = path[at] == '\\' && (is_utf8 || at == 0 || path[at - 1] >= 0) ? '/' : path[at];
    Entry entry{split(path, '/')};
    entry.is_folder = header.is_folder;
    std::erase_if(entry.path, [](const std::string& part) { return part.empty() || part == "."; });
    if (header.path.empty())
        return {.path = {unreadable_name}, .problem = "the archive holds an entry whose name cannot be read"};
    if (header.path.starts_with('/') || is_one_of("..", entry.path))
        entry.problem = formatted("the entry {} leaves its folder", quote(header.path));
    else if (header.link)
        entry.link = header.link->empty() ? "." : *header.link;
    return entry;
}

} // namespace

bool has_source_name(std::string_view name) {
    const std::string lower = lowercase(name);
    return lower.ends_with(".c") || lower.ends_with(".h") || lower.ends_with(".c.txt");
}

bool could_hold_work(std::string_view name, std::string_view source_name) {
    const std::string lower = lowercase(name);
    const std::string ending = fs::path(lower).extension();
    const bool is_named = lower.starts_with(lowercase(source_name.substr(0, source_name.rfind('.') + 1))) &&
                          !is_one_of(ending, {".h", ".o", ".d"});
    return is_named || has_archive_name(name) ||
           is_one_of(ending, {".c", ".cpp", ".cc", ".rar", ".gz", ".xz", ".bz2", ".zst", ".zipx", ".alz",
                              ".egg", ".bundle", ".patch", ".url", ".webloc", ".lnk"});
}

std::string read_note(const fs::path& file) try {
    return decode_text(InputFile(file).read());
} catch (const InputError&) {
    return "";
}

Entries list_entries(const fs::path& folder, const fs::path& skipped) {
    Entries entries;
    walk(folder, {}, skipped, entries);
    return entries;
}

Unpacker::Unpacker(fs::path folder, std::uint64_t most_bytes, std::size_t most_entries)
    : folder_(std::move(folder)), most_bytes_(most_bytes), most_entries_(most_entries) {}

Entries Unpacker::unpack(const fs::path& archive) {
    Entries entries;
    ArchiveReader reader(archive);
    while (const auto header = reader.next()) {
        if (++entries_ > most_entries_)
            throw InputError(formatted("it holds more than the limit of {} files", most_entries_));
        count(header->size);
        Entry entry = entry_for(*header);
        if (entry.path.empty() || (entry.problem.empty() && ranges::any_of(entry.path, is_clutter)))
            continue;
        if (entry.problem.empty() && !header->link && !header->is_folder && is_useful(entry.name())) {
            std::uint64_t size = 0;
            try {
                entry.file = folder_ / std::to_string(entries_);
                size = reader.copy_to(entry.file,
                                      has_source_name(entry.name()) ? max_source_size : max_submission_size);
            } catch (const InputError& error) {
                fs::remove(entry.file);
                entry.problem = formatted("{}: {}", quote(entry.name()), error.what());
            }
            count(size - std::min(size, header->size));
        }
        add(entries, std::move(entry));
    }
    return entries;
}

void Unpacker::count(std::uint64_t bytes) {
    if (bytes > most_bytes_ - bytes_)
        throw InputError(formatted("it holds more than the limit of {}", format_size(most_bytes_)));
    bytes_ += bytes;
}

} // namespace mdriver
