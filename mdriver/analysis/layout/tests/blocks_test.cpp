#include "mdriver/sandbox/command.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/testing/samples.hpp"

using namespace mdriver;
using namespace mdriver::testing;

namespace {

constexpr std::string_view two_holes = "a 0 100\na 1 100\na 2 100\na 3 100\na 4 100\nf 1\nf 3\n";

std::string blocks_of(const std::string& source, const std::string& flags,
                      std::string_view trace = two_holes) {
    const Lab lab;
    lab.write("mm.c", source);
    lab.write("t.rep", trace);
    const Outcome outcome = lab.mdriver("blocks mm.c -f t.rep " + flags);
    INFO(outcome.err);
    CHECK(outcome.code == 0);
    return outcome.out;
}

/// No used bit and no footer: one list in address order, as in Kernighan and Ritchie's book.
const std::string list_only = R"(#include <string.h>
#include "memlib.h"
#include "mm.h"
typedef struct node { struct node* next; size_t size; } node;
static node* first;
int mm_init(void) { first = NULL; return 0; }
void mm_free(void* p) {
    node* block = (node*)p - 1;
    node** link = &first;
    while (*link != NULL && *link < block) link = &(*link)->next;
    block->next = *link;
    *link = block;
}
void* mm_malloc(size_t size) {
    size = (size + sizeof(node) + 15) / 16 * 16;
    node** link = &first;
    while (*link != NULL && (*link)->size < size) link = &(*link)->next;
    node* block = *link;
    if (block != NULL) *link = block->next;
    else (block = mem_sbrk(size))->size = size;
    return block + 1;
}
void* mm_realloc(void* p, size_t size) { return NULL; }
)";

} // namespace

TEST_CASE("blocks shows a student's blocks as it shows the same design built in") {
    const Lab lab;
    lab.write("t.rep", two_holes);
    const std::string built_in = lab.mdriver("blocks explicit -f t.rep --line 7").out;
    REQUIRE_THAT(built_in, Has("124        112  free"));
    for (const std::string bits : {"32", "64"}) {
        const std::string text = blocks_of(explicit_allocator(), "--line 7 --bits " + bits);
        CHECK(text.substr(0, built_in.size()) == built_in);
        CHECK_THAT(text, Has("Free list from `first_free`: 348, 124, 572\n") && Has("as offsets"));
    }
}

TEST_CASE("the layout of each design is learned at both widths") {
    for (const std::string bits : {"32", "64"}) {
        INFO(bits);
        const std::string flags = "--line 7 --bits " + bits;
        CHECK_THAT(blocks_of(design("next_fit"), flags),
                   Has("a header of 4 bytes; a footer on every block; no links"));
        CHECK_THAT(blocks_of(design("segregated"), flags),
                   Has("2 links in a free block, as pointers") && Has("Free list from offset"));
        CHECK_THAT(
            blocks_of(design("previous_bit"), flags),
            Has("a header of 8 bytes, whose bit 1 is about the block before; a footer on free blocks") &&
                Has("Free list from `ring`: 568, 120, 344\n"));
        CHECK_THAT(blocks_of(design("linked_header"), flags),
                   Has("a header of 12 bytes") &&
                       Has("Free list from offset 0 of the heap: 372, 132, 612\n"));
        CHECK_THAT(blocks_of(list_only, flags),
                   Has("with no used bit; no footer; 1 link") && Has("Free list from `first`"));
    }
}

TEST_CASE("blocks lists the payloads where it cannot learn the layout") {
    CHECK_THAT(blocks_of(allocator_with({}), "--line 7"),
               Has("could not be learned") && Has("payload of block 4") && !Has("payload of block 3"));
}

TEST_CASE("blocks goes as far as a broken allocator does") {
    const std::string source = with_mistake(design("next_fit"), "PUT(HDRP(rest), tag);", "");
    CHECK_THAT(blocks_of(source, "--line 1"),
               Has("used") && Has("unknown") && Has("cannot be followed past line 1"));
    const Lab lab;
    lab.write("mm.c", allocator_with({.free = "abort();"}));
    lab.write("t.rep", two_holes);
    const Outcome outcome = lab.mdriver("blocks -f t.rep --line 7");
    CHECK(outcome.code == 1);
    CHECK_THAT(outcome.err, Has("line 6: mm_free(block 1) called abort"));
}

TEST_CASE("Clang's traced build shows the same blocks") {
    if (find_program("clang").empty()) {
        WARN("there is no clang");
        return;
    }
    const Lab lab;
    lab.write("mm.c", design("previous_bit"));
    lab.write("t.rep", two_holes);
    for (const std::string bits : {"32", "64"}) {
        const std::string command = "mdriver blocks -f t.rep --line 7 --bits " + bits;
        CHECK(lab.shell("MDRIVER_CC=clang " + command).out == lab.shell(command).out);
    }
}
