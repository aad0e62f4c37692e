#pragma once

// Exports and gradebooks as each platform's documentation describes them.

#include "mdriver/support/archive.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/support/text.hpp"

namespace mdriver::testing {

struct Pupil {
    std::string first, last, login;
    int id = 0;
    std::string group;
    std::string cell;  ///< What the gradebook already holds.
    int handed_in = 0; ///< The day of March 2026, for Moodle's worksheet.

    [[nodiscard]] std::string name() const { return first + " " + last; }
    [[nodiscard]] std::string email() const { return login + "@example.edu"; }
};

/// By the first of `team`, at noon on a day of March 2026. It is late from the 2nd on.
struct Sent {
    std::vector<Pupil> team;
    std::string source;
    int day = 1;
    int group_id = 0;
};

inline const Strings all_platforms =
    words("folder handin autolab gradescope canvas moodle blackboard brightspace sakai prairielearn");

inline std::vector<ArchivedFile> export_from(const std::string& platform, const std::vector<Sent>& hand_ins) {
    std::vector<ArchivedFile> files;
    std::string metadata;
    for (const auto& [team, source, day, group_id] : hand_ins) {
        const Pupil& first = team[0];
        const bool is_group = team.size() > 1 && !first.group.empty();
        const int serial = 10000 * day + first.id;
        const auto add = [&, &text = source](const std::string& path) { files.push_back({path, text}); };
        if (platform == "folder") {
            add(first.login + "/src/mm.c");
        } else if (platform == "handin") {
            add(formatted("{}-{}-mm.c", is_group ? first.group : first.login, day));
        } else if (platform == "autolab") {
            for (const Pupil& member : team)
                add(formatted("{}_{}_mm.c", member.email(), day));
        } else if (platform == "gradescope") {
            add(formatted("export/submission_{}/mm.c", serial));
            metadata += formatted("submission_{}:\n  :submitters:\n", serial);
            for (const Pupil& member : team)
                metadata +=
                    formatted("  - :name: {}\n    :sid: \n    :email: {}\n", member.name(), member.email());
            metadata += formatted("  :created_at: 2026-03-{:02} 17:00:00.861687000 Z\n...\n", day);
        } else if (platform == "canvas") {
            add(formatted("{}_{}{}_{}_mm.c", lowercase(is_group ? first.group : first.last + first.first),
                          day > 1 ? "LATE_" : "", first.id, serial));
        } else if (platform == "moodle") {
            add(formatted("{}_{}_assignsubmission_file/mm.c", is_group ? first.group : first.name(),
                          is_group ? group_id : first.id));
        } else if (platform == "blackboard") {
            const std::string start = formatted("Lab_5_{}_attempt_2026-03-{:02}-12-00-00", first.login, day);
            add(start + "_mm.c");
            files.push_back({start + ".txt",
                             formatted("Name: {} ({})\r\nAssignment: Lab_5\r\n", first.name(), first.login)});
        } else if (platform == "brightspace") {
            add(formatted("{}-77 - {} - Mar {}, 2026 1200 PM/mm.c", first.id,
                          is_group ? first.group : first.name(), day));
        } else if (platform == "sakai") {
            const std::string folder =
                formatted("Malloc Lab/{}, {}({})/", first.last, first.first, first.login);
            add(folder + "Submission attachment(s)/mm.c");
            files.push_back({folder + "timestamp.txt", formatted("2026-03-{:02}T17:00:00Z", day)});
        } else {
            add(formatted("HW5/{}_1_labs/malloc_1_{}_{}_mm.c", is_group ? first.group : first.email(), day,
                          serial));
        }
    }
    if (!metadata.empty())
        files.push_back({"export/submission_metadata.yml", metadata});
    return files;
}

/// A platform without a gradebook of its own feeds Canvas's.
inline std::string gradebook_of(const std::string& platform, const std::vector<Pupil>& pupils) {
    const std::map<std::string, std::pair<std::string, std::string>> forms{
        {"moodle",
         {"Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,Grade can be changed,Last "
          "modified "
          "(submission),Last modified (grade)\n",
          "Participant {id},{first} "
          "{last},{login}@example.edu,Submitted,{group},{cell},100.00,Yes,{time},-\n"}},
        {"brightspace",
         {"OrgDefinedId,Username,Last Name,First Name,Quiz Points Grade <Numeric MaxPoints:5>,Malloc Lab "
          "Points Grade "
          "<Numeric MaxPoints:50>,End-of-Line Indicator\r\n",
          "#00{id},#{login},{last},{first},4,{cell},#\r\n"}},
        {"sakai",
         {"Malloc Lab,Points\n\nDisplay ID,ID,Last Name,First Name,grade,Submission date,Late submission\n",
          "{login},{login},{last},{first},{cell},,\n"}},
        {"prairielearn", {"uid,instance,points\n", "{login}@example.edu,1,{cell}\n"}},
        {"canvas",
         {"Student,ID,SIS Login ID,Section,Quiz (5),Malloc Lab (6)\n,,,,,Manual Posting\n    Points "
          "Possible,,,,5.00,50.00\n",
          "\"{last}, {first}\",{id},{login},A,4.00,{cell}\n"}}};
    const auto& [headings, form] = forms.at(forms.contains(platform) ? platform : "canvas");
    std::string text = headings;
    for (const Pupil& pupil : pupils)
        text +=
            filled_in(form, {{"id", std::to_string(pupil.id)},
                             {"first", pupil.first},
                             {"last", pupil.last},
                             {"login", pupil.login},
                             {"group", pupil.group},
                             {"cell", pupil.cell},
                             {"time", pupil.handed_in == 0 ? "-"
                                                           : formatted("\"Sunday, {} March 2026, 12:00 PM\"",
                                                                       pupil.handed_in)}});
    return text;
}

inline std::string roster_of(const std::vector<Pupil>& pupils) {
    std::string text = "name,email,group\n";
    for (const Pupil& pupil : pupils)
        text += formatted("{},{},{}\n", pupil.name(), pupil.email(), pupil.group);
    return text;
}

} // namespace mdriver::testing
