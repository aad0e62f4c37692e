#include "mdriver/course/throughputs.hpp"

#include "mdriver/support/errors.hpp"

#include <cstdlib>

namespace mdriver {
namespace {

std::string without_blanks(std::string_view text) {
    return join(words(text), "");
}

} // namespace

std::string processor_name() {
    if (!is_file("/proc/cpuinfo"))
        return "";
    for (const std::string& line : split(InputFile("/proc/cpuinfo").read(), '\n'))
        if (line.starts_with("model name"))
            return without_blanks(line.substr(line.find(':') + 1));
    return "";
}

void look_up_reference_speeds(Course& course) {
    const fs::path path = course.folder / "throughputs.txt";
    if (!is_file(path))
        return;
    const std::string processor = processor_name();
    const Strings lines = split(read_text(path), '\n');
    for (std::size_t at = 0; at < lines.size(); ++at) {
        const Strings fields = split(without_blanks(lines[at]), ':');
        if (fields.size() != 3 || fields[0] != processor || !is_one_of(fields[1], {"regular", "checkpoint"}))
            continue;
        char* end = nullptr;
        const double kops = std::strtod(fields[2].c_str(), &end);
        if (*end != '\0' || !(kops >= 1 && kops <= 1e9))
            throw InputError(path.string(), at + 1,
                             formatted("{} is not a throughput in Kops", quote(fields[2])));
        Curve& curve = fields[1] == "regular" ? course.scoring.curve : course.scoring.checkpoint;
        if (curve.reference_kops == 0) {
            curve.reference_kops = kops;
            curve.reference_source = "throughputs.txt";
        }
    }
}

} // namespace mdriver
