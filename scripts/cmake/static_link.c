/* Uses the parts of each library that mdriver does, to find out whether they link statically. */

#include <archive.h>
#include <seccomp.h>
#include <xxhash.h>
#include <yaml.h>

int main(void) {
    struct archive* reader = archive_read_new();
    archive_read_support_filter_gzip(reader);
    archive_read_support_filter_bzip2(reader);
    archive_read_support_filter_xz(reader);
    archive_read_support_filter_zstd(reader);
    archive_read_support_format_zip(reader);
    archive_read_support_format_tar(reader);
    archive_read_support_format_7zip(reader);
    struct archive* writer = archive_write_new();
    archive_write_set_format_zip(writer);
    archive_write_set_format_gnutar(writer);
    seccomp_init(SCMP_ACT_ALLOW);
    XXH3_64bits("", 0);
    yaml_parser_t parser;
    return yaml_parser_initialize(&parser);
}
