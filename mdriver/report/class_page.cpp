#include "mdriver/report/class_page.hpp"

#include "mdriver/report/json.hpp"
#include "mdriver/report/page.hpp"

#include <nlohmann/json.hpp>

namespace mdriver {

std::string format_class_page(const std::string& title, const std::vector<ClassPageRow>& rows,
                              double most_points) {
    const auto number = [](Figure figure) { return figure ? Json(*figure) : Json(); };
    Strings students;
    for (const ClassPageRow& row : rows)
        students.push_back(dump({{"student", printable(row.student)},
                                 {"name", printable(row.name)},
                                 {"file", row.file_name},
                                 {"status", row.status},
                                 {"score", number(row.score)},
                                 {"valid", number(row.valid_traces)},
                                 {"util", number(row.util)},
                                 {"kops", number(row.kops)},
                                 {"tuned", number(row.tuned_gain)},
                                 {"late", row.is_late},
                                 {"faults", row.faults},
                                 {"to_do", join(row.to_do, ". ")},
                                 {"notes", join(row.notes, ". ")},
                                 {"source", row.source},
                                 {"replaced", row.is_replaced}},
                                -1));
    return format_page(title, "class",
                       R"({"most": )" + Json(most_points).dump() + R"(, "students": [)" +
                           join(students, ",") + "]}");
}

} // namespace mdriver
