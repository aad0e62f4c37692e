#include "mdriver/roster/gradebook.hpp"
#include "mdriver/roster/people.hpp"
#include "mdriver/testing/lab.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

Sender from(Platform platform, const std::string& name, const std::string& id = "") {
    return {name, platform, {{name, {name}, id}}};
}

/// Gives 41.5 of 50 to whoever the sender is, if their cell is empty.
std::string fill(const std::string& bytes, const Sender& sender, const std::string& column = "") {
    const Gradebook book(Roster("book.csv", bytes), {column, "Malloc Lab"});
    std::map<std::size_t, std::string> texts;
    for (const std::size_t person : People(book.roster().students()).owners_of(sender).people)
        if (const Student& student = book.roster().students()[person];
            book.row_of(student) && book.grade_of(student).empty())
            texts[book.row_of(student).value()] = book.text_for(book.value_for(41.5, 50));
    return book.with_cells(texts);
}

/// `%` marks the cells that must be filled.
void check_filled(const std::string& form, const Sender& sender, const std::string& value = "41.50") {
    CHECK(fill(replace_all(form, "%", ""), sender) == replace_all(form, "%", value));
}

std::string utf16(std::string_view ascii) {
    std::string bytes = "\xFF\xFE";
    for (const char letter : ascii)
        bytes += {letter, '\0'};
    return bytes;
}

} // namespace

TEST_CASE("a Canvas export is filled by id with every other byte kept") {
    const auto book = [](const std::string& second) {
        return "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (5),Malloc Lab (6)\r\n    Points "
               "Possible,,,,,10,55.00\r\n"
               "\"Same, Name\",11,12,a,S,7,\r\n\"Same, Name\",12,11,b,S,," +
               second + "\r\nExcused,13,,c,S,,EX\r\n";
    };
    const Sender second = from(Platform::canvas, "samename", "12");
    check_filled(book("%"), second);
    CHECK(fill(utf16(book("")), second) == utf16(book("41.50")));
    for (const char* kept : {"3", "N/A", "EX", "late, ask me"})
        check_filled(book('"' + std::string(kept) + '"'), second);
    check_filled(book(""), from(Platform::folder, "Name Same"));
    check_filled(book(""), from(Platform::folder, "12"));
    check_filled(book(""), from(Platform::canvas, "excused", "99"));
    CHECK_THAT(fill(book(""), second, "quiz"), Has(",b,S,41.50,"));
    CHECK_THROWS_WITH(fill("Student,ID,A (1),B (2)\nx,1,,\n", second),
                      Has("book.csv:1: ") && Has("--column"));
}

TEST_CASE("a Moodle worksheet is filled in any language") {
    check_filled("Identifier;Full name;Grade;Maximum Grade;Feedback comments\nParticipant "
                 "21;Ren\xe9;%;55,00;\"a;\nb\"\n",
                 from(Platform::moodle, "René", "21"), "41,50");
    check_filled("ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Bewertung kann geändert "
                 "werden,Z,Y\n"
                 "Teilnehmer/in21,Jörg Weiß,j@example.edu,Abgegeben,%,\"55,00\",Ja,-,-\n",
                 from(Platform::moodle, "Jorg Weiss", "21"), "\"41,50\"");
    const std::string finnish =
        "Tunniste,Koko nimi,Tila,Ryhmä,Arvosana,Maksimi,Muutettavissa,Palautus,Arviointi\n"
        "Osallistuja 21,Aino Aho,Palautettu,Pöllöt,%,55.00,Kyllä,-,-\n"
        "Osallistuja 22,Eero Eho,Palautettu,Pöllöt,%,55.00,Kyllä,-,-\n"
        "Osallistuja 23,Iida Iho,Palautettu,Ketut,,55.00,Kyllä,-,-\n";
    check_filled(finnish, from(Platform::moodle, "Pöllöt", "23"));
    check_filled(replace_all(finnish, "%", ""), from(Platform::moodle, "Karhut", "23"));
    check_filled(
        "Identifier,Status,Grade,Maximum Grade\nParticipant 7,Submitted,,55\nParticipant 8,Submitted,%,55\n",
        from(Platform::moodle, "Participant", "8"));
}

