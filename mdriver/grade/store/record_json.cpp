// Each type lists its stored fields once, for reading and writing alike. A key that is absent keeps its
// default, so fields can be added without a new version. None may be renamed.

#include "mdriver/grade/store/record_json.hpp"

#include "mdriver/report/json.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace mdriver {
namespace {

class Fields {
public:
    Fields(Json& json, bool is_reading) : json_(json), is_reading_(is_reading) {}

    template <class Value>
    Fields& operator()(const char* key, Value& value) {
        if (!is_reading_ || json_.contains(key))
            Fields(json_[key], is_reading_).pass(value);
        return *this;
    }

    template <class Value>
    void pass(Value& value) {
        if constexpr (!std::is_arithmetic_v<Value> && !std::is_enum_v<Value>)
            list_fields(*this, value);
        else if (is_reading_)
            value = json_.get<Value>();
        else
            json_ = value;
    }

private:
    /// Text that is not plain UTF-8 is kept as its bytes.
    void pass(std::string& text) {
        using Bytes = std::vector<char>;
        if (is_reading_ && json_.is_array())
            text.assign(json_.get<Bytes>().data(), json_.size());
        else if (is_reading_)
            text = json_.get<std::string>();
        else
            json_ = printable_lines(text) == text ? Json(text) : Json(Bytes(text.begin(), text.end()));
    }

    void pass(Kind& kind) { pass_by_name(kind, kind_names); }
    void pass(Cause& cause) { pass_by_name(cause, cause_names); }
    void pass(Platform& platform) { pass_by_name(platform, platform_names); }
    void pass(Standing& standing) { pass_by_name(standing, standing_names); }
    void pass(What& what) { pass_by_name(what, what_names); }
    void pass(Arrival::Role& role) { pass_by_name(role, Arrival::role_names); }

    template <class Enum>
    void pass_by_name(Enum& value, std::span<const std::string_view> names) {
        std::string name(names[static_cast<std::size_t>(value)]);
        pass(name);
        const auto found = ranges::find(names, name);
        if (found == names.end())
            throw std::out_of_range(name);
        value = static_cast<Enum>(found - names.begin());
    }

    template <class Value>
    void pass(std::optional<Value>& value) {
        if (is_reading_ && !json_.is_null())
            value.emplace();
        if (value)
            pass(*value);
    }

    template <class Value>
    void pass(std::vector<Value>& values) {
        if (is_reading_)
            values.resize(json_.size());
        else
            json_ = Json::array();
        for (std::size_t at = 0; at < values.size(); ++at)
            Fields(json_[at], is_reading_).pass(values[at]);
    }

    /// As a list of pairs, since a key may be any bytes.
    template <class Value>
    void pass(std::map<std::string, Value>& map) {
        std::vector<std::pair<std::string, Value>> pairs(map.begin(), map.end());
        pass(pairs);
        map = {pairs.begin(), pairs.end()};
    }

    template <class Value>
    void pass(std::pair<std::string, Value>& pair) {
        (*this)("key", pair.first)("value", pair.second);
    }

