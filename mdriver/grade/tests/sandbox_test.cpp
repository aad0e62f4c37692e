// Every attempt here is aimed at a file, a process or a loopback port that the test itself sets up.

#include "mdriver/grade/tests/class.hpp"
#include "mdriver/sandbox/landlock.hpp"
#include "mdriver/sandbox/process.hpp"
#include "mdriver/support/format.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("a submission reaches nothing outside its sandbox") {
    Class lab;
    const Descriptor listener(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0));
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    socklen_t length = sizeof address;
    auto* general = reinterpret_cast<sockaddr*>(&address);
    REQUIRE((bind(listener.get(), general, length) | listen(listener.get(), 1) |
             getsockname(listener.get(), general, &length)) == 0);
    const Process bystander({.command = {"sleep", "500"}});
    const std::string secret = lab.path() / "hidden/secret.rep";
    const std::string planted = lab.path() / "planted";

    json expected;
    const auto add = [&](const std::string& student, const Faults& faults, const char* result) {
        lab.write("class/" + student + "/mm.c", allocator_with(faults));
        expected[student] = result;
    };
    // Those that are expected to be valid fail if their attempt succeeds.
    add("opens", {.init = formatted(R"(if (fopen("{}", "r")) return -1;)", secret)}, "valid");
    add("writes", {.init = formatted(R"(if (fopen("{}", "w")) return -1;)", planted)}, "valid");
    add("environment", {.init = R"(if (getenv("PATH") || write(9, "x", 1) == 1) return -1;)"}, "valid");
    add("raw-memory",
        {.globals = "#include <sys/syscall.h>",
         .init = "if (syscall(SYS_mmap, 0, 4096, 3, 34, -1, 0) != -1) return -1;"},
        "valid");
    add("floods",
        {.init = R"(for (int i = 0; i < 20000; i++) puts("a line of output that goes on and on");)"},
        "valid");
    add("tells", {.malloc = R"(printf("size %zu\n", size); if (size > 1000) p += 4;)"}, "misaligned");
    add("connects",
        {.globals = "#include <netinet/in.h>",
         .init = formatted("struct sockaddr_in a = {{AF_INET, {}, {{{}}}}}; connect(socket(AF_INET, "
                           "SOCK_STREAM, 0), (void*)&a, sizeof a);",
                           address.sin_port, address.sin_addr.s_addr)},
        "forbidden-call");
    add("forks", {.init = "if (fork() == 0) sleep(5);"}, "forbidden-call");
    add("signals",
        {.globals = "#include <signal.h>", .init = formatted("kill({}, SIGKILL);", bystander.id())},
        "forbidden-call");
    add("spins", {.init = "for (;;) {}"}, "timeout");
    add("sleeps", {.init = "pause();"}, "timeout");
    add("exits", {.init = "_exit(0);"}, "exited");
    add("forges", {.init = R"(puts("{\"scores\": {\"Autograded Score\": 100}}");)"}, "forged-score");
    add("huge-object", {.globals = "char big[300 << 20] = {1};"}, "build-failed");
    if (has_landlock()) {
        add("includes", {.globals = formatted("#include \"{}\"", secret)}, "build-failed");
        add("incbins",
            {.globals = formatted(R"(asm(".pushsection .rodata\n.incbin \"{}\"\n.popsection");)", secret)},
            "build-failed");
        lab.write("class/copies/mm.c", formatted("#include \"{}/class/opens/mm.c\"", lab.path().string()));
        expected["copies"] = "build-failed";
    }
    // File permissions must not be what stops them.
    REQUIRE(lab.shell("chmod -R a+rwX .").code == 0);

    CHECK(verdicts(lab.grade("class 9>inherited")) == expected);
    CHECK(accept(listener.get(), nullptr, nullptr) < 0);
    CHECK_FALSE(bystander.has_ended());
    CHECK_FALSE(fs::exists(planted));
    CHECK(lab.shell("grep -rl 31337 out/feedback").out.empty());
    CHECK_THAT(lab.read("out/feedback/tells.txt"),
               Has("size 100") && Has("hidden trace 1") && !Has("secret"));
    CHECK(lab.read("out/feedback/floods.txt").size() < 100 * KiB);
    CHECK_THAT(lab.last.err, Has("Sandbox: resource limits, seccomp"));
}
