#include "emu/observe/debug/breakpoints.h"

#include "emu/z80/disassemble.h"

#include <string.h>

enum {
    LONGEST_INLINE_DATA = 256 /* that a routine may skip, after the call to it */
};

/* Marks */

static void set_marks(struct breakpoints *points, uint16_t address, unsigned marks)
{
    points->marked -= points->marks[address] != 0;
    points->marks[address] = (uint8_t)marks;
    points->marked += marks != 0;
}

void breakpoints_add(struct breakpoints *points, uint16_t address)
{
    set_marks(points, address, points->marks[address] | MARK_BREAK);
}

void breakpoints_watch(struct breakpoints *points, uint16_t address, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++, address++)
        set_marks(points, address,
                  points->marks[address] | MARK_WATCH | (i == 0 ? MARK_WATCH_START : 0U));
}

uint32_t breakpoints_watch_length(const struct breakpoints *points, uint16_t address)
{
    uint32_t length = 1;
    while ((points->marks[++address] & (MARK_WATCH | MARK_WATCH_START)) == MARK_WATCH)
        length++;
    return length;
}

bool breakpoints_delete(struct breakpoints *points, uint16_t address)
{
    const uint8_t *marks = points->marks;
    bool found = marks[address] != 0;
    set_marks(points, address, marks[address] & ~(unsigned)MARK_BREAK);
    if (!marks[address])
        return found;
    while (!(marks[address] & MARK_WATCH_START))
        address--;
    for (uint32_t left = breakpoints_watch_length(points, address); left > 0; left--, address++)
        set_marks(points, address, marks[address] & MARK_BREAK);
    return true;
}

void breakpoints_clear(struct breakpoints *points)
{
    memset(points->marks, 0, sizeof points->marks);
    points->marked = 0;
}

/* Going on */

static bool is_call(uint8_t opcode)
{
    return opcode == 0xCD || (opcode & 0xC7) == 0xC4 || (opcode & 0xC7) == 0xC7;
}

static bool is_return(uint8_t opcode)
{
    return opcode == 0xC9 || (opcode & 0xC7) == 0xC0 || opcode == 0xE9;
}

/* LDIR and its kind, which are run again for each byte. */
static bool repeats(const struct z80 *cpu, uint16_t address)
{
    return z80_peek(cpu, address) == 0xED &&
           (z80_peek(cpu, (uint16_t)(address + 1)) & 0xF4) == 0xB0;
}

void breakpoints_continue(struct breakpoints *points, const struct z80 *cpu)
{
    points->steps_left = 0;
    points->passing = points->enters_handlers = false;
    points->handler = (struct z80_handler){0};
    points->resuming = !cpu->halted && points->marks[cpu->regs.pc] & MARK_BREAK;
    points->resume_pc = cpu->regs.pc;
}

void breakpoints_step(struct breakpoints *points, const struct z80 *cpu, uint32_t count,
                      bool enter_handlers)
{
    breakpoints_continue(points, cpu);
    points->steps_left = count;
    points->enters_handlers = enter_handlers;
}

void breakpoints_next(struct breakpoints *points, const struct z80 *cpu)
{
    uint8_t code[Z80_LONGEST_INSTRUCTION];
    char text[Z80_TEXT_SIZE];
    uint16_t pc = cpu->regs.pc;
    z80_peek_bytes(cpu, pc, code, sizeof code);
    bool passes = is_call(code[0]) || repeats(cpu, pc);
    breakpoints_step(points, cpu, passes ? 0 : 1, false);
    points->passing = passes;
    points->return_pc = (uint16_t)(pc + z80_disassemble(code, pc, text));
    points->return_sp = cpu->regs.sp;
}

/* Checking */

static bool has_come_back(const struct breakpoints *points, const struct z80 *cpu,
                          const struct z80_step *step)
{
    uint16_t beyond = (uint16_t)(cpu->regs.pc - points->return_pc);
    if (beyond == 0) /* a recursive call passes here too, but deeper in the stack */
        return (int16_t)(cpu->regs.sp - points->return_sp) >= 0;
    return beyond < LONGEST_INLINE_DATA && cpu->regs.sp == points->return_sp &&
           is_return(z80_peek(cpu, step->pc));
}

static bool ends_stepping(struct breakpoints *points, const struct z80 *cpu,
                          const struct z80_step *step)
{
    if (step->kind == Z80_HALTED ||
        (!points->enters_handlers && z80_in_handler(&points->handler, cpu, step)))
        return false;
    return points->passing ? has_come_back(points, cpu, step) : --points->steps_left == 0;
}

/* Arriving again without having run the instruction, as after an interrupt, is not a new hit. */
static bool is_new_arrival(const struct breakpoints *points, const struct z80 *cpu,
                           const struct z80_step *step)
{
    uint16_t pc = cpu->regs.pc;
    return !cpu->halted && !(points->resuming && pc == points->resume_pc) &&
           !(step->pc == pc && repeats(cpu, pc));
}

static bool stop(struct breakpoints *points, enum stop_cause cause)
{
    points->cause = cause;
    return true;
}

bool breakpoints_check(struct breakpoints *points, const struct z80 *cpu,
                       const struct z80_step *step)
{
    for (unsigned i = 0; i < step->write_count; i++) {
        if (points->marks[step->writes[i].address] & MARK_WATCH) {
            points->writer = step->pc;
            points->write = step->writes[i];
            return stop(points, STOP_WATCH);
        }
    }
    if (points->resuming && step->kind == Z80_INSTRUCTION && step->pc == points->resume_pc)
        points->resuming = cpu->regs.pc == step->pc && repeats(cpu, step->pc);
    if (points->marks[cpu->regs.pc] & MARK_BREAK && is_new_arrival(points, cpu, step))
        return stop(points, STOP_BREAK);
    return (points->steps_left || points->passing) && ends_stepping(points, cpu, step) &&
           stop(points, STOP_STEP);
}
