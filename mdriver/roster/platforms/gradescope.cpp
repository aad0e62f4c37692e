#include "mdriver/roster/platforms/platforms.hpp"

#include "mdriver/support/errors.hpp"
#include "mdriver/support/time.hpp"

#include <yaml.h>

#include <cstring>
#include <fstream>
#include <memory>
#include <optional>

namespace mdriver {
namespace {

/// The file's lines without `...`, which stands between records where YAML does not allow it.
struct MetadataLines {
    std::ifstream file;
    std::string line;
    std::size_t taken = 0;

    static int read(void* self, unsigned char* buffer, std::size_t size, std::size_t* count) {
        auto& [file, line, taken] = *static_cast<MetadataLines*>(self);
        if (taken == line.size() && std::getline(file, line)) {
            line = (line.starts_with("...") && trim(line) == "..." ? "" : line) + "\n";
            taken = 0;
        }
        taken = std::min(taken, line.size());
        *count = std::min(size, line.size() - taken);
        std::memcpy(buffer, line.data() + taken, *count);
        taken += *count;
        return 1;
    }
};

/// The file holds every attempt's results, and can be large, so it is read as a stream.
class Listener {
public:
    void take(const yaml_event_t& event) {
        if (event.type == YAML_MAPPING_START_EVENT || event.type == YAML_SEQUENCE_START_EVENT) {
            constexpr std::size_t deepest = 100;
            if (levels_.size() == deepest)
                throw InputError("submission_metadata.yml", event.start_mark.line + 1,
                                 "it is nested too deeply");
            if (levels_.size() == 3 && is_in(":submitters"))
                record().submitters.emplace_back();
            levels_.push_back({event.type == YAML_MAPPING_START_EVENT});
        } else if (event.type == YAML_MAPPING_END_EVENT || event.type == YAML_SEQUENCE_END_EVENT) {
            levels_.pop_back();
            end_value();
        } else if (event.type == YAML_ALIAS_EVENT) {
            end_value();
        } else if (event.type == YAML_SCALAR_EVENT && !levels_.empty()) {
            take_scalar({reinterpret_cast<const char*>(event.data.scalar.value), event.data.scalar.length});
        }
    }

    std::map<std::string, GradescopeRecord> records;

private:
    struct Level {
        bool is_mapping;
        std::optional<std::string> key;
    };

    void take_scalar(const std::string& text) {
        Level& level = levels_.back();
        if (level.is_mapping && !level.key) {
            level.key = text;
            return;
        }
        if (levels_.size() == 2 && is_in(":created_at"))
            record().created_at = parse_time(text).value_or(Time{0, 0}).offset ? text : text + " Z";
        if (levels_.size() == 4 && is_in(":submitters") && !is_one_of(text, {"", "~", "null"})) {
            Person& person = record().submitters.back();
            if (level.key == ":name")
                person.name = text;
            else if (level.key == ":email" || level.key == ":sid")
                person.logins.insert(level.key == ":email" ? person.logins.begin() : person.logins.end(),
                                     text);
        }
        end_value();
    }

    void end_value() {
        if (!levels_.empty())
            levels_.back().key.reset();
    }

    [[nodiscard]] bool is_in(std::string_view key) const { return levels_[1].key == key; }
    GradescopeRecord& record() { return records[levels_[0].key.value_or("")]; }

    std::vector<Level> levels_;
};

} // namespace

std::optional<ExportName> read_gradescope_name(const Strings& path) {
    const Strings pieces = split(path[0], '_');
    if (pieces.size() != 2 || pieces[0] != "submission" || !is_digits(pieces[1]))
        return std::nullopt;
    return ExportName{Platform::gradescope, path[0], "", "", numbered(pieces[1])};
}

std::map<std::string, GradescopeRecord> read_gradescope_metadata(const fs::path& path) {
    MetadataLines lines{std::ifstream(path)};
    if (!lines.file)
        throw InputError(with_reason("cannot open submission_metadata.yml"));
    yaml_parser_t parser;
    yaml_parser_initialize(&parser);
    const std::unique_ptr<yaml_parser_t, void (*)(yaml_parser_t*)> cleanup(&parser, yaml_parser_delete);
    yaml_parser_set_input(&parser, MetadataLines::read, &lines);

    Listener listener;
    for (bool ended = false; !ended;) {
        yaml_event_t event;
        if (yaml_parser_parse(&parser, &event) == 0)
            throw InputError("submission_metadata.yml", parser.problem_mark.line + 1,
                             parser.problem != nullptr ? parser.problem : "it is not YAML");
        const std::unique_ptr<yaml_event_t, void (*)(yaml_event_t*)> owner(&event, yaml_event_delete);
        listener.take(event);
        ended = event.type == YAML_STREAM_END_EVENT;
    }
    return std::move(listener.records);
}

} // namespace mdriver
