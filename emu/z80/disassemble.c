/*
 * An opcode's bit fields pick a pattern, in which these stand for operands:
 *   %y %z  the register in that field    %p %q  its pair, with SP or with AF
 *   %h     HL, IX or IY                  %c %k  a condition, of eight or of four
 *   %b %w  a byte or a word that follows %j     a relative address
 *   %a %s  an operation, or a shift      %n %t  a bit number, or a restart address
 *   %m     (HL), (IX+d) or (IY+d)
 */
#include "emu/z80/disassemble.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MEMORY = 6
};

struct decoder {
    const uint8_t *code;
    unsigned length;
    uint16_t address;
    const char *hl;
    unsigned x, y, z;
    bool uses_memory; /* so that H and L are themselves, whatever the prefix */
    bool has_displacement;
    int8_t displacement;
    char *text;
};

static const char *const first_quarter[8][8] = {
    {"nop", "ex af,af'", "djnz %j", "jr %j", "jr %k,%j", "jr %k,%j", "jr %k,%j", "jr %k,%j"},
    {"ld %p,%w", "add %h,%p"},
    {"ld (bc),a", "ld a,(bc)", "ld (de),a", "ld a,(de)", "ld (%w),%h", "ld %h,(%w)", "ld (%w),a",
     "ld a,(%w)"},
    {"inc %p", "dec %p"},
    {"inc %y"},
    {"dec %y"},
    {"ld %y,%b"},
    {"rlca", "rrca", "rla", "rra", "daa", "cpl", "scf", "ccf"},
};

static const char *const last_quarter[8][8] = {
    {"ret %c"},     {"pop %q", "ret", "pop %q", "exx", "pop %q", "jp (%h)", "pop %q", "ld sp,%h"},
    {"jp %c,%w"},   {"jp %w", "", "out (%b),a", "in a,(%b)", "ex (sp),%h", "ex de,hl", "di", "ei"},
    {"call %c,%w"}, {"push %q", "call %w"},
    {"%a%b"},       {"rst %t"},
};

static const char *const extended_quarter[8][8] = {
    {"in %y,(c)", [MEMORY] = "in f,(c)"},
    {"out (c),%y", [MEMORY] = "out (c),0"},
    {"sbc hl,%p", "adc hl,%p"},
    {"ld (%w),%p", "ld %p,(%w)"},
    {"neg"},
    {"retn", "reti", "retn", "retn", "retn", "retn", "retn", "retn"},
    {"im 0", "im 0", "im 1", "im 2", "im 0", "im 0", "im 1", "im 2"},
    {"ld i,a", "ld r,a", "ld a,i", "ld a,r", "rrd", "rld", "nop", "nop"},
};

static const char *const block_instructions[4][4] = {
    {"ldi", "ldd", "ldir", "lddr"},
    {"cpi", "cpd", "cpir", "cpdr"},
    {"ini", "ind", "inir", "indr"},
    {"outi", "outd", "otir", "otdr"},
};

/* A column that gives only one or two patterns repeats them. */
static const char *pick(const char *const column[8], unsigned y)
{
    return column[y] ? column[y] : column[y % 2] ? column[y % 2] : column[0];
}

static uint8_t next_byte(struct decoder *decoder)
{
    return decoder->code[decoder->length++];
}

static void next_opcode(struct decoder *decoder)
{
    unsigned opcode = next_byte(decoder);
    decoder->x = opcode / 64;
    decoder->y = opcode / 8 % 8;
    decoder->z = opcode % 8;
}

__attribute__((format(printf, 2, 3))) static void append(struct decoder *decoder,
                                                         const char *format, ...)
{
    size_t used = strlen(decoder->text);
    va_list values;
    va_start(values, format);
    vsnprintf(decoder->text + used, Z80_TEXT_SIZE - used, format, values);
    va_end(values);
}

static bool is_indexed(const struct decoder *decoder)
{
    return decoder->hl[0] == 'i';
}

static void append_register(struct decoder *decoder, unsigned reg)
{
    if (reg == MEMORY && is_indexed(decoder)) {
        if (!decoder->has_displacement)
            decoder->displacement = (int8_t)next_byte(decoder);
        append(decoder, "(%s%c$%02X)", decoder->hl, decoder->displacement < 0 ? '-' : '+',
               (unsigned)abs(decoder->displacement));
    } else if (reg == MEMORY) {
        append(decoder, "(hl)");
    } else {
        bool half = reg / 2 == 2 && is_indexed(decoder) && !decoder->uses_memory;
        append(decoder, "%s%c", half ? decoder->hl : "", "bcdehl a"[reg]);
    }
}

