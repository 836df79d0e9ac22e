#include "emu/observe/debug/registers.h"

#include <strings.h>

/* These follow enum z80_pair. */
enum {
    AF = Z80_PAIRS,
    IR,
    PC,
    ALT_AF,
    ALT_BC,
    ALT_DE,
    ALT_HL
};

// clang-format off
#define PAIR(name, high, low, word) {name, word, 0, 16}, {high, word, 8, 8}, {low, word, 0, 8}

static const struct z80_register registers[] = {
    PAIR("AF", "A", "F", AF),         PAIR("AF'", "A'", "F'", ALT_AF),
    PAIR("BC", "B", "C", Z80_BC),     PAIR("BC'", "B'", "C'", ALT_BC),
    PAIR("DE", "D", "E", Z80_DE),     PAIR("DE'", "D'", "E'", ALT_DE),
    PAIR("HL", "H", "L", Z80_HL),     PAIR("HL'", "H'", "L'", ALT_HL),
    PAIR("IX", "IXH", "IXL", Z80_IX), PAIR("IY", "IYH", "IYL", Z80_IY),
    {"SP", Z80_SP, 0, 16}, {"PC", PC, 0, 16}, {"I", IR, 8, 8}, {"R", IR, 0, 8},
};
// clang-format on

const struct z80_register *z80_register_named(const char *name)
{
    for (size_t i = 0; i < sizeof registers / sizeof *registers; i++)
        if (strcasecmp(name, registers[i].name) == 0)
            return &registers[i];
    return NULL;
}

static uint16_t get_word(const struct z80 *cpu, unsigned word)
{
    const struct z80_registers *regs = &cpu->regs;
    const uint16_t others[] = {(uint16_t)(regs->a << 8 | regs->f),
                               (uint16_t)(regs->i << 8 | cpu->r),
                               regs->pc,
                               regs->alt_af,
                               regs->alt_bc,
                               regs->alt_de,
                               regs->alt_hl};
    return word < Z80_PAIRS ? regs->pair[word] : others[word - AF];
}

static void set_word(struct z80 *cpu, unsigned word, uint16_t value)
{
    struct z80_registers *regs = &cpu->regs;
    uint16_t *const others[] = {&regs->pc, &regs->alt_af, &regs->alt_bc, &regs->alt_de,
                                &regs->alt_hl};
    if (word < Z80_PAIRS) {
        regs->pair[word] = value;
    } else if (word >= PC) {
        *others[word - PC] = value;
    } else {
        *(word == AF ? &regs->a : &regs->i) = (uint8_t)(value >> 8);
        *(word == AF ? &regs->f : &cpu->r) = (uint8_t)value;
    }
}

static unsigned mask_of(const struct z80_register *reg)
{
    return ((1U << reg->bits) - 1) << reg->shift;
}

uint16_t z80_register_get(const struct z80 *cpu, const struct z80_register *reg)
{
    return (uint16_t)((get_word(cpu, reg->word) & mask_of(reg)) >> reg->shift);
}

void z80_register_set(struct z80 *cpu, const struct z80_register *reg, uint16_t value)
{
    unsigned kept = get_word(cpu, reg->word) & ~mask_of(reg);
    set_word(cpu, reg->word, (uint16_t)(kept | (unsigned)value << reg->shift));
    if (reg->word == PC)
        cpu->halted = false;
}
