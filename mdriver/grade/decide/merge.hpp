#pragma once

#include "mdriver/grade/measure/assignment.hpp"
#include "mdriver/grade/store/grading_folder.hpp"
#include "mdriver/roster/people.hpp"

namespace mdriver {

/// An export, read into the folder's store but not yet into its record.
std::vector<HandIn> store_submissions(std::vector<Submission> submissions, const fs::path& origin,
                                      const Assignment& assignment, const GradingFolder& folder);

/// Corrects the senders whose names mislead: a group under a new id, or a new student under an old file name.
void settle_senders(std::vector<HandIn>& incoming, const ClassRecord& record, const People& people);

/// Adds the hand-ins to the record, each in place of its sender's earlier one. An older hand-in, one with no
/// allocator, and one that was removed change nothing unless `insists` says so. Returns a warning for each.
Strings merge(std::vector<HandIn> incoming, ClassRecord& record,
              const std::function<bool(const HandIn&)>& insists);

/// Whether `name`, as a teacher typed it, is the hand-in's or one of its owners'.
bool goes_by(const HandIn& hand_in, const std::string& name, const People& people);

/// Takes a student's hand-ins out of the class, but keeps the files. Throws InputError for an unknown name.
void remove_student(const std::string& name, const People& people, ClassRecord& record);

/// A name for files that no two students share, even where the file system ignores case.
std::string file_name_for(const std::string& student, bool is_shared);

} // namespace mdriver
