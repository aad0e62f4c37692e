#include "mdriver/grade/intake/recorder.hpp"

#include "mdriver/grade/intake/arrivals.hpp"
#include "mdriver/grade/journal/adjustment_file.hpp"
#include "mdriver/grade/journal/cells.hpp"
#include "mdriver/grade/journal/merge.hpp"
#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

/// The hand-ins that `name`, as a teacher typed it, stands for.
Who hand_ins_named(const std::string& name, const ClassList& list) {
    const ClassList::Target target = list.target_of(name);
    if (target.hand_in)
        return {*target.hand_in};
    Who found;
    for (std::size_t at = 0; at < list.hand_ins.size(); ++at)
        if (ranges::any_of(target.people, [&](std::size_t person) { return list.may_share(person, at); }))
            found.push_back(at);
    return found;
}

} // namespace

Recorder::Recorder(const ClassRequest& request, const GradingFolder& folder, ClassRecord& record,
                   std::int64_t now)
    : request_(request), folder_(folder),
      record_(record), run_{record.runs.empty() ? 1 : record.runs.back().number + 1, now, request.author,
                            request.command} {
    if (!request.undo.empty()) {
        run_.undoes = run_to_undo(record, request.undo);
        enter_run();
        remarks.push_back(formatted("Run {} is taken back, and --undo {} would restore it. It was `{}`",
                                    run_.undoes, run_.number,
                                    ranges::find(record.runs, run_.undoes, &Run::number)->command));
    }
    take_list(What::roster, request.roster);
    take_list(What::gradebook, request.gradebook);
}

void Recorder::enter_run() {
    if (record_.runs.empty() || record_.runs.back().number != run_.number)
        record_.runs.push_back(run_);
}

void Recorder::add(Decision decision) {
    if (decision.run == 0) {
        decision.run = run_.number;
        enter_run();
    }
    record_.journal.push_back(std::move(decision));
}

void Recorder::add(const Decisions& decisions) {
    for (const Decision& decision : decisions)
        add(decision);
}

void Recorder::set(const Decision& decision) {
    if (const Decision last = setting(in_force(record_), decision.what);
        last.value != decision.value || last.basis != decision.basis)
        add(decision);
}

void Recorder::take_list(What what, const std::string& path) {
    if (path.empty())
        return;
    const std::string bytes = read_sheet_file(path);
    Roster roster(path, bytes);
    Decision list{what, "", folder_.store_list(bytes), time_of_change(path), path};
    lists_.insert_or_assign(list.value, std::move(roster));
    // The same file again is no new export, and says nothing of what has been uploaded since.
    const auto seen = ranges::find_if(record_.journal, [&](const Decision& old) {
        return old.what == what && old.value == list.value && old.basis >= list.basis;
    });
    if (seen != record_.journal.end())
        list.basis = seen->basis;
    set(list);
}

const Roster& Recorder::list_of(const Decision& list) {
    if (!lists_.contains(list.value))
        lists_.emplace(list.value, Roster(list.file, read_sheet_file(folder_.list_file(list.value))));
    return lists_.at(list.value);
}

std::optional<Gradebook> Recorder::open_gradebook(const std::string& title, bool is_checkpoint) {
    const Decisions decisions = in_force(record_);
    const Decision list = setting(decisions, What::gradebook);
    if (list.value.empty() && (!request_.column.empty() || request_.overwrite))
        throw InputError("--column and --overwrite need a --gradebook");
    if (list.value.empty())
        return std::nullopt;
    Decision column{.what = What::column, .basis = is_checkpoint ? "checkpoint" : ""};
    for (const Decision& old : decisions)
        if (old.what == What::column && old.basis == column.basis)
            column.value = old.value;
    std::optional<Gradebook> gradebook;
    try {
        if (request_.column.empty() && !column.value.empty())
            gradebook.emplace(list_of(list), WantedColumn{column.value});
    } catch (const InputError&) { // This export no longer has it, so it is sought afresh.
    }
    if (!gradebook || gradebook->place().name != column.value)
        gradebook.emplace(list_of(list), WantedColumn{request_.column, title, is_checkpoint});
    if (std::exchange(column.value, gradebook->place().name) != gradebook->place().name)
        add(column);
    awaiting_grade_.clear();
    for (std::size_t at = 0; at < gradebook->roster().students().size(); ++at)
        if (gradebook->awaits_grade(gradebook->roster().students()[at]))
            awaiting_grade_.insert(at);
    return gradebook;
}

std::unique_ptr<ClassList> Recorder::class_list(int last_run) {
    Decisions decisions = in_force(record_, last_run);
    HandIns hand_ins = hand_ins_of(record_, last_run);
    Listed listed = listed_people(decisions, hand_ins.latest,
                                  [&](const Decision& list) -> const Roster& { return list_of(list); });
    if (export_id(setting(decisions, What::gradebook)) ==
        export_id(setting(in_force(record_), What::gradebook)))
        listed.awaiting_grade = awaiting_grade_;
    return std::make_unique<ClassList>(std::move(listed), std::move(hand_ins), std::move(decisions),
                                       record_.absentees);
}

