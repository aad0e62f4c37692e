#include "mdriver/roster/student_files.hpp"

#include "mdriver/detect/lab_folder.hpp"
#include "mdriver/support/archive.hpp"
#include "mdriver/support/decode.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

constexpr std::size_t most_files = 100;

std::string path_of(const Entry& entry) {
    return join(entry.path, "/");
}

/// A link is never followed on disk: it gets the bytes of the entry that it names.
void resolve_links(Entries& entries) {
    std::map<std::string, fs::path> files;
    for (const Entry& entry : entries)
        files[path_of(entry)] = entry.file;
    for (Entry& entry : entries) {
        if (entry.link.empty())
            continue;
        const fs::path target = (fs::path(path_of(entry)).parent_path() / entry.link).lexically_normal();
        if (target.is_absolute() || *target.begin() == "..")
            throw InputError(formatted("the link {} leaves its folder", quote(path_of(entry))));
        entry.file = files[target];
    }
}

/// Of the uploads of one name, only the last counts.
void drop_replaced(Entries& entries) {
    std::map<Strings, std::uint64_t> last;
    for (const Entry& entry : entries)
        last[entry.path] = std::max(last[entry.path], entry.upload);
    std::erase_if(entries, [&](const Entry& entry) { return entry.upload < last[entry.path]; });
}

/// Puts what each archive holds in its place, as a folder. Throws InputError.
Entries expand(Entries entries, Unpacker& unpacker, int depth) {
    for (const Entry& entry : entries)
        if (!entry.problem.empty())
            throw InputError(entry.problem);
    resolve_links(entries);
    Entries expanded;
    for (Entry& entry : entries) {
        if (entry.file.empty() || !has_archive_name(entry.name())) {
            expanded.push_back(std::move(entry));
            continue;
        }
        try {
            if (depth == max_archive_depth)
                throw InputError(formatted("archives are nested more than {} deep", max_archive_depth));
            for (Entry& inner : expand(unpacker.unpack(entry.file), unpacker, depth + 1)) {
                inner.path.insert(inner.path.begin(), entry.path.begin(), entry.path.end());
                inner.upload = entry.upload;
                expanded.push_back(std::move(inner));
            }
        } catch (const InputError& error) {
            throw InputError(formatted("{}: {}", quote(entry.name()), error.what()));
        }
    }
    return expanded;
}

/// Compilers read no UTF-16, which some editors save.
std::string read_source(const Entry& entry) {
    if (fs::file_size(entry.file) > max_source_size)
        throw InputError(formatted("{} is larger than the limit of {}", quote(entry.name()),
                                   format_size(max_source_size)));
    const std::string bytes = read_file(entry.file);
    return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ? decode_text(bytes) : bytes;
}

/// The files that have the best claim to be the allocator: not blank, then by name, then outside archives.
std::vector<const Entry*> find_candidates(const Entries& entries, const std::string& source_name) {
    std::vector<const Entry*> best;
    std::tuple<bool, bool, std::ptrdiff_t> best_claim;
    for (const Entry& entry : entries) {
        const std::string name = lowercase(entry.name());
        const bool is_named = name == lowercase(source_name);
        if (entry.file.empty() || name.ends_with(".h") || !has_source_name(name) ||
            (!is_named && !CSource(read_source(entry)).defines_function("mm_init")))
            continue;
        const std::tuple claim{!trim(read_source(entry)).empty(), is_named,
                               -ranges::count_if(entry.path, has_archive_name)};
        if (best.empty() || claim > best_claim) {
            best.clear();
            best_claim = claim;
        }
        if (claim == best_claim)
            best.push_back(&entry);
    }
    return best;
}

/// A course or a macro may give mm_init another name. If there is only one file, the build will tell.
std::vector<const Entry*> find_lone_source(const Entries& entries) {
    std::vector<const Entry*> found;
    for (const Entry& entry : entries)
        if (!entry.file.empty() && entry.name().ends_with(".c") && !is_driver_file(entry.name()) &&
            !CSource(read_source(entry)).defines_function("main"))
            found.push_back(&entry);
    return found.size() == 1 ? found : std::vector<const Entry*>();
}

