#include "mdriver/testing/lab.hpp"
#include "mdriver/trace/reader.hpp"

#include <csignal>
#include <set>

using namespace mdriver;
using namespace mdriver::testing;

namespace {

/// Each block's requests, as in "a100 r200 f", for blocks that start with a size from `least` to `most`.
std::multiset<std::string> lives(const Lab& lab, const std::string& file, std::uint64_t least,
                                 std::uint64_t most) {
    CHECK(lab.mdriver("trace check " + file).out == file + ": valid\n");
    std::map<std::uint32_t, std::string> by_id;
    for (const Request& request : read_trace(lab.path() / file, HeaderStyle::heap_first).requests) {
        if (request.verb == Verb::malloc && request.size >= least && request.size <= most)
            by_id[request.id] = "a" + std::to_string(request.size);
        else if (by_id.contains(request.id))
            by_id[request.id] += request.verb == Verb::free ? " f" : " r" + std::to_string(request.size);
    }
    std::multiset<std::string> all;
    for (const auto& [id, life] : by_id)
        all.insert(life);
    return all;
}

void compile(const Lab& lab, const std::string& body, const std::string& flags = "") {
    lab.write("p.cpp", "#include <malloc.h>\n#include <mcheck.h>\n#include <pthread.h>\n#include "
                       "<stdlib.h>\n#include <sys/wait.h>\n#include <unistd.h>\n" +
                           body);
    const Outcome outcome = lab.shell("g++ -O0 -w -fno-builtin -pthread p.cpp -o p " + flags);
    INFO(outcome.err);
    REQUIRE(outcome.code == 0);
}

const std::string known_calls = R"(int main() { mtrace();
    void* p = malloc(10001); void* q = calloc(2, 5001); p = realloc(p, 20000); free(q); free(0); free(p);
    realloc(realloc(0, 10003), 0); free(aligned_alloc(64, 10048)); delete[] new char[10005]; malloc(10006); })";

} // namespace