static void append_operand(struct decoder *decoder, char kind)
{
    static const char *const conditions[] = {"nz", "z", "nc", "c", "po", "pe", "p", "m"};
    static const char *const arithmetic[] = {"add a,", "adc a,", "sub ", "sbc a,",
                                             "and ",   "xor ",   "or ",  "cp "};
    static const char *const shifts[] = {"rlc", "rrc", "rl", "rr", "sla", "sra", "sll", "srl"};
    const char *const pairs[] = {"bc", "de", decoder->hl, kind == 'p' ? "sp" : "af"};
    unsigned y = decoder->y;
    int value;
    switch (kind) {
    case 'y':
    case 'z':
    case 'm':
        append_register(decoder, kind == 'y' ? y : kind == 'z' ? decoder->z : MEMORY);
        break;
    case 'p':
    case 'q':
    case 'h':
        append(decoder, "%s", pairs[kind == 'h' ? 2 : y / 2]);
        break;
    case 'c':
    case 'k':
        append(decoder, "%s", conditions[kind == 'c' ? y : y % 4]);
        break;
    case 'a':
    case 's':
        append(decoder, "%s", (kind == 'a' ? arithmetic : shifts)[y]);
        break;
    case 'n':
        append(decoder, "%u", y);
        break;
    case 'b':
    case 't':
        append(decoder, "$%02X", kind == 'b' ? next_byte(decoder) : y * 8);
        break;
    case 'w':
        value = next_byte(decoder);
        append(decoder, "$%04X", (unsigned)(value | next_byte(decoder) << 8));
        break;
    default:
        value = (next_byte(decoder) ^ 0x80) - 0x80;
        append(decoder, "$%04X", (uint16_t)(decoder->address + (int)decoder->length + value));
    }
}

static const char *bits_pattern(struct decoder *decoder)
{
    static const char *const plain[] = {"%s %z", "bit %n,%z", "res %n,%z", "set %n,%z"};
    static const char *const copying[] = {"%s %m,%z", "bit %n,%m", "res %n,%m,%z", "set %n,%m,%z"};
    if (is_indexed(decoder)) {
        decoder->displacement = (int8_t)next_byte(decoder);
        decoder->has_displacement = decoder->uses_memory = true;
    }
    next_opcode(decoder);
    return (is_indexed(decoder) && decoder->z != MEMORY ? copying : plain)[decoder->x];
}

static const char *extended_pattern(struct decoder *decoder)
{
    next_opcode(decoder);
    if (decoder->x == 1)
        return pick(extended_quarter[decoder->z], decoder->y);
    if (decoder->x == 2 && decoder->y >= 4 && decoder->z < 4)
        return block_instructions[decoder->z][decoder->y - 4];
    return "nop";
}

static const char *pattern(struct decoder *decoder)
{
    const uint8_t *code = decoder->code;
    if (code[0] == 0xDD || code[0] == 0xFD) {
        decoder->hl = next_byte(decoder) == 0xDD ? "ix" : "iy";
        if (code[1] == 0xDD || code[1] == 0xFD || code[1] == 0xED)
            return "nop";
    }
    uint8_t opcode = code[decoder->length];
    next_opcode(decoder);
    if (opcode == 0xCB)
        return bits_pattern(decoder);
    if (opcode == 0xED)
        return extended_pattern(decoder);
    if (decoder->x == 1) {
        decoder->uses_memory = decoder->y == MEMORY || decoder->z == MEMORY;
        return opcode == 0x76 ? "halt" : "ld %y,%z";
    }
    if (decoder->x == 2)
        return "%a%z";
    return pick((decoder->x == 0 ? first_quarter : last_quarter)[decoder->z], decoder->y);
}

unsigned z80_disassemble(const uint8_t code[Z80_LONGEST_INSTRUCTION], uint16_t address,
                         char text[Z80_TEXT_SIZE])
{
    struct decoder decoder = {.code = code, .address = address, .hl = "hl", .text = text};
    text[0] = '\0';
    for (const char *next = pattern(&decoder); *next; next++) {
        if (*next == '%')
            append_operand(&decoder, *++next);
        else
            append(&decoder, "%c", *next);
    }
    return decoder.length;
}