TEST_CASE("Brightspace and Sakai and PrairieLearn gradebooks are filled") {
    const Sender jane = from(Platform::folder, "jdoe");
    check_filled("Username,LAB 5 POINTS GRADE,End-of-Line Indicator\n#other,,#\n#jdoe,%,#\n", jane);
    check_filled("Kennung;Name;Quiz [10];Malloc [50];* Malloc\njdoe;Doe, Jane;;%;\n", jane, "41,50");
    check_filled(
        "Práctica 5,Puntos\n\nID visible,ID,Apellidos,Nombre,nota,Fecha,Retraso\njdoe,jdoe,Doe,Jane,%,,\n",
        jane);
    check_filled("UID,Instance,SCORE_PERC\njdoe@example.edu,1,%\n", jane, "83.00");
    check_filled("group_name,instance,points\nowls,1,%\nfoxes,1,\n", from(Platform::prairielearn, "owls"));
}

TEST_CASE("Blackboard's placeholders are no grades, and its heading gives the maximum") {
    const std::string form = "Last Name,First Name,Username,Total [Total Pts: up to 99 Score] |1,Malloc Lab "
                             "[Total Pts: 1,000 Score] |2\n";
    const std::string book = replace_all(form, "Malloc Lab [Total Pts: 1,000 Score] |2",
                                         "\"Malloc Lab [Total Pts: 1,000 Score] |2\"") +
                             "Doe,Jane,jdoe,9,";
    CHECK(Gradebook(Roster("b", book), {"", "Lab 5"}).most_points() == 1000);
    for (const char* placeholder : {"Needs Grading", "Needs Marking", "In Progress"})
        CHECK(fill(book + placeholder, from(Platform::folder, "jdoe")) == book + "41.50");
    const Gradebook earlier(Roster("b", book + "Needs Grading(30.00)"), {});
    CHECK(earlier.grade_of(earlier.roster().students()[0]) == "30.00");
}

TEST_CASE("a Moodle worksheet tells of drafts and extensions, and takes no grade above its maximum") {
    const Roster roster("b", "Identifier,Full name,Status,Due date,Group,Grade,Maximum Grade\n"
                             "Participant 1,A,Draft (not submitted) -  - ,,Owls (A),,40\n"
                             "Participant 2,B,\"Submitted for grading - Extension granted until: Sunday, 8 "
                             "March 2026, 11:59 PM\",,Owls (A),,40\n"
                             "Participant 3,C,No submission - Assignment is overdue by: 20 days 2 "
                             "hours,\"Monday, 9 March 2026, 1:00 PM\",,,40\n");
    const std::vector<Student>& all = roster.students();
    CHECK((all[0].has_draft && !all[1].has_draft && !all[2].has_draft));
    CHECK(Strings{all[0].due, all[1].due, all[2].due} ==
          Strings{"", "Sunday, 8 March 2026, 11:59 PM", "Monday, 9 March 2026, 1:00 PM"});
    CHECK(Gradebook(roster, {}).objection_to(40).empty());
    CHECK_THAT(Gradebook(roster, {}).objection_to(40.5), Has("maximum of 40"));
    const Student french =
        Roster("b",
               "Identifiant,Nom complet,Statut,Note,Note maximale,X,Y,Z\nParticipant 1,A,\"Brouillon (non "
               "remis) - Prolongation accordée jusqu'au : dimanche 8 mars 2026, 23:59\",,\"40,00\",Oui,-,-\n")
            .students()[0];
    CHECK((french.has_draft && french.due == "dimanche 8 mars 2026, 23:59"));
}

