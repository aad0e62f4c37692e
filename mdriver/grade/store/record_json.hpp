#pragma once

#include "mdriver/grade/store/records.hpp"

namespace mdriver {

std::string format_record(const ClassRecord& record);
std::string format_record(const StoredMeasurement& measurement);

// These give back every byte of what was written, or nothing if the text is damaged.
std::optional<ClassRecord> parse_class_record(std::string_view text);
std::optional<RecordOfFormat2> parse_record_of_format_2(std::string_view text);
std::optional<StoredMeasurement> parse_measurement(std::string_view text);

} // namespace mdriver
