#include "emu/observe/key_cells.h"

#include "emu/board.h"
#include "emu/chips/sio.h"

enum {
    HANDLER_STEPS = 2000 /* the most that a keyboard interrupt may take to come and go */
};

/* The cell's index, or `count` if there is none at that address. */
static unsigned find(const struct key_cells *cells, const struct machine *machine, uint16_t address)
{
    ptrdiff_t offset = machine_offset(machine, address);
    unsigned i = 0;
    while (i < cells->count && cells->offsets[i] != offset)
        i++;
    return i;
}

bool step_changed_variable(const struct z80 *cpu, const struct z80_step *step)
{
    bool pushed = step->write_count == 2 && step->writes[0].address == cpu->regs.sp;
    bool changed = false;
    for (unsigned i = 0; i < step->write_count; i++)
        changed |= step->writes[i].before != step->writes[i].after;
    return changed && !pushed;
}

static void add_changes(struct key_cells *cells, const struct machine *copy,
                        const struct z80_step *step)
{
    for (unsigned i = 0; i < step->write_count && cells->count < KEY_CELLS_MAX; i++) {
        const struct z80_write *write = &step->writes[i];
        if (write->before != write->after && find(cells, copy, write->address) == cells->count)
            cells->offsets[cells->count++] = machine_offset(copy, write->address);
    }
}

/* The copy's CPU steps without its board's events, so that no other handler gets mixed in. */
struct key_cells key_cells_learn(struct sandbox *sandbox, const struct machine *machine)
{
    struct key_cells cells = {0};
    if (machine->cpu.int_line)
        return cells; /* that handler would be taken for the keyboard's */
    sandbox_load(sandbox, machine);
    struct machine *copy = sandbox->machine;
    struct z80 *cpu = &copy->cpu;
    cpu->nmi_pending = false;
    machine_press(copy, '\a'); /* unlikely to be in a buffer already */

    struct z80_handler handler = {0};
    for (unsigned steps = 0; steps < HANDLER_STEPS && (cpu->int_line || handler.running); steps++) {
        struct z80_step step;
        z80_step(cpu, &step);
        if (z80_in_handler(&handler, cpu, &step) && step_changed_variable(cpu, &step))
            add_changes(&cells, copy, &step);
    }
    return cells;
}

bool key_cells_polled(struct key_cells *cells, const struct machine *machine,
                      const struct z80_step *step)
{
    /*
     * The same port says when the transmitter has room, so a read before then waits for that. There
     * is room from the start of the last byte, but a read that ends just after it may not have seen
     * that yet. So count from that byte's middle.
     */
    bool polled = step->read_port && (step->port & 0xFF) == machine->board->key_port &&
                  machine->cpu.tstates + SIO_BYTE_TSTATES / 2 >= machine->busy_until;
    for (unsigned i = 0; i < step->read_count; i++)
        polled |= find(cells, machine, step->reads[i]) < cells->count;
    for (unsigned i = 0; i < step->write_count; i++) {
        unsigned cell = find(cells, machine, step->writes[i].address);
        if (cell < cells->count)
            cells->offsets[cell] = cells->offsets[--cells->count];
    }
    return polled;
}
