#include "mdriver/grade/intake/arrivals.hpp"

#include "mdriver/grade/store/likeness.hpp"
#include "mdriver/support/digest.hpp"
#include "mdriver/support/format.hpp"

#include <algorithm>

namespace mdriver {
namespace {

HandIn stored(const Sender& sender, const StudentFiles& student, const GradingFolder& folder) {
    const bool has_files = student.standing == Standing::graded;
    return {.sender = sender,
            .receipt = student.receipt,
            .standing = student.standing,
            .note = student.note,
            .may_be_elsewhere = student.may_be_elsewhere,
            .contents = has_files ? folder.store_sources(student.files) : Digest().add(student.note).hex(),
            .likeness = has_files ? likeness_of(student.files) : "",
            .is_guess = student.is_guess,
            .named = student.named};
}

} // namespace

std::vector<Arrival> store_submissions(std::vector<Submission> submissions, const Assignment& assignment,
                                       const GradingFolder& folder) {
    const std::string& source_name = assignment.course.source_name;
    const Strings headers = assignment.reserved_headers();
    std::vector<Arrival> arrivals;
    for (Submission& submission : submissions) {
        StudentFiles latest;
        std::vector<StudentFiles> earlier;
        try {
            latest = find_student_files(submission, source_name, headers);
            if (latest.standing == Standing::graded)
                earlier = find_earlier_files(submission, latest, source_name, headers);
        } catch (const std::exception& error) {
            latest = {Standing::error, formatted("the grader failed: {}", error.what())};
        }
        submission.attempts = {};
        arrivals.push_back({stored(submission.sender, latest, folder)});
        for (const StudentFiles& student : earlier)
            arrivals.push_back({stored(submission.sender, student, folder), Arrival::Role::earlier_attempt});
    }
    return arrivals;
}

void settle_senders(std::vector<Arrival>& arrivals, const ClassList& list) {
    if (!list.has_roster)
        return;
    std::map<std::string, const HandIn*> by_name;
    for (const auto* hand_ins : {&list.hand_ins, &list.removed})
        for (const HandIn& hand_in : *hand_ins)
            by_name[hand_in.sender.student] = &hand_in;
    std::set<std::string> assigned;
    for (const Decision& decision : list.decisions)
        if (decision.what == What::submission)
            assigned.insert(decision.value);
    for (Arrival& arrival : arrivals) {
        HandIn& hand_in = arrival.hand_in;
        if (!by_name.contains(hand_in.sender.student))
            continue;
        const HandIn& old = *by_name[hand_in.sender.student];
        const Owners owners = list.people.owners_of(hand_in.sender);
        if (owners.is_groups && owners.people.size() > 1 && hand_in.sender.platform == old.sender.platform &&
            owners.people == list.people.owners_of(old.sender).people) {
            hand_in.sender = old.sender; // Canvas may give a group's file another member's id.
        } else if (owners.people.empty() && old.sender.platform == Platform::folder &&
                   old.standing == Standing::graded && old.contents != hand_in.contents &&
                   assigned.contains(old.sender.student)) {
            // The next late.zip need not be from the same student.
            const std::string label = hand_in.sender.student + "~" + hand_in.contents.substr(0, 6);
            hand_in.sender = {label, Platform::folder, {{label, {label}}}};
        }
    }
}

std::vector<Arrival> times_from_worksheet(const HandIns& hand_ins, const People& people) {
    std::vector<Arrival> times;
    for (const HandIn& hand_in : hand_ins.latest) {
        if (hand_in.sender.platform != Platform::moodle || !hand_in.receipt.submitted.empty())
            continue;
        const Who owners = people.owners_of(hand_in.sender).people;
        const std::string time =
            owners.empty() || people.all()[owners[0]].has_draft ? "" : people.all()[owners[0]].submitted;
        // One that an earlier hand-in had is from an old worksheet.
        if (!time.empty() && ranges::none_of(hand_ins.earlier, [&](const HandIn& old) {
                return old.file_name == hand_in.file_name && old.receipt.submitted == time;
            }))
            times.push_back(
                {{.sender = hand_in.sender, .receipt = {.submitted = time}, .contents = hand_in.contents},
                 Arrival::Role::time});
    }
    return times;
}

} // namespace mdriver
