// The file holds every attempt's results, and can be large, so it is read as a stream.

#include "mdriver/roster/gradescope_metadata.hpp"

#include "mdriver/support/errors.hpp"

#include <yaml.h>

#include <cstdio>
#include <memory>
#include <optional>

namespace mdriver {
namespace {

class Listener {
public:
    void take(const yaml_event_t& event) {
        const bool starts = event.type == YAML_MAPPING_START_EVENT || event.type == YAML_SEQUENCE_START_EVENT;
        if (starts) {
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
            record().created_at = text;
        if (levels_.size() == 4 && is_in(":submitters") && !text.empty()) {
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

std::map<std::string, GradescopeRecord> read_gradescope_metadata(const fs::path& path) {
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
    if (!file)
        throw InputError(with_reason("cannot open submission_metadata.yml"));
    yaml_parser_t parser;
    yaml_parser_initialize(&parser);
    const std::unique_ptr<yaml_parser_t, void (*)(yaml_parser_t*)> cleanup(&parser, yaml_parser_delete);
    yaml_parser_set_input_file(&parser, file.get());

    Listener listener;
    for (bool ended = false; !ended;) {
        yaml_event_t event;
        if (yaml_parser_parse(&parser, &event) == 0)
            throw InputError("submission_metadata.yml", parser.problem_mark.line + 1,
                             parser.problem != nullptr ? parser.problem : "it is not YAML");
        listener.take(event);
        ended = event.type == YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
    }
    return std::move(listener.records);
}

} // namespace mdriver
