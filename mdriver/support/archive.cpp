#include "mdriver/support/archive.hpp"

#include "mdriver/support/errors.hpp"
#include "mdriver/support/text.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>
#include <langinfo.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <memory>

// libarchive gives names in the locale's encoding, and drops those that it cannot. A machine need not have
// the files of any UTF-8 locale, so this takes the place of the C library's function.
extern "C" char* nl_langinfo(nl_item item) noexcept {
    static std::array<char, 6> utf8{"UTF-8"};
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr); // NOLINT(misc-misplaced-const)
    return item == CODESET ? utf8.data() : nl_langinfo_l(item, plain);
}

namespace mdriver {

namespace {

archive* new_reader(std::initializer_list<int (*)(archive*)> formats) {
    archive* reader = archive_read_new();
    for (const auto support : {archive_read_support_filter_gzip, archive_read_support_filter_bzip2,
                               archive_read_support_filter_xz, archive_read_support_filter_zstd})
        support(reader);
    for (const auto support : formats)
        support(reader);
    return reader;
}

} // namespace

bool has_archive_name(std::string_view name) {
    const std::string lower = lowercase(name);
    constexpr std::array endings{".zip",     ".tar", ".tgz",    ".tar.gz",  ".tbz2",
                                 ".tar.bz2", ".txz", ".tar.xz", ".tar.zst", ".7z"};
    return ranges::any_of(endings, [&](const char* ending) { return lower.ends_with(ending); });
}

ArchiveReader::ArchiveReader(const fs::path& path)
    : archive_(new_reader({archive_read_support_format_zip, archive_read_support_format_tar,
                           archive_read_support_format_7zip})) {
    open_ = archive_read_open_filename(archive_, path.c_str(), 64 * KiB) == ARCHIVE_OK;
}

ArchiveReader::~ArchiveReader() {
    archive_read_free(archive_);
}

std::optional<ArchiveReader::Header> ArchiveReader::next() {
    archive_entry* entry = nullptr;
    const int result = open_ ? archive_read_next_header(archive_, &entry) : ARCHIVE_FATAL;
    if (result == ARCHIVE_EOF)
        return std::nullopt;
    if (result != ARCHIVE_OK && result != ARCHIVE_WARN)
        refuse();
    const char* name = archive_entry_pathname(entry);
    name = name != nullptr ? name : archive_entry_pathname_utf8(entry);
    Header header{name != nullptr ? name : "",
                  static_cast<std::uint64_t>(std::max<la_int64_t>(archive_entry_size(entry), 0)),
                  archive_entry_filetype(entry) == AE_IFDIR};
    if (const char* target = archive_entry_symlink(entry))
        header.link = target;
    else if (const char* other = archive_entry_hardlink(entry))
        header.link =
            *other == '/'
                ? fs::path(other)
                : ("." / fs::path(other)).lexically_relative("." / fs::path(header.path).parent_path());
    return header;
}

std::uint64_t ArchiveReader::copy_to(const fs::path& file, std::uint64_t limit) {
    const Descriptor copy(open(file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
    std::array<char, 64 * KiB> buffer;
    std::uint64_t size = 0;
    while (const la_ssize_t count = archive_read_data(archive_, buffer.data(), buffer.size())) {
        if (count < 0)
            refuse();
        if ((size += static_cast<std::uint64_t>(count)) > limit)
            throw InputError("it is larger than the limit of " + format_size(limit));
        if (!write_all(copy.get(), {buffer.data(), static_cast<std::size_t>(count)}))
            throw MachineError(with_reason("cannot write " + file.string()));
    }
    return size;
}

void ArchiveReader::refuse() const {
    const char* reason = archive_error_string(archive_);
    throw InputError(formatted("it cannot be unpacked: {}", reason != nullptr ? reason : "it is damaged"));
}

void read_decompressed(const fs::path& path, const std::function<void(std::string_view)>& use) {
    const std::unique_ptr<archive, int (*)(archive*)> reader(
        new_reader({archive_read_support_format_raw, archive_read_support_format_empty}), archive_read_free);
    const auto require = [&](bool succeeded) {
        const char* reason = archive_error_string(reader.get());
        if (!succeeded)
            throw InputError(
                formatted("cannot read {}: {}", path.string(), reason != nullptr ? reason : "it is damaged"));
    };
    require(archive_read_open_filename(reader.get(), path.c_str(), 64 * KiB) == ARCHIVE_OK);
    archive_entry* entry = nullptr;
    if (archive_read_next_header(reader.get(), &entry) == ARCHIVE_EOF)
        return;
    std::array<char, 64 * KiB> buffer;
    while (const la_ssize_t count = archive_read_data(reader.get(), buffer.data(), buffer.size())) {
        require(count > 0);
        use({buffer.data(), static_cast<std::size_t>(count)});
    }
}

std::string make_archive(const std::vector<ArchivedFile>& files, ArchiveFormat format) {
    std::string bytes;
    const std::unique_ptr<archive, int (*)(archive*)> writer(archive_write_new(), archive_write_free);
    const auto collect = [](archive*, void* to, const void* from, std::size_t size) {
        static_cast<std::string*>(to)->append(static_cast<const char*>(from), size);
        return static_cast<la_ssize_t>(size);
    };
    (format == ArchiveFormat::zip ? archive_write_set_format_zip
                                  : archive_write_set_format_gnutar)(writer.get());
    archive_write_set_bytes_in_last_block(writer.get(), 1);
    bool written = archive_write_open(writer.get(), &bytes, nullptr, collect, nullptr) == ARCHIVE_OK;
    for (const ArchivedFile& file : files) {
        constexpr std::time_t new_year_2000 = 946'684'800;
        const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                             archive_entry_free);
        archive_entry_set_pathname(entry.get(), file.path.c_str());
        archive_entry_set_mode(entry.get(), AE_IFREG | (file.executable ? 0755 : 0644));
        archive_entry_set_size(entry.get(), std::ssize(file.bytes));
        archive_entry_set_mtime(entry.get(), new_year_2000, 0);
        written =
            written && archive_write_header(writer.get(), entry.get()) >= ARCHIVE_WARN &&
            archive_write_data(writer.get(), file.bytes.data(), file.bytes.size()) == std::ssize(file.bytes);
    }
    if (archive_write_close(writer.get()) != ARCHIVE_OK || !written)
        throw MachineError("cannot make the archive");
    return bytes;
}

} // namespace mdriver
