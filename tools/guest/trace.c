#include "tools/guest/trace.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    LINE_SIZE = 80
};

static const char *format_instruction(char line[LINE_SIZE], uint16_t address, const uint8_t *code)
{
    char text[Z80_TEXT_SIZE], bytes[3 * Z80_LONGEST_INSTRUCTION + 1] = "";
    size_t length = z80_disassemble(code, address, text);
    for (size_t i = 0; i < length; i++)
        snprintf(bytes + 3 * i, sizeof bytes - 3 * i, "%02X ", code[i]);
    snprintf(line, LINE_SIZE, "%04X  %-12s %s", address, bytes, text);
    return line;
}

static const char *format_registers(char line[LINE_SIZE], const struct z80_registers *regs)
{
    snprintf(line, LINE_SIZE, "AF=%02X%02X BC=%04X DE=%04X HL=%04X IX=%04X IY=%04X SP=%04X",
             regs->a, regs->f, regs->bc, regs->de, regs->hl, regs->ix, regs->iy, regs->sp);
    return line;
}

void trace_instruction(void *context, const struct z80 *cpu)
{
    (void)context;
    uint8_t code[Z80_LONGEST_INSTRUCTION];
    char instruction[LINE_SIZE], registers[LINE_SIZE];
    z80_peek_bytes(cpu, cpu->regs.pc, code, sizeof code);
    fprintf(stderr, "cpu: %-38s %s T=%" PRIu64 "\n",
            format_instruction(instruction, cpu->regs.pc, code),
            format_registers(registers, &cpu->regs), cpu->tstates);
}

void trace_port(void *context, bool out, uint16_t port, uint8_t value)
{
    (void)context;
    fprintf(stderr, "port: %s %02X %02X\n", out ? "out" : "in ", port & 0xFFU, value);
}

void trace_trail(const struct trail *trail)
{
    char line[LINE_SIZE];
    const struct z80_registers *regs = &trail->regs;
    fprintf(stderr, "  PC=%04X %s I=%02X IM %u, interrupts %s\n", regs->pc,
            format_registers(line, regs), regs->i, regs->im, regs->iff1 ? "on" : "off");
    if (trail->count)
        fputs("  The last instructions were:\n", stderr);
    for (const struct trail_entry *entry = trail->entries; entry < trail->entries + trail->count;
         entry++) {
        fprintf(stderr, "    %s", format_instruction(line, entry->address, entry->code));
        if (entry->times > 1)
            fprintf(stderr, "   (%" PRIu32 " times)", entry->times);
        putc('\n', stderr);
    }
}