Strings strings_of_team(const std::string& source) {
    const Strings tokens = texts_of(tokenize(source));
    const Strings start{"team", "=", "{"};
    Strings strings;
    for (auto token = std::search(tokens.begin(), tokens.end(), start.begin(), start.end());
         token != tokens.end() && *token != "}"; ++token)
        if (token->size() > 2 && token->front() == '"')
            strings.push_back(token->substr(1, token->size() - 2));
    return strings;
}

/// The headers and helpers beside the source, and whatever those mention by name.
std::map<std::string, std::string> gather(const Entries& entries, const Entry& source,
                                          const std::string& source_name, const Strings& course_headers) {
    const auto depth = std::ssize(source.path) - 1;
    std::map<std::string, const Entry*> near;
    for (const Entry& entry : entries) {
        if (entry.file.empty() || !has_source_name(entry.name()) || &entry == &source ||
            std::ssize(entry.path) <= depth ||
            !std::equal(source.path.begin(), source.path.end() - 1, entry.path.begin()) ||
            is_one_of(entry.name(), course_headers) || is_driver_file(entry.name()) ||
            entry.name() == source_name)
            continue;
        near.emplace(join({entry.path.begin() + depth, entry.path.end()}, "/"), &entry);
    }

    std::map<std::string, std::string> files{{source_name, read_source(source)}};
    for (std::size_t before = 0; before != files.size();) {
        before = files.size();
        std::erase_if(near, [&](const auto& item) {
            const auto& [path, entry] = item;
            bool wanted = ranges::any_of(files, [&, name = entry->name()](const auto& file) {
                return contains(file.second, name + "\"") || contains(file.second, name + ">");
            });
            if (!wanted && before == 1 && path.ends_with(".c") && !contains(path, "/")) {
                const CSource text(read_source(*entry));
                wanted = !text.defines_function("mm_init") && !text.defines_function("main");
            }
            if (wanted)
                files[path] = read_source(*entry);
            if (files.size() > most_files)
                throw InputError(formatted("the allocator has more than the limit of {} files", most_files));
            return wanted;
        });
    }
    return files;
}

StudentFiles without_allocator(const Entries& entries, bool has_text, const std::string& source_name) {
    const bool is_empty = ranges::all_of(entries, &Entry::is_folder);
    StudentFiles student{is_empty ? Standing::empty : Standing::missing,
                         is_empty ? "there are no files"
                                  : formatted("there is no {} among the files", source_name)};
    // A C file that was read is known to be no allocator.
    const auto unread = ranges::find_if(entries, [&](const Entry& entry) {
        return entry.file.empty() && !entry.is_folder && could_hold_work(entry.name(), source_name);
    });
    if (unread != entries.end())
        student.note += formatted(", but {} may hold it", quote(unread->name()));
    else if (has_text)
        student.note += ", but there is a text, a link or a receipt to read";
    student.may_be_elsewhere = has_text || unread != entries.end();
    return student;
}

StudentFiles files_of(const Attempt& attempt, const std::string& source_name,
                      const Strings& course_headers) try {
    if (attempt.entries.size() > max_submission_entries)
        throw InputError(formatted("it holds more than the limit of {} files", max_submission_entries));
    const ScratchFolder scratch;
    Unpacker unpacker(scratch.path(), max_submission_size, max_submission_entries);
    Entries entries = attempt.entries;
    drop_replaced(entries);
    entries = expand(std::move(entries), unpacker, 0);
    std::vector<const Entry*> candidates = find_candidates(entries, source_name);
    const bool is_guess = candidates.empty();
    if (is_guess && !without_allocator(entries, false, source_name).may_be_elsewhere)
        candidates = find_lone_source(entries);
    if (candidates.empty())
        return without_allocator(entries, attempt.has_text, source_name);

    const Entry& source = *candidates[0];
    const std::string text = read_source(source);
    for (const Entry* other : candidates)
        if (read_source(*other) != text)
            return {Standing::ambiguous, formatted("{} and {} differ, and either could be the allocator",
                                                   quote(path_of(source)), quote(path_of(*other)))};
    if (trim(text).empty())
        return {Standing::empty, formatted("{} is empty", quote(source.name()))};
    const bool is_renamed = source.name() != source_name;
    return {.note = is_renamed ? formatted("{} was graded as {}", quote(source.name()), source_name) : "",
            .files = gather(entries, source, source_name, course_headers),
            .is_guess = is_guess,
            .named = strings_of_team(text)};
} catch (const InputError& error) {
    return {Standing::refused, error.what()};
}

