#include "emu/observe/footprint.h"

enum {
    WORD_BITS = 64,
    ALL_BITS = FOOTPRINT_WORDS * WORD_BITS,
    CROWDED_BITS = ALL_BITS / 16
};

static unsigned hash(uint64_t item)
{
    return (unsigned)((item * 0x9E3779B97F4A7C15U >> 40) % ALL_BITS);
}

/* With its opcode, since programs replace each other at one address. */
static unsigned code_bit(const struct machine *machine, const struct z80_step *step)
{
    uint64_t offset = (uint64_t)machine_offset(machine, step->pc);
    return hash((uint64_t)z80_peek(&machine->cpu, step->pc) << 24 | offset);
}

static unsigned data_bit(const struct machine *machine, uint16_t address)
{
    return hash((uint64_t)machine_offset(machine, address));
}

static void set(uint64_t *words, unsigned bit)
{
    words[bit / WORD_BITS] |= UINT64_C(1) << bit % WORD_BITS;
}

static bool is_set(const uint64_t *words, unsigned bit)
{
    return words[bit / WORD_BITS] >> bit % WORD_BITS & 1;
}

void footprint_add(struct footprint *footprint, const struct machine *machine,
                   const struct z80_step *step)
{
    set(footprint->code, code_bit(machine, step));
    for (unsigned i = 0; i < step->read_count; i++)
        set(footprint->data, data_bit(machine, step->reads[i]));
}

bool footprint_has(const struct footprint *footprint, const struct machine *machine,
                   const struct z80_step *step)
{
    bool has = is_set(footprint->code, code_bit(machine, step));
    for (unsigned i = 0; i < step->read_count; i++)
        has &= is_set(footprint->data, data_bit(machine, step->reads[i]));
    return has;
}

void footprint_merge(struct footprint *into, const struct footprint *from)
{
    for (size_t i = 0; i < FOOTPRINT_WORDS; i++) {
        into->code[i] |= from->code[i];
        into->data[i] |= from->data[i];
    }
}

bool footprint_code_within(const struct footprint *part, const struct footprint *whole)
{
    for (size_t i = 0; i < FOOTPRINT_WORDS; i++)
        if (part->code[i] & ~whole->code[i])
            return false;
    return true;
}

bool footprint_is_crowded(const struct footprint *footprint)
{
    int bits = 0;
    for (size_t i = 0; i < FOOTPRINT_WORDS; i++)
        bits += __builtin_popcountll(footprint->code[i]) + __builtin_popcountll(footprint->data[i]);
    return bits > CROWDED_BITS;
}
