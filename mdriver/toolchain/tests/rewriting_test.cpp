#include "mdriver/support/errors.hpp"
#include "mdriver/testing/lab.hpp"
#include "mdriver/toolchain/assembly.hpp"
#include "mdriver/toolchain/emulator.hpp"
#include "mdriver/toolchain/meter.hpp"

#ifdef __x86_64__

using namespace mdriver;
using namespace mdriver::testing;

TEST_CASE("an instruction is read into its prefixes and operands") {
    const Assembly read =
        read_assembly("top: rep; bsfq -8(%RDI, %rax,4), %rdx # a comment\n.data\n.string \"a;#\"; .byte 1");
    CHECK(read.unreadable.empty());
    REQUIRE(read.items.size() == 5);
    const AssemblyItem& instruction = read.items[1];
    CHECK(instruction.name == "bsfq");
    CHECK(instruction.prefixes == Strings{"rep"});
    const Operand* access = instruction.heap_operand();
    REQUIRE(access != nullptr);
    CHECK(Strings{access->displacement, access->base, access->index} == Strings{"-8", "%rdi", "%rax"});
    CHECK_FALSE(read.items[4].is_in_code);
}

TEST_CASE("only an operand's registers say whether it may be in the heap") {
    const auto reaches = [](const std::string& text) {
        return read_assembly(text).items[0].heap_operand() != nullptr;
    };
    for (const char* text : {"movq $noprev, 8(%rdi)", "movq spare(%rax), %rdx", "movq ripe(,%rax,8), %rsp",
                             "vmovdqu %ymm0, (%r8)", "rep bsfq (%rax), %rax"})
        CHECK(reaches(text));
    for (const char* text : {"leaq 8(%rdi), %rax", "nopw 0(%rax,%rax)", "movq 8(%rsp,%rax), %rax",
                             "movq x(%rip), %rax", "fadd %st(1), %st", "movq %fs:(%rax), %rax"})
        CHECK_FALSE(reaches(text));
}

TEST_CASE("assembly that could hide work or reach the counters is named") {
    for (const char* text : {"incq %gs:0",
                             "incq % GS :0",
                             "gs; incq 0",
                             "gs incq 0",
                             "rdgsbase %rax",
                             "syscall",
                             "rdtsc",
                             ".byte 0x65",
                             ".data; .previous; .long 1",
                             ".section .rodata,\"ax\"",
                             ".section own; .byte 1",
                             ".p2align 4, 0x65",
                             ".irp x,gs",
                             ".macro m",
                             ".intel_syntax",
                             "jmp top+3",
                             "jmp 0x401000",
                             ".LVL9: jnz .LVL9",
                             ".set far, top+3",
                             "far = top+3",
                             "nop /* nop",
                             ".ident \"a\"; .byte 1",
                             "top : .byte 1",
                             "rep stos %al, (%rdi)",
                             "rex64; nop",
                             "{disp32} jmp top"}) {
        INFO(text);
        CHECK_FALSE(meter(text, 2).uncountable.empty());
    }
    for (const char* text :
         {"rep stosq", "rep; movsq (%rsi), %es:(%rdi)", "repnz scasb", "rep bsfq %rax, %rax",
          "lock addl $1, (%rdi)", "1: jnz 1b", "notrack jmp *%rax", "call memcpy@PLT", ".p2align 4,,10",
          ".section .rodata.str1.1,\"aMS\",@progbits,1; .string \"%gs /*\""}) {
        INFO(text);
        CHECK(meter(text, 2).uncountable.empty());
    }
}

TEST_CASE("the emulator refuses what it does not understand") {
    for (const char* text : {"repnz scasb", "cmpsb", "xlatb", "btq %rax, (%rdi)",
                             "vpgatherdd %ymm1, (%rdi,%ymm2,4), %ymm0", "std", ".byte 0x90"})
        CHECK_THROWS_AS(emulate(text, false), InstrumentError);
    CHECK_THAT(emulate("movb %ah, 3(%rsi)", false), Has("leaq 3(%rsi), %rdi") && Has("movb %ah, (%rsi)"));
}

TEST_CASE("generated programs compute the same in every kind of build") {
    const Lab lab;
    const Outcome outcome = lab.shell("MDRIVER=" + shell_word(MDRIVER_PROGRAM) + " " +
                                      shell_word(MDRIVER_SOURCE "/scripts/check-rewriters") + " 10 6");
    CHECK_THAT(outcome.out + outcome.err, Has("10 agreed, 0 refused"));
}

#endif