TEST_CASE("a recording of several threads matches their calls") {
    const Lab lab;
    compile(lab, R"(void* shared[64];
void* work(void* number) {
    for (long i = 0; i < 3000; i++) {
        const long size = 10000 + 3000 * (long)number + i;
        void* p = 0;
        switch (i % 6) {
        case 0: p = malloc(size); break;
        case 1: p = calloc(size, 1); break;
        case 2: p = reallocarray(0, size, 1); break;
        case 3: posix_memalign(&p, 64, size); break;
        case 4: p = memalign(32, size); break;
        case 5: delete[] new char[size]; continue;
        }
        free(__atomic_exchange_n(&shared[i % 64], realloc(p, 2 * size), __ATOMIC_SEQ_CST));
    }
    return 0;
}
int main() {
    pthread_t threads[4];
    for (long t = 0; t < 4; t++) pthread_create(&threads[t], 0, work, (void*)t);
    for (pthread_t t : threads) pthread_join(t, 0);
    for (void* p : shared) free(p);
})");
    REQUIRE(lab.mdriver("trace record -o t.rep -- ./p").code == 0);
    std::multiset<std::string> expected;
    for (int size = 10'000; size < 22'000; ++size)
        expected.insert("a" + std::to_string(size) +
                        ((size - 10'000) % 6 == 5 ? "" : " r" + std::to_string(2 * size)) + " f");
    CHECK((lives(lab, "t.rep", 10'000, 21'999) == expected));
}

TEST_CASE("a recording follows fork and exec and outlives a crash") {
    const Lab lab;
    compile(lab, R"(int main(int count, char** arguments) {
    if (count > 1) { malloc(10003); return 0; }
    void* p = malloc(10001);
    if (fork() == 0) { free(p); free(malloc(10002)); execl("./p", "p", "again", 0); }
    wait(0); realloc(p, 10004); abort(); })");
    CHECK(lab.mdriver("trace record -o t.rep -- ./p").code == 128 + SIGABRT);
    CHECK(lives(lab, "t.rep", 10'000, 10'010) ==
          std::multiset<std::string>{"a10001 r10004", "a10002 f", "a10003"});
}

TEST_CASE("a recorded program keeps its input and output and exit code") {
    const Lab lab;
    const Outcome outcome = lab.shell(
        "echo hello | mdriver trace record -o t.rep --max-requests 5 --free-all -- sh -c 'cat; exit 7' -v 2");
    CHECK(outcome.code == 7);
    CHECK(outcome.out == "hello\n");
    CHECK_THAT(lab.mdriver("trace stats t.rep").out, Has("0 never freed"));
    compile(lab, "int main() {}", "-static");
    CHECK_THAT(lab.mdriver("trace record -o t.rep -- ./p").err, Has("linked statically"));
    CHECK_THAT(lab.shell("chmod u+s p; mdriver trace record -o t.rep -- ./p").err, Has("setuid"));
}

TEST_CASE("the real tools' logs import as the calls that were made") {
    const Lab lab;
    compile(lab, known_calls);
    const std::multiset<std::string> calls{"a10001 r20000 f", "a10002 f", "a10003 f",
                                           "a10048 f",        "a10005 f", "a10006"};
    for (const char* tool : {"MALLOC_TRACE=log LD_PRELOAD=libc_malloc_debug.so.0 ./p",
                             "valgrind --trace-malloc=yes ./p 2>log"}) {
        INFO(tool);
        REQUIRE(lab.shell(std::string(tool) + "; mdriver trace import log -o t.rep").code == 0);
        CHECK(lives(lab, "t.rep", 10'000, 10'100) == calls);
    }
    // heaptrack writes a realloc as a free and a malloc.
    REQUIRE(lab.shell("heaptrack --raw -o heap ./p; mdriver trace import heap.raw.* -o t.rep").code == 0);
    const auto found = lives(lab, "t.rep", 10'000, 20'000);
    for (const char* life : {"a10001 f", "a20000 f", "a10002 f", "a10005 f", "a10006"})
        CHECK(found.count(life) == 1);
}

TEST_CASE("a damaged log imports what is consistent or names its bad line") {
    const Lab lab;
    lab.write("log", "= Start\n@ a b:[0x1] - 0x50\n+ 0x10 0x8\n+ 0x10 0x9\n@ x + 0x");
    const Outcome outcome = lab.mdriver("trace import log");
    CHECK_THAT(outcome.out, Has("a 0 8\nf 0\na 1 9\n"));
    CHECK_THAT(outcome.err, Has("Dropped 2 unmatched events, and supplied 1 lost free"));
    lab.write("log", "= Start\n+ 0x10 lots\n");
    CHECK_THAT(lab.mdriver("trace import log").err, Has("log:2: 'lots' is not a number"));
    lab.write("s.script", "# a comment\na 5 10\nr 5 20\nf 5");
    CHECK_THAT(lab.mdriver("trace import s.script --edition 2016").out,
               Has("1\n1\n3\n20\na 0 10\nr 0 20\nf 0\n"));
}

TEST_CASE("every version of valgrind's lines gives the same calls") {
    const Lab lab;
    const auto imported = [&](const std::string& prefix, const Strings& lines) {
        lab.write("log", prefix + join(lines, "\n" + prefix) + "\n");
        const std::string trace = lab.mdriver("trace import log").out;
        return trace.substr(std::min(trace.find("a 0"), trace.size()));
    };
    const std::string calls = "a 0 100\na 1 128\na 2 48\nr 0 150\nf 0\nf 1\nf 2\n";
    CHECK(imported("--7-- ", {"memalign(al 64, size 100) = 0x100", "memalign(al 64, size 128) = 0x200",
                              "_ZnwmSt11align_val_t(size 48, al 64) = 0x300", "realloc(0x100,150) = 0x400",
                              "realloc(0x400,0)free(0x400)", " = 0", "free(0x200)", "_ZdlPv(0x300)"}) ==
          calls);
    CHECK(imported("--00:00:00:00.679 7-- ",
                   {"posix_memalign(al 64, size 100)", " = 0x100", "aligned_alloc(al 64, size 128) = 0x200",
                    "_ZnwmSt11align_val_t(size 48, al 64) = 0x300", "reallocarray(0x100,30,5) = 0x400",
                    " = 0x400", "realloc(0x400,0)realloc() with size 0", " = 0x0", "free(0x200)",
                    "_ZdlPv(0x300)"}) == calls);
    CHECK(imported("--7-- ", {"posix_memalign(0x1FFF0, 64, 100) = 0x100", "aligned_alloc(64, 128) = 0x200",
                              "_ZnwmSt11align_val_t(48, 64) = 0x300", "reallocarray(0x100,30,5) = 0x400",
                              " = 0x400", "free_sized(0x400, 150)", "free_aligned_sized(0x200, 64, 128)",
                              "_ZdlPvmSt11align_val_t(0x300, 48, 64)"}) == calls);
}