/// In Brightspace each upload is an attempt, so a header may have come by itself.
Attempt with_all_headers(Attempt attempt, const Submission& submission) {
    if (submission.sender.platform != Platform::brightspace)
        return attempt;
    for (const Attempt& other : submission.attempts)
        for (const Entry& entry : other.entries)
            if (entry.problem.empty() && entry.name().ends_with(".h") &&
                ranges::count(attempt.entries, entry.path, &Entry::path) == 0)
                attempt.entries.push_back(entry);
    return attempt;
}

/// The better an attempt shows what the student has done, the higher.
int worth_of(const StudentFiles& student) {
    return is_nothing(student.standing) ? (student.may_be_elsewhere ? 1 : 0) : student.is_guess ? 2 : 3;
}

} // namespace

StudentFiles find_student_files(const Submission& submission, const std::string& source_name,
                                const Strings& course_headers) {
    const std::vector<Attempt>& attempts = submission.attempts;
    const auto read = [&](std::size_t at) {
        StudentFiles student =
            files_of(with_all_headers(attempts[at], submission), source_name, course_headers);
        student.receipt = attempts[at].receipt;
        return student;
    };
    if (attempts.empty())
        return {Standing::empty, "there are no files"};
    std::size_t chosen = 0;
    StudentFiles best = read(0);
    for (std::size_t at = 1; at < attempts.size() && (is_nothing(best.standing) || best.is_guess); ++at) {
        if (StudentFiles student = read(at); worth_of(student) > worth_of(best)) {
            best = std::move(student);
            chosen = at;
        }
    }
    if (best.standing != Standing::graded)
        return best;
    if (chosen > 0)
        best.note += formatted("{}a later attempt has no {}, so this one counts",
                               best.note.empty() ? "" : "; ", source_name);
    // Handing in the same code again does not make it late.
    for (std::size_t at = chosen + 1;
         at < attempts.size() && !attempts[at].receipt.submitted.empty() && read(at).files == best.files;
         ++at)
        best.receipt.submitted = attempts[at].receipt.submitted;
    // Two teams may have chosen one name.
    for (std::size_t at = chosen + 1; at < attempts.size() && submission.sender.platform == Platform::handin;
         ++at)
        for (const std::string& name : read(at).named)
            if (!is_one_of(name, best.named))
                best.named.push_back(name);
    return best;
}

std::vector<StudentFiles> find_earlier_files(const Submission& submission, const StudentFiles& latest,
                                             const std::string& source_name, const Strings& course_headers) {
    std::vector<StudentFiles> found;
    for (auto attempt = submission.attempts.rbegin(); attempt != submission.attempts.rend(); ++attempt) {
        const Receipt& receipt = attempt->receipt;
        if (receipt.submitted.empty() || receipt.submitted == latest.receipt.submitted)
            break;
        StudentFiles student = files_of(with_all_headers(*attempt, submission), source_name, course_headers);
        student.receipt = receipt;
        if (student.standing == Standing::graded && !student.is_guess &&
            ranges::count(found, student.files, &StudentFiles::files) == 0)
            found.push_back(std::move(student));
    }
    return found;
}

} // namespace mdriver
