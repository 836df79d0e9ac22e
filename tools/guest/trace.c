#include "tools/guest/trace.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINE_SIZE = 80,
    PAGE_ZERO_END = 0x100
};

struct listing {
    unsigned length;
    char line[LINE_SIZE]; /* the address, the bytes and the mnemonic */
    /* Each of these is empty, or starts with a space. */
    char place[TRACE_PLACE_SIZE];
    char operand[TRACE_PLACE_SIZE];
};

static void name_place(const struct symbols *symbols, uint16_t address, char *text, size_t size)
{
    unsigned offset;
    const char *name = symbols_locate(symbols, address, &offset);
    text[0] = '\0';
    if (name && offset)
        snprintf(text, size, " <%s+%X>", name, offset);
    else if (name)
        snprintf(text, size, " <%s>", name);
}

const char *trace_place(const struct symbols *symbols, uint16_t address,
                        char text[TRACE_PLACE_SIZE])
{
    size_t used = (size_t)snprintf(text, TRACE_PLACE_SIZE, "%04X", address);
    name_place(symbols, address, text + used, TRACE_PLACE_SIZE - used);
    return text;
}

/*
 * The name of an instruction's 16-bit operand. A small one is taken for a count, unless it jumps.
 */
static const char *operand_name(const char *mnemonic, const struct symbols *symbols)
{
    const char *number = strchr(mnemonic, '$');
    if (!number || strspn(number + 1, "0123456789ABCDEF") != 4)
        return NULL;
    uint16_t value = (uint16_t)strtoul(number + 1, NULL, 16);
    bool is_count = value < PAGE_ZERO_END && strncmp(mnemonic, "ld", 2) == 0 && number[-1] != '(';
    return is_count ? NULL : symbols_name(symbols, value);
}

static void make_listing(struct listing *listing, uint16_t address, const uint8_t *code,
                         const struct symbols *symbols)
{
    char mnemonic[Z80_TEXT_SIZE], bytes[3 * Z80_LONGEST_INSTRUCTION + 1] = "";
    listing->length = z80_disassemble(code, address, mnemonic);
    for (size_t i = 0; i < listing->length; i++)
        snprintf(bytes + 3 * i, sizeof bytes - 3 * i, "%02X ", code[i]);
    snprintf(listing->line, LINE_SIZE, "%04X  %-12s %s", address, bytes, mnemonic);
    name_place(symbols, address, listing->place, sizeof listing->place);
    const char *name = operand_name(mnemonic, symbols);
    listing->operand[0] = '\0';
    if (name)
        snprintf(listing->operand, sizeof listing->operand, " ; %s", name);
}

static void list_memory(struct listing *listing, const struct z80 *cpu, uint16_t address,
                        const struct symbols *symbols)
{
    uint8_t code[Z80_LONGEST_INSTRUCTION];
    z80_peek_bytes(cpu, address, code, sizeof code);
    make_listing(listing, address, code, symbols);
}

/* The names stand in a column, but a line without any has no blanks at its end. */
static void print_listing(FILE *stream, const struct listing *listing)
{
    int width = *listing->place || *listing->operand ? 38 : 0;
    fprintf(stream, "%-*s%s%s\n", width, listing->line, listing->place, listing->operand);
}

static const char *format_pairs(char line[LINE_SIZE], const struct z80_registers *regs)
{
    snprintf(line, LINE_SIZE, "AF=%02X%02X BC=%04X DE=%04X HL=%04X IX=%04X IY=%04X SP=%04X",
             regs->a, regs->f, regs->bc, regs->de, regs->hl, regs->ix, regs->iy, regs->sp);
    return line;
}

static void print_main_registers(FILE *stream, const struct z80_registers *regs)
{
    char line[LINE_SIZE];
    fprintf(stream, "PC=%04X %s I=%02X IM %u, interrupts %s\n", regs->pc, format_pairs(line, regs),
            regs->i, regs->im, regs->iff1 ? "on" : "off");
}

void trace_instruction(const struct z80 *cpu, const struct symbols *symbols)
{
    struct listing listing;
    char registers[LINE_SIZE];
    list_memory(&listing, cpu, cpu->regs.pc, symbols);
    fprintf(stderr, "cpu: %-38s %s T=%" PRIu64 "%s%s\n", listing.line,
            format_pairs(registers, &cpu->regs), cpu->tstates, listing.place, listing.operand);
}

void trace_port(bool out, uint16_t port, uint8_t value)
{
    fprintf(stderr, "port: %s %02X %02X\n", out ? "out" : "in ", port & 0xFFU, value);
}

unsigned instruction_print(FILE *stream, const struct z80 *cpu, uint16_t address,
                           const struct symbols *symbols)
{
    struct listing listing;
    list_memory(&listing, cpu, address, symbols);
    print_listing(stream, &listing);
    return listing.length;
}

void registers_print(FILE *stream, const struct z80 *cpu)
{
    const struct z80_registers *regs = &cpu->regs;
    char flags[] = "SZ-H-PNC";
    for (unsigned i = 0; i < 8; i++)
        if (!(regs->f & 0x80U >> i))
            flags[i] = '-';
    print_main_registers(stream, regs);
    fprintf(stream, "AF'=%04X BC'=%04X DE'=%04X HL'=%04X R=%02X flags %s T=%" PRIu64 "%s\n",
            regs->alt_af, regs->alt_bc, regs->alt_de, regs->alt_hl, cpu->r, flags, cpu->tstates,
            cpu->halted ? ", halted" : "");
}

void trail_print(FILE *stream, const struct trail *trail, const struct symbols *symbols)
{
    char place[TRACE_PLACE_SIZE];
    if (trail->left_program && trail->count)
        fprintf(stream, "  Control left the program at %s, with:\n",
                trace_place(symbols, trail->last_address, place));
    fputs("  ", stream);
    print_main_registers(stream, &trail->regs);
    if (trail->count)
        fputs("  The last instructions were:\n", stream);
    for (unsigned i = 0; i < trail->count; i++) {
        const struct trail_entry *entry = &trail->entries[i];
        struct listing listing;
        make_listing(&listing, entry->address, entry->code, symbols);
        size_t used = strlen(listing.line);
        if (entry->times > 1)
            snprintf(listing.line + used, LINE_SIZE - used, "   (%" PRIu32 " times)", entry->times);
        fputs("    ", stream);
        print_listing(stream, &listing);
    }
}