TEST_CASE("a checkpoint does not take the final's column") {
    const auto column = [](const std::string& headings, bool is_checkpoint) {
        return find_grade_place(Roster("b", "Student,ID,SIS Login ID," + headings + "\nA,1,a\n"),
                                {"", "Malloc Lab", is_checkpoint})
            .name;
    };
    const std::string both = "Cache Checkpoint (1),Malloc Lab (2),Malloc Lab Checkpoint (3)";
    CHECK(column(both, true) == "Malloc Lab Checkpoint (3)");
    CHECK(column(both, false) == "Malloc Lab (2)");
    CHECK_THROWS_WITH(column("Malloc Lab (2),Malloc Lab, part 1 (3),Malloc Lab A (4)", true),
                      Has("--column"));
}

TEST_CASE("Sakai's comment column takes no grade, and its groups' rows stand for their members") {
    const std::string book = "Student ID,Name,Quiz [5],* Lab 5,Lab 5 [50]\njdoe,\"Doe, Jane\",,,";
    CHECK(fill(book, from(Platform::folder, "jdoe"), "Lab 5") == book + "41.50");
    const Sender owls{"Owls", Platform::sakai, {{"Doe, Jane", {"jdoe"}}, {"Ren&eacute;, Al", {"ar"}}}};
    check_filled("Lab 5,Points\n\"\"\nGroup,ID,Users,grade,Submission date,Late submission\nOwls,g1,Jane "
                 "Doe; Al René,%,,\nFoxes,g2,Bo Li,,,\n",
                 owls);
}

TEST_CASE("of PrairieLearn's questions only the lab's is filled") {
    const std::string form = "uid,uin,qid,submission_id,score_perc\na@x.edu,1,quiz,7,\na@x.edu,1,labs/"
                             "malloc,8,%\nb@x.edu,2,quiz,9,\n";
    check_filled(form, from(Platform::prairielearn, "a@x.edu"), "83.00");
    const Roster roster("b", form);
    CHECK(roster.students().size() == 2);
    CHECK(find_grade_place(roster, {find_grade_place(roster, {"quiz"}).name}).question == "quiz");
    CHECK_THROWS_WITH(find_grade_place(Roster("b", replace_all(form, "malloc", "5")), {"", "Lab"}),
                      Has("labs/5, quiz"));
    const std::string groups = "group_name,uid_list,qid,score_perc\nOwls,\"[\"\"a@x.edu\"\",\"\"b@x.edu\"\"]"
                               "\",malloc,%\nOwls,\"[\"\"a@x.edu\"\",\"\"b@x.edu\"\"]\",quiz,\n";
    check_filled(groups, from(Platform::prairielearn, "Owls"), "83.00");
    CHECK(Roster("b", groups).students()[1].key() == "b@x.edu");
}

TEST_CASE("a name counts only if one person has it") {
    const Lab lab;
    const People people(
        Roster(lab.write("roster.csv",
                         "name,email,sid\n\"Núñez, José\",jn@cs.example.edu,1\nWei Li,wl@example.edu,2\n"
                         "Li Wei,lw@example.edu,3\n김민수,km@example.edu,4\n"))
            .students());
    for (const char* name :
         {"Jose Nunez", "Ｊｏｓｅ Nunez", "nunezjose", "Jose\u0301_Nun\u0303ez", "JN@example.edu", "jn"})
        CHECK(people.find(name) == 0U);
    CHECK(people.find("\u1100\u1175\u11b7\u1106\u1175\u11ab\u1109\u116e") == 3U);
    for (const char* name : {"Wei Li", "José", "jn@elsewhere.example", ""})
        CHECK_FALSE(people.find(name));
    CHECK_FALSE(people.find(Person{"Jose Nunez", {"2"}}));
}

TEST_CASE("numbered logins and a total do not confuse a roster") {
    const Lab lab;
    const Roster roster(
        lab.write("roster.csv",
                  "login,name,a,year,b,c\nstudent1,Ann,x,2026,y,z\nstudent2,Bob,x,2026,y,z\nTotal,,,,,\n"));
    REQUIRE(roster.students().size() == 2);
    CHECK(roster.students()[1].key() == "student2");
}
