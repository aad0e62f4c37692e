#include "mdriver/grade/store/grading_folder.hpp"

#include "mdriver/grade/store/format_1.hpp"
#include "mdriver/grade/store/record_json.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/errors.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace mdriver {
namespace {

constexpr const char* marker_name = ".mdriver-grading";

std::string version_line() {
    return formatted("{}\n", grading_folder_version);
}

} // namespace

GradingFolder::GradingFolder(fs::path path) : path_(std::move(path)) {
    const fs::path marker = path_ / marker_name;
    for (const char* name : {"results", "feedback", "sources", "store"})
        if (!is_file(marker) && fs::exists(path_ / name))
            throw InputError(
                formatted("{} already holds '{}', which grade would replace; give another folder",
                          path_.string(), name));
    std::error_code ignored;
    fs::create_directories(path_, ignored);
    require_writable(marker);
    if (!is_file(marker))
        write_file(marker, version_line());
    lock_ = Descriptor(open(marker.c_str(), O_RDWR | O_CLOEXEC));
    if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        throw InputError(formatted("another run is grading into {}", path_.string()));
    if (version() > grading_folder_version)
        throw InputError(formatted("{} was written by a newer mdriver", path_.string()));
}

std::uint64_t GradingFolder::version() const {
    return parse_count(trim(read_file(path_ / marker_name))).value_or(1);
}

std::variant<ClassRecord, RecordOfFormat2> GradingFolder::read_any_record() const {
    const fs::path file = store() / "class.json";
    if (!is_file(file) && version() == 1)
        return import_format_1(*this);
    if (!is_file(file) && !is_file(path_ / "grades.json"))
        return {};
    const std::string text = read_file(file, 4 * GiB);
    if (auto record = parse_class_record(text))
        return std::move(*record);
    auto older = parse_record_of_format_2(text);
    if (!older)
        throw InputError(formatted("{} is damaged; restore it, or grade into a new folder", file.string()));
    write_file(store() / "format-2.json", text);
    return std::move(*older);
}

void GradingFolder::write_record(const ClassRecord& record) const {
    write_file(store() / "class.json", format_record(record));
    // In place, since the lock is on this very file.
    if (version() != grading_folder_version && !write_all(lock_.get(), version_line()))
        throw MachineError(with_reason("cannot write " + (path_ / marker_name).string()));
}

std::string GradingFolder::store_list(const std::string& bytes) const {
    std::string digest = Digest().add(bytes).hex();
    if (const fs::path file = list_file(digest); !is_file(file) || read_file(file, GiB) != bytes)
        write_file(file, bytes);
    return digest;
}

fs::path GradingFolder::list_file(const std::string& digest) const {
    return store() / "lists" / (digest + ".csv");
}

std::string GradingFolder::store_sources(const SourceFiles& files) const {
    Digest digest;
    for (const auto& [name, text] : files)
        digest.add(name).add(text);
    const fs::path folder = store() / "sources" / digest.hex();
    if (read_source_folder(folder) != files) {
        fs::remove_all(folder);
        for (const auto& [name, text] : files)
            write_file(folder / name, text);
    }
    return digest.hex();
}

SourceFiles GradingFolder::sources_of(const HandIn& hand_in) const {
    return hand_in.standing == Standing::graded ? read_source_folder(store() / "sources" / hand_in.contents)
                                                : SourceFiles();
}

fs::path GradingFolder::measurement_file(const HandIn& hand_in, const std::string& conditions) const {
    const std::string key = Digest().add(hand_in.file_name).add(hand_in.contents).hex();
    // A regrade keeps the measurement before it, so that it can be taken back.
    const std::string again = hand_in.regraded == 0 ? "" : formatted("-run{}", hand_in.regraded);
    return store() / "measurements" / formatted("{}-{}{}.json", key, conditions, again);
}

std::optional<StoredMeasurement> GradingFolder::find_measurement(const HandIn& hand_in,
                                                                 const std::string& conditions) const {
    const fs::path file = measurement_file(hand_in, conditions);
    return is_file(file) ? parse_measurement(read_file(file, 4 * GiB)) : std::nullopt;
}

void GradingFolder::store_measurement(const HandIn& hand_in, const std::string& conditions,
                                      const StoredMeasurement& measurement) const {
    write_file(measurement_file(hand_in, conditions), format_record(measurement));
}

SourceFiles read_source_folder(const fs::path& folder) {
    SourceFiles files;
    if (is_folder(folder))
        for (const fs::path& file : fs::recursive_directory_iterator(folder))
            if (is_file(file))
                files[file.lexically_relative(folder)] = read_file(file);
    return files;
}

} // namespace mdriver
