#include "mdriver/roster/gradebook.hpp"
#include "mdriver/roster/people.hpp"
#include "mdriver/testing/lab.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

Sender from(Platform platform, const std::string& name, const std::string& id = "") {
    return {name, platform, {{name, {name}, id}}};
}

/// Gives 41.5 of 50 to whoever the sender is.
std::string fill(const std::string& bytes, const Sender& sender, const std::string& column = "") {
    const Lab lab;
    const Gradebook book(lab.write("book.csv", bytes), column, "Malloc Lab");
    std::vector<std::optional<double>> scores(book.roster().students().size());
    for (const std::size_t person : People(book.roster().students()).owners_of(sender).people)
        scores[person] = 41.5;
    WrittenCells written;
    return book.fill(scores, 50, false, written).bytes;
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
