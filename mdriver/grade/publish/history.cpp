#include "mdriver/grade/publish/history.hpp"

#include "mdriver/grade/publish/feedback.hpp"
#include "mdriver/report/table.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

Run run_numbered(int number, const ClassRecord& record) {
    const auto run = ranges::lower_bound(record.runs, number, {}, &Run::number);
    return run != record.runs.end() && run->number == number ? *run : Run{number};
}

std::string time_of(const Run& run) {
    return run.time == 0 ? "" : format_clock(run.time) + " UTC";
}

class Storyteller {
public:
    Storyteller(const ClassList& list, const ClassRecord& record, const GradingFolder& folder, const Row& row)
        : list_(list), record_(record), folder_(folder), row_(row), undone_(undone_runs(record)) {}

    [[nodiscard]] std::string hand_ins() const {
        std::vector<std::pair<HandIn, std::string>> all;
        for (const auto& [some, fate] : {std::pair{&list_.earlier, "replaced"},
                                         {&list_.removed, "removed"},
                                         {&list_.hand_ins, "does not count"}})
            for (const HandIn& hand_in : *some)
                if (is_theirs(hand_in))
                    all.emplace_back(hand_in, &hand_in == row_.hand_in ? "counts" : fate);
        for (const Arrival& arrival : record_.arrivals)
            if (undone_.contains(arrival.hand_in.run) && arrival.role != Arrival::Role::time &&
                is_theirs(arrival.hand_in))
                all.emplace_back(arrival.hand_in, "taken back with its run");
        ranges::stable_sort(all, {}, [](const auto& each) { return each.first.run; });
        std::string text;
        for (const auto& [hand_in, fate] : all)
            text += describe(hand_in, fate);
        return text.empty() ? "  None.\n" : text;
    }

    [[nodiscard]] std::string decisions() const {
        Decisions all = record_.journal;
        ranges::stable_sort(all, {}, &Decision::run);
        std::string text;
        for (const Decision& decision : all)
            if (reaches_them(decision))
                text += line(formatted("{}: {}{}{}", stamp(decision.run), describe(decision),
                                       decision.file.empty() ? "" : ", from " + source_of(decision),
                                       is_undone(decision, undone_) ? " (taken back with its run)" : ""));
        return text.empty() ? "  None.\n" : text;
    }

private:
    [[nodiscard]] static std::string line(const std::string& text) { return "  " + printable(text) + "\n"; }

    [[nodiscard]] static std::string describe(const Decision& decision) {
        if (decision.what == What::cell && !decision.value.empty())
            return formatted("a person's {} was found in their cell", quote(decision.value));
        if (decision.what == What::cell || decision.what == What::overwrite)
            return "their cell follows the score again";
        if (decision.what == What::course)
            return formatted("the course's {} changed, {}", decision.about, decision.value);
        return formatted("{} {}, for {}", name_of(decision.what),
                         decision.value.empty() ? "taken back" : decision.value,
                         decision.about.empty() ? "the class" : decision.about);
    }

    [[nodiscard]] std::string stamp(int number) const {
        const Run run = run_numbered(number, record_);
        return run.time == 0 ? formatted("Run {}, of an older mdriver", number)
                             : formatted("Run {}, {}, by {}", number, time_of(run), run.author);
    }

    [[nodiscard]] std::string describe(const HandIn& hand_in, const std::string& fate) const {
        const Receipt& receipt = hand_in.receipt;
        return line(formatted("{}: {} ({})", stamp(hand_in.run), quote(hand_in.sender.student), fate)) +
               line(formatted("  From {}{}{}{}", hand_in.origin.empty() ? "an export" : hand_in.origin,
                              receipt.attempt.empty() ? "" : ", attempt " + receipt.attempt,
                              receipt.submitted.empty() ? "" : ", handed in " + receipt.submitted,
                              receipt.is_marked_late ? ", marked late" : "")) +
               line(hand_in.standing == Standing::graded
                        ? formatted("  Digest {0}, in {1}/{0}", hand_in.contents,
                                    (folder_.store() / "sources").string())
                        : formatted("  {}: {}", name_of(hand_in.standing), hand_in.note));
    }

    [[nodiscard]] bool is_them(const Who& people) const {
        return row_.person && ranges::count(people, *row_.person) > 0;
    }