    Json& json_;
    bool is_reading_;
};

// clang-format off
void list_fields(Fields& field, Person& person) {
    field("name", person.name)("logins", person.logins)("id", person.platform_id);
}

void list_fields(Fields& field, HandIn& hand_in) {
    Sender& sender = hand_in.sender;
    Receipt& receipt = hand_in.receipt;
    field("student", sender.student)("platform", sender.platform)("members", sender.members)
         ("anonymous", sender.is_anonymous)("file", hand_in.file_name)
         ("order", receipt.order)("attempt", receipt.attempt)("submitted", receipt.submitted)
         ("marked_late", receipt.is_marked_late)
         ("status", hand_in.standing)("note", hand_in.note)("may_be_elsewhere", hand_in.may_be_elsewhere)
         ("contents", hand_in.contents)("likeness", hand_in.likeness)("guess", hand_in.is_guess)("named", hand_in.named)
         ("origin", hand_in.origin)("run", hand_in.run)("seen", hand_in.seen)("came_after", hand_in.came_after);
    if (sender.members.empty())
        throw std::out_of_range("members");
}

void list_fields(Fields& field, AdjustmentRow& row) {
    field("file", row.file)("line", row.line)("student", row.student)("cells", row.cells)("run", row.run);
}

void list_fields(Fields& field, Published& last) {
    field("work", last.hand_in)("person", last.person)("name", last.name)("score", last.score)
         ("points", last.points)("contents", last.contents)("conditions", last.conditions)
         ("late_penalty", last.late_penalty)("adjustment", last.adjustment)
         ("names", last.names)("doubt", last.doubt)("undoubted", last.undoubted);
}

void list_fields(Fields& field, Arrival& arrival) {
    field("role", arrival.role).pass(arrival.hand_in);
}

void list_fields(Fields& field, Decision& decision) {
    field("run", decision.run)("what", decision.what)("about", decision.about)("value", decision.value)
         ("basis", decision.basis)("file", decision.file)("line", decision.line);
}

void list_fields(Fields& field, Run& run) {
    field("number", run.number)("time", run.time)("author", run.author)("command", run.command)("undoes", run.undoes);
}

void list_fields(Fields& field, KnownFile& file) {
    field("name", file.name)("path", file.path)("from_folder", file.path_from_folder);
}

void list_fields(Fields& field, GradeCell& cell) {
    field("ours", cell.ours)("exported", cell.exported)("shown", cell.shown)("before", cell.before);
}

void list_fields(Fields& field, ColumnCells& column) {
    field("cells", column.cells)("exports", column.exports);
}

void list_fields(Fields& field, SeenCourse& course) {
    field("file", course.file)("keys", course.keys)("most_points", course.most_points)
         ("late_penalty", course.has_late_penalty);
}

void list_fields(Fields& field, HandIns& hand_ins) {
    field("works", hand_ins.latest)("earlier", hand_ins.earlier)("last_merge", hand_ins.last_export);
}

void list_common_fields(Fields& field, ClassRecord& record) {
    field("absentees", record.absentees)("published", record.published)("column", record.filled_column)
         ("edition", record.edition)("course_folder", record.course_folder)
         ("has_later_defaults", record.has_later_defaults);
}

void list_fields(Fields& field, ClassRecord& record) {
    field("runs", record.runs)("journal", record.journal)("arrivals", record.arrivals)("files", record.files)
         ("older_hand_ins", record.older_hand_ins)("unchecked", record.is_unchecked)
         ("published_run", record.published_run)("course", record.course)("columns", record.columns);
    list_common_fields(field, record);
}

void list_fields(Fields& field, RecordOfFormat2& record) {
    field("removed", record.removed)("adjustments", record.adjustments)("written", record.written)
         ("runs", record.runs)("due", record.due)("course_due", record.course_due)("flags", record.flags)
         .pass(record.kept.older_hand_ins);
    list_common_fields(field, record.kept);
}

void list_fields(Fields& field, SourceLocation& place) {
    field("file", place.file)("line", place.line)("function", place.function);
}

void list_fields(Fields& field, Suspect& suspect) {
    field("at", suspect.at)("why", suspect.why)("code", suspect.code);
}

void list_fields(Fields& field, Finding& finding) {
    field("kind", finding.kind)("severity", finding.severity)("message", finding.message)
         ("details", finding.details)("hints", finding.hints)("trace", finding.trace)("line", finding.line)
         ("source", finding.source)("depends_on_contents", finding.depends_on_contents)
         ("symptom", finding.symptom)("needs_zeros", finding.needs_zeros)
         ("shows_with_stock_fill", finding.shows_with_stock_fill)
         ("guesses", finding.guesses)("cause", finding.explanation.cause)("suspects", finding.explanation.suspects);
}

void list_fields(Fields& field, Loss& loss) {
    field("cause", loss.cause)("bytes", loss.bytes)("saving", loss.saving)("message", loss.message);
}

void list_fields(Fields& field, Account& account) {
    field("losses", account.losses)("least_heap", account.least_heap)("from_addresses", account.is_from_addresses);
    if (account.losses.size() != cause_names.size())
        throw std::out_of_range("losses");
}

void list_fields(Fields& field, HotLine& line) {
    field("at", line.at)("share", line.share)("doing", line.doing)("idea", line.idea);
}

void list_fields(Fields& field, TraceMeasurement& trace) {
    field("name", trace.name)("path", trace.path)("weight", trace.weight)("stated_weight", trace.stated_weight)
         ("ops", trace.ops)("peak_payload", trace.peak_payload)("valid", trace.valid)
         ("heap_size", trace.heap_size)("util", trace.plain_util)("notes", trace.notes)
         ("twin_util", trace.twin_util)("twin_slowdown", trace.twin_slowdown)("secs", trace.secs)("typical_secs", trace.typical_secs)
         ("baseline_secs", trace.baseline_secs)("libc_secs", trace.libc_secs)("output", trace.output)
         ("account", trace.account)("instant_util", trace.instant_util)("instructions", trace.instructions);
    // Where an older release wrote this, its "util" was by the course's own measure.
    Figure plain_util;
    field("plain_util", plain_util);
    trace.plain_util = plain_util ? plain_util : trace.plain_util;
}

void list_fields(Fields& field, StoredMeasurement& stored) {
    Measurement& measured = stored.measured;
    field("method", stored.method)("compiler", stored.compiler)("limits", stored.limits)
         ("on_stock_terms", stored.is_on_stock_terms)("has_libc", stored.has_libc)
         ("allocator", measured.allocator)("edition", measured.edition)("bits", measured.bits)
         ("built", measured.built)("counted", measured.counted)("traces", measured.traces)
         ("findings", measured.findings)("notes", measured.notes)("team", measured.team)
         ("compiler_output", measured.compiler_output)("global_bytes", measured.global_bytes)
         ("charged", measured.charged)("at_other_width", measured.at_other_width)("spread", measured.spread)
         ("tuned_gain", measured.first_tuned_gain)("hot_lines", measured.hot_lines)("has_advice", stored.has_advice)
         ("count_model", measured.count_model)("withheld", measured.old_audit)("compiler_version", measured.compiler)("has_explanations", stored.has_explanations);
}
// clang-format on

template <class Record>
std::string format_fields(Record record) {
    Json json;
    Fields(json, false).pass(record);
    return dump(json, -1);
}

template <class Record>
std::optional<Record> parse_fields(std::string_view text, const char* needed) try {
    Json json = Json::parse(text);
    Record record;
    Fields(json, true).pass(record);
    return json.contains(needed) ? std::optional(std::move(record)) : std::nullopt;
} catch (const Json::exception&) {
    return std::nullopt;
} catch (const std::out_of_range&) {
    return std::nullopt;
}

} // namespace

std::string format_record(const ClassRecord& record) {
    return format_fields(record);
}

std::string format_record(const StoredMeasurement& stored) {
    return format_fields(stored);
}

std::optional<ClassRecord> parse_class_record(std::string_view text) {
    return parse_fields<ClassRecord>(text, "journal");
}

std::optional<RecordOfFormat2> parse_record_of_format_2(std::string_view text) {
    return parse_fields<RecordOfFormat2>(text, "works");
}

std::optional<StoredMeasurement> parse_measurement(std::string_view text) {
    return parse_fields<StoredMeasurement>(text, "traces");
}

} // namespace mdriver
