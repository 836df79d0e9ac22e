#include "emu/z80/disassemble.h"
#include "emu/z80/z80.h"
#include "tests/harness/unit.h"

#include <string.h>

static void each_form_reads_as_zilog_wrote_it(void)
{
    static const struct {
        uint8_t code[Z80_LONGEST_INSTRUCTION];
        const char *text;
    } cases[] = {
        {{0x08}, "ex af,af'"},
        {{0x10, 0xFE}, "djnz $4420"},
        {{0x38, 0x10}, "jr c,$4432"},
        {{0x31, 0x34, 0x12}, "ld sp,$1234"},
        {{0x39}, "add hl,sp"},
        {{0x3B}, "dec sp"},
        {{0x36, 0x7F}, "ld (hl),$7F"},
        {{0x76}, "halt"},
        {{0x78}, "ld a,b"},
        {{0x9E}, "sbc a,(hl)"},
        {{0xF5}, "push af"},
        {{0xEA, 0x00, 0x80}, "jp pe,$8000"},
        {{0xCD, 0x20, 0x3E}, "call $3E20"},
        {{0xFE, 0x0D}, "cp $0D"},
        {{0xDF}, "rst $18"},
        {{0xDB, 0x80}, "in a,($80)"},
        {{0xCB, 0x37}, "sll a"},
        {{0xCB, 0x7E}, "bit 7,(hl)"},
        {{0xED, 0x70}, "in f,(c)"},
        {{0xED, 0x79}, "out (c),a"},
        {{0xED, 0x5B, 0xCF, 0x40}, "ld de,($40CF)"},
        {{0xED, 0x5E}, "im 2"},
        {{0xED, 0x4D}, "reti"},
        {{0xED, 0xB8}, "lddr"},
        {{0xED, 0xA3}, "outi"},
        {{0xED, 0x00}, "nop"},
        {{0xDD, 0x66, 0xFF}, "ld h,(ix-$01)"},
        {{0xFD, 0x65}, "ld iyh,iyl"},
        {{0xDD, 0x36, 0x05, 0x41}, "ld (ix+$05),$41"},
        {{0xFD, 0x29}, "add iy,iy"},
        {{0xDD, 0xEB}, "ex de,hl"},
        {{0xFD, 0xCB, 0x80, 0xC6}, "set 0,(iy-$80)"},
        {{0xDD, 0xCB, 0x01, 0x04}, "rlc (ix+$01),h"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[Z80_TEXT_SIZE];
        z80_disassemble(cases[i].code, 0x4420, text);
        CHECK(strcmp(text, cases[i].text) == 0, "%s, not %s", text, cases[i].text);
    }
}

static uint8_t port_in(void *context, uint16_t port)
{
    (void)context;
    return (uint8_t)port;
}

static void port_out(void *context, uint16_t port, uint8_t value)
{
    port_in(context, port ^ value);
}

static bool may_jump(const char *text)
{
    static const char *const jumps[] = {"jp",   "call", "ret",  "rst",  "ldir", "lddr",
                                        "cpir", "cpdr", "inir", "indr", "otir", "otdr"};
    for (size_t i = 0; i < COUNT_OF(jumps); i++)
        if (strncmp(text, jumps[i], strlen(jumps[i])) == 0)
            return true;
    return false;
}

static void every_length_is_what_the_cpu_fetches(void)
{
    static uint8_t ram[0x10000];
    for (unsigned first = 0; first < 0x100; first++) {
        for (unsigned second = 0; second < 0x100; second++) {
            const uint8_t code[] = {(uint8_t)first, (uint8_t)second, 0, 0};
            char text[Z80_TEXT_SIZE];
            unsigned length = z80_disassemble(code, 0x100, text);
            if (may_jump(text) ||
                (length == 2 && second != 0 && strchr("jd", text[0]) && strchr(text, '$')))
                continue;
            struct z80 cpu = {.bus = {.in = port_in, .out = port_out}, .regs.pc = 0x100};
            z80_map_ram(&cpu, ram);
            memcpy(ram + 0x100, code, sizeof code);
            z80_run(&cpu, 1);
            CHECK(cpu.regs.pc == 0x100 + length, "%02X %02X: %s", first, second, text);
        }
    }
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(each_form_reads_as_zilog_wrote_it),
        UNIT_TEST(every_length_is_what_the_cpu_fetches),
    };
    return unit_run(tests, COUNT_OF(tests));
}