    [[nodiscard]] bool is_theirs(const HandIn& hand_in) const {
        return (row_.hand_in != nullptr && hand_in.sender.student == row_.hand_in->sender.student) ||
               is_them(list_.people.owners_of(hand_in.sender).people);
    }

    [[nodiscard]] bool reaches_them(const Decision& decision) const {
        const What what = decision.what;
        if (what == What::cell || what == What::overwrite)
            return row_.person && decision.about == list_.people.all()[*row_.person].key();
        if (decision.about.empty() || what == What::course)
            return what == What::due || what == What::regrade || what >= What::flags;
        const ClassList::Target target = list_.target_of(decision.about);
        return is_them(target.people) || (target.hand_in && is_theirs(list_.hand_ins[*target.hand_in])) ||
               ranges::any_of(row_.mark.adjustment.all(), [&](const Decision& own) {
                   return own.about == decision.about && own.what == what;
               });
    }

    const ClassList& list_;
    const ClassRecord& record_;
    const GradingFolder& folder_;
    const Row& row_;
    std::set<int> undone_;
};

Row row_named(const std::string& name, const GradedClass& graded) {
    const auto person = graded.list->person_named(name);
    const auto row = ranges::find_if(graded.rows, [&](const Row& each) {
        return person ? each.person == person : each.student == name || each.file_name == name;
    });
    if (row != graded.rows.end())
        return *row;
    if (!person)
        throw InputError(formatted("--story: {} names no single student or submission", quote(name)));
    return {
        .name = graded.list->people.all()[*person].person.name, .person = person, .notes = {"was removed"}};
}

} // namespace

std::string format_journal(const ClassRecord& record) {
    const std::set<int> undone = undone_runs(record);
    std::multimap<int, Strings> lines;
    const auto add = [&](int number, bool is_taken_back, const Strings& cells) {
        const Run run = run_numbered(number, record);
        Strings line{std::to_string(number), time_of(run), run.author};
        append(line, cells);
        line.emplace_back(is_taken_back ? "yes" : "");
        lines.emplace(number, std::move(line));
    };
    for (const Run& run : record.runs)
        if (run.time != 0)
            add(run.number, undone.contains(run.number),
                {"run", run.undoes == 0 ? "" : formatted("takes back run {}", run.undoes), run.command, ""});
    for (const Decision& each : record.journal)
        add(each.run, is_undone(each, undone),
            {std::string(name_of(each.what)), each.about, each.value,
             each.file.empty() ? "" : source_of(each)});
    for (const auto& [hand_in, role] : record.arrivals)
        add(hand_in.run, undone.contains(hand_in.run),
            {role == Arrival::Role::time ? "time" : "hand-in", hand_in.sender.student,
             role == Arrival::Role::time ? hand_in.receipt.submitted : hand_in.contents, hand_in.origin});
    Rows table{words("run time author what about value source taken_back")};
    for (auto& [number, line] : lines)
        table.push_back(std::move(line));
    return format_csv(table);
}

std::string format_story(const std::string& name, const GradedClass& graded, const ClassRecord& record,
                         const Assignment& assignment, const GradingFolder& folder) {
    const Row row = row_named(name, graded);
    const Storyteller teller(*graded.list, record, folder, row);
    std::optional<Report> report;
    if (row.summary)
        report = scored_report(*row.hand_in, assignment, folder);
    std::string text =
        printable(row.name) + "\n" + format_sum(report ? &*report : nullptr, assignment, row.mark);
    for (const std::string& note : row.notes)
        text += "Note: " + printable(note) + ".\n";
    for (const std::string& question : row.to_do)
        text += "To do: " + printable(question) + ".\n";
    text += "\nHand-ins:\n" + teller.hand_ins() + "\nDecisions:\n" + teller.decisions();
    if (!report)
        return text;
    const std::string flags = setting(graded.list->decisions, What::flags).value;
    return text +
           formatted(
               "\nIt was built with {}, at {} bits, and measured into\n  {}\n"
               "To measure it again and change nothing, run this in {}:\n  {}\n",
               printable(report->compiler.empty() ? "a compiler that was not recorded" : report->compiler),
               report->bits, printable(folder.measurement_file(*row.hand_in, assignment.conditions).string()),
               printable(fs::current_path().string()),
               printable(formatted(
                   "mdriver grade -o {} --dry-run --regrade {}{}", shell_word(folder.path().string()),
                   shell_word(row.hand_in->sender.student), flags.empty() ? "" : " " + flags)));
}

} // namespace mdriver
