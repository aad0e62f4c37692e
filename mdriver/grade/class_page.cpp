#include "mdriver/grade/class_page.hpp"

#include "mdriver/report/json.hpp"
#include "mdriver/report/page.hpp"

#include <nlohmann/json.hpp>

namespace mdriver {

std::string format_class_page(const std::string& title, const std::vector<Row>& rows, double most_points) {
    const auto or_null = [](Figure figure) { return figure ? Json(*figure) : Json(); };
    Strings students;
    for (const Row& row : rows) {
        const Summary summary = row.summary.value_or(Summary{});
        students.push_back(dump({{"student", printable(row.submission.student)},
                                 {"file", row.file_name},
                                 {"status", name_of(row.standing)},
                                 {"score", or_null(row.score())},
                                 {"valid", row.summary ? Json(summary.valid_traces) : Json()},
                                 {"util", or_null(summary.util)},
                                 {"kops", or_null(summary.kops)},
                                 {"tuned", or_null(summary.tuned_gain)},
                                 {"late", row.submission.late},
                                 {"faults", summary.faults},
                                 {"notes", join(row.notes, ". ")}},
                                -1));
    }
    return format_page(title, "class",
                       R"({"most": )" + Json(most_points).dump() + R"(, "students": [)" +
                           join(students, ",") + "]}");
}

} // namespace mdriver