void Recorder::take_export(std::vector<Arrival> arrivals) {
    if (arrivals.empty() && request_.gradebook.empty())
        return;
    const std::unique_ptr<ClassList> before = class_list();
    HandIns hand_ins = hand_ins_of(record_);
    const auto take = [&](std::vector<Arrival> some, const std::string& origin, std::int64_t time) {
        for (Arrival& arrival : some) {
            arrival.hand_in.origin = origin;
            arrival.hand_in.run = run_.number;
            arrival.hand_in.seen = run_.time;
        }
        const Merged merged = merge(some, time, hand_ins);
        append(record_.arrivals, merged.news);
        append(warnings, merged.warnings);
        if (!merged.news.empty())
            enter_run();
    };
    if (!arrivals.empty()) {
        settle_senders(arrivals, *before);
        std::set<std::string> sent;
        for (Arrival& arrival : arrivals) {
            const Sender& sender = arrival.hand_in.sender;
            const auto means_it = [&](const std::string& name) {
                const auto person = before->person_named(name);
                return name == sender.student || name == file_name_for(sender.student, false) ||
                       (person && ranges::count(before->people.owners_of(sender).people, *person) > 0);
            };
            if (arrival.role == Arrival::Role::offered && !is_one_of("all", request_.regrade) &&
                ranges::any_of(request_.regrade, means_it))
                arrival.role = Arrival::Role::insisted;
            else if (arrival.role == Arrival::Role::offered)
                sent.insert(sender.student);
        }
        const std::string origin = fs::weakly_canonical(request_.submissions);
        add({.what = What::exported, .value = origin, .basis = std::to_string(run_.time)});
        take(std::move(arrivals), origin, run_.time);
        for (const HandIn& gone : before->removed)
            if (sent.contains(gone.sender.student) &&
                ranges::any_of(hand_ins.latest, [&](const HandIn& each) {
                    return each.file_name == gone.file_name && each.run == gone.run;
                }))
                warnings.push_back(formatted("{} was removed, and stays out; --regrade {} brings it back",
                                             quote(gone.sender.student),
                                             printable(shell_word(gone.sender.student))));
    }
    if (!request_.gradebook.empty() && before->has_roster)
        take(times_from_worksheet(hand_ins, before->people), request_.gradebook, 0);
}

void Recorder::take_decisions(double most_points) {
    take_regrades();
    if (!request_.remove.empty()) {
        const std::unique_ptr<ClassList> list = class_list();
        for (const std::string& name : request_.remove)
            add(list->removal_of(name));
    }
    for (const std::string& path : request_.adjustments)
        take_adjustments(path, most_points);
    if (request_.never_lower)
        add({.what = What::never_lower, .value = "yes"});
    if (request_.accept_course)
        add({.what = What::accept_course, .value = "yes"});
}

void Recorder::take_regrades() {
    std::unique_ptr<ClassList> list;
    for (const std::string& name : request_.regrade) {
        if (name == "all") {
            add({.what = What::regrade, .value = "all"});
            continue;
        }
        if (!list)
            list = class_list();
        const Decisions returns = list->return_of(name);
        add(returns);
        if (!returns.empty())
            list = class_list();
        const Who hand_ins = hand_ins_named(name, *list);
        if (hand_ins.empty() && returns.empty())
            throw InputError(
                formatted("--regrade: {} names no single student with a submission", quote(name)));
        for (const std::size_t at : hand_ins)
            add({What::regrade, list->hand_ins[at].sender.student, "yes"});
    }
}

void Recorder::warn_of_revived(const Decisions& decisions) {
    const auto key_of = [](const Decision& each) {
        return std::tuple(each.file, each.about, each.what, each.value);
    };
    const std::set<int> undone = undone_runs(record_);
    std::set<decltype(key_of({}))> taken_back;
    for (const Decision& old : record_.journal)
        if (undone.contains(old.run))
            taken_back.insert(key_of(old));
    std::set<std::string> names;
    for (const Decision& decision : decisions)
        if (taken_back.contains(key_of(decision)))
            names.insert(quote(decision.about));
    if (!names.empty())
        warnings.push_back(formatted("{} still says of {} what --undo took back, so that counts again",
                                     decisions[0].file, join({names.begin(), names.end()}, ", ")));
}

void Recorder::take_adjustments(const std::string& path, double most_points) {
    std::vector<AdjustmentRow> rows = read_adjustments(path, warnings);
    const std::vector<AdjustmentRow> as_given = rows;
    const std::string name = name_of_file(path, folder_.path(), record_.files);
    for (AdjustmentRow& row : rows)
        row.file = name;
    const std::unique_ptr<ClassList> list = class_list();
    std::map<std::string, std::string> meanings;
    const auto meaning = [&](const std::string& about) {
        return meanings.contains(about) ? meanings[about] : meanings[about] = list->meaning_of(about);
    };
    const Decisions decisions =
        new_decisions(std::move(rows), list->decisions, most_points, meaning, warnings);
    list->require_known(as_given, decisions);
    warn_of_revived(decisions);
    add(decisions);
}

} // namespace mdriver
