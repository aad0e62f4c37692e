#include "mdriver/roster/collect.hpp"

#include "mdriver/roster/encodings.hpp"
#include "mdriver/roster/platforms/platforms.hpp"
#include "mdriver/roster/unwrap.hpp"
#include "mdriver/support/archive.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>
#include <set>

namespace mdriver {
namespace {

/// "alice.zip", "alice.c" and "alice-mm.c" are alice's.
ExportName name_of_loose(const std::string& file, const std::string& source_name) {
    for (const char* separator : {"-", "_", "."})
        if (file.ends_with(separator + source_name) && file.size() > source_name.size() + 1)
            return {.student = file.substr(0, file.size() - source_name.size() - 1), .file = source_name};
    fs::path stem = fs::path(file).stem();
    return {.student = stem.extension() == ".tar" ? stem.stem() : stem, .file = file};
}

constexpr auto order_of = [](const Attempt& attempt) { return attempt.receipt.order; };

class Collector {
public:
    Collector(const std::string& source_name, const Known& known)
        : source_name_(source_name), known_(known) {}

    Collection collect(Entries entries) {
        std::map<std::string, Entries> by_top;
        for (Entry& entry : entries)
            by_top[entry.path[0]].push_back(std::move(entry));
        if (const auto found = by_top.extract("submission_metadata.yml");
            found && !found.mapped()[0].file.empty())
            metadata_ = read_gradescope_metadata(found.mapped()[0].file);
        for (auto& [top, inside] : by_top)
            read_names(top, std::move(inside));
        drop_blackboard_title(items_, known_.labels);
        drop_other_questions();
        for (auto& [name, entry] : items_)
            if (name.holds != Holds::clutter)
                add(name, std::move(entry));
        for (auto& [key, submission] : by_sender_) {
            ranges::stable_sort(submission.attempts, ranges::greater(), order_of);
            collection_.submissions.push_back(std::move(submission));
        }
        return std::move(collection_);
    }

private:
    void read_names(const std::string& top, Entries entries) {
        // The folders on the way to a platform's file are nobody's work.
        const auto is_named_by_folders = [&](const Entry& entry) {
            return read_export_name(entry.path, source_name_, known_.groups).value_or(ExportName()).parts > 1;
        };
        if (ranges::any_of(entries, is_named_by_folders))
            std::erase_if(entries,
                          [](const Entry& entry) { return entry.is_folder && entry.problem.empty(); });
        const std::size_t before = items_.size();
        Entries unnamed;
        for (Entry& entry : entries) {
            if (auto name = read_export_name(entry.path, source_name_, known_.groups))
                items_.emplace_back(std::move(*name), std::move(entry));
            else
                unnamed.push_back(std::move(entry));
        }
        const auto is_useless = [](const Entry& entry) {
            return entry.file.empty() && entry.problem.empty();
        };
        if (items_.size() > before && ranges::all_of(unnamed, is_useless))
            return;
        if (const auto sender = sender_of_sakai_folder(unnamed)) {
            sakai_senders_[top] = *sender;
            for (Entry& entry : unnamed)
                items_.emplace_back(
                    ExportName{.student = top,
                               .holds = held_by_sakai(entry.path.size() > 1 ? entry.path[1] : "")},
                    std::move(entry));
            return;
        }
        const bool is_loose = unnamed.size() == 1 && unnamed[0].path.size() == 1 && !unnamed[0].is_folder;
        if (is_loose && unnamed[0].problem.empty() && !could_hold_work(top, source_name_)) {
            if (!is_one_of(top, {"index.html", "grades.csv"}))
                collection_.ignored.push_back(top);
            return;
        }
        for (Entry& entry : unnamed)
            items_.emplace_back(is_loose ? name_of_loose(top, source_name_) : ExportName{.student = top},
                                std::move(entry));
    }

    /// A checkpoint's allocator must not pass for an attempt at the final.
    void drop_other_questions() {
        std::set<std::string> questions;
        for (const auto& [name, entry] : items_)
            if (name.platform == Platform::prairielearn && name.file == source_name_)
                questions.insert(name.question);
        if (questions.size() < 2)
            return;
        if (!questions.contains(known_.question))
            throw InputError(formatted(
                "the export has {} for the questions {}; give a --gradebook, and name one with --column",
                source_name_, printable(join({questions.begin(), questions.end()}, " and "))));
        std::erase_if(items_, [&](const auto& item) {
            return item.first.platform == Platform::prairielearn && item.first.question != known_.question;
        });
    }

    [[nodiscard]] Sender sender_of(ExportName& name) const {
        if (sakai_senders_.contains(name.student))
            return sakai_senders_.at(name.student);
        Sender sender{name.student,
                      name.platform,
                      {{name.name.empty() ? name.student : name.name,
                        {name.login.empty() ? name.student : name.login},
                        name.id}},
                      name.is_anonymous};
        const auto record = metadata_.find(name.student);
        if (record == metadata_.end() || record->second.submitters.empty())
            return sender;
        sender.members = record->second.submitters;
        name.receipt.submitted = record->second.created_at;
        Person& first = sender.members[0];
        if (first.logins.empty())
            first.logins = {name.student};
        sender.student = first.name.empty() ? first.logins[0] : first.name;
        return sender;
    }

    void add(ExportName& name, Entry entry) {
        const Sender sender = sender_of(name);
        Submission& submission = by_sender_[sender.key()];
        std::vector<Attempt>& attempts = submission.attempts;
        const std::uint64_t order = name.receipt.order;
        if (ranges::all_of(attempts, [&](const auto& each) { return each.receipt.order < order; }))
            submission.sender = sender;
        const auto known = ranges::find(attempts, order, order_of);
        Attempt& attempt = known != attempts.end() ? *known : attempts.emplace_back(Attempt{name.receipt});
        attempt.receipt.is_marked_late |= name.receipt.is_marked_late;
        attempt.has_text |= name.holds == Holds::text;
        if (name.holds == Holds::receipt)
            attempt.receipt.submitted = trim(read_note(entry.file));
        if (name.holds != Holds::work)
            return;
        if (name.upload > parse_count(attempt.receipt.attempt).value_or(0))
            attempt.receipt.attempt = std::to_string(name.upload);
        entry.upload = name.upload;
        entry.path.erase(entry.path.begin(), entry.path.begin() + static_cast<std::ptrdiff_t>(name.parts));
        if (!name.file.empty())
            entry.path.insert(entry.path.begin(), name.file);
        if (!entry.path.empty() || !entry.problem.empty())
            attempt.entries.push_back(std::move(entry));
    }

    const std::string& source_name_;
    const Known& known_;
    std::map<std::string, Sender> sakai_senders_; ///< By folder.
    std::vector<std::pair<ExportName, Entry>> items_;
    std::map<std::string, GradescopeRecord> metadata_;
    std::map<std::string, Submission> by_sender_;
    Collection collection_;
};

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

Collection collect(Entries entries, const fs::path& origin, const std::string& source_name,
                   const Known& known) {
    decode_paths(entries, known.names);
    unwrap(entries, origin, source_name, known.labels);
    return Collector(source_name, known).collect(std::move(entries));
}

} // namespace mdriver
