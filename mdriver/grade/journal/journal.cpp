#include "mdriver/grade/journal/journal.hpp"

#include "mdriver/support/errors.hpp"

#include <algorithm>

namespace mdriver {
namespace {

bool can_be_undone(const Decision& decision) {
    return decision.what != What::cell && decision.what != What::course && decision.what != What::kept;
}

} // namespace

bool is_removal(const Decision& decision) {
    return decision.what == What::removed || decision.what == What::dropped;
}

bool is_undone(const Decision& decision, const std::set<int>& undone) {
    return undone.contains(decision.run) && can_be_undone(decision);
}

std::set<int> undone_runs(const ClassRecord& record) {
    std::set<int> undone;
    for (std::size_t at = record.runs.size(); at-- > 0;)
        if (const Run& run = record.runs[at]; run.undoes != 0 && !undone.contains(run.number))
            undone.insert(run.undoes);
    return undone;
}

Decisions in_force(const ClassRecord& record, int last_run) {
    const std::set<int> undone = undone_runs(record);
    Decisions decisions;
    ranges::copy_if(record.journal, std::back_inserter(decisions), [&](const Decision& decision) {
        return decision.run <= last_run && !is_undone(decision, undone);
    });
    ranges::stable_sort(decisions, {}, &Decision::run);
    return decisions;
}

Decision setting(const Decisions& decisions, What what) {
    const auto last = std::find_if(decisions.rbegin(), decisions.rend(), [&](const Decision& decision) {
        return decision.what == what && decision.about.empty();
    });
    return last == decisions.rend() ? Decision{what} : *last;
}

int run_to_undo(const ClassRecord& record, const std::string& name) {
    const std::set<int> undone = undone_runs(record);
    std::set<int> deciding;
    for (const Decision& decision : record.journal)
        if (can_be_undone(decision))
            deciding.insert(decision.run);
    const auto run = std::find_if(record.runs.rbegin(), record.runs.rend(), [&](const Run& each) {
        return name == "last" ? deciding.contains(each.number) && !undone.contains(each.number)
                              : name == std::to_string(each.number);
    });
    if (run == record.runs.rend())
        throw InputError(formatted(
            "--undo takes `last` or the number of a run in journal.csv, and {} is none", quote(name)));
    if (run->time == 0)
        throw InputError("--undo: an older mdriver made that run, and did not record all that it changed");
    if (undone.contains(run->number))
        throw InputError(formatted("--undo: run {} has been taken back already", run->number));
    if (!deciding.contains(run->number) && run->undoes == 0)
        throw InputError(
            formatted("--undo: run {} only found a change in the course or the gradebook; change "
                      "that back, and grade again",
                      run->number));
    return run->number;
}

std::string source_of(const Decision& decision) {
    if (decision.file.empty())
        return formatted("run {}", decision.run);
    return printable(decision.file) + (decision.line == 0 ? "" : formatted(":{}", decision.line));
}

} // namespace mdriver
