/*
 * The interface between a machine and its board. A board is wiring: a struct that starts with a
 * `struct machine` and holds chips and memory, and the callbacks below. The struct is copied with
 * memcpy, so it holds no pointers into itself.
 */
#ifndef EMU_BOARD_H
#define EMU_BOARD_H

#include "emu/machine.h"

enum {
    BOARD_NO_PORT = -1,
    BOARD_EVENT_FRAME = 0, /* on a board with `video`, the end of the picture's last line */
    BOARD_OPEN_BUS = 0xFF
};

struct board {
    const char *name; /* as --machine takes it */
    const char *description;
    const char *rom_source; /* where a ROM comes from, if no built-in one serves */
    size_t size;            /* of the board's struct, which starts out zeroed */
    size_t rom_size;        /* the most that it can hold */
    uint32_t clock_hz;      /* copied to the machine at each reset, where a board may change it */
    uint32_t frame_tstates; /* with `video`: the length of a frame, and so of the host's tick */
    unsigned max_images;
    bool runs_dzos;
    uint16_t free_ram; /* where its dzOS releases load a file that has no address */
    bool has_floppy;
    bool has_link; /* honours the host's link_send and link_receive */
    bool has_sound;
    uint8_t backspace; /* the code that its software expects of a terminal's Backspace key */
    int key_port;      /* the port that a guest polls for a key, or BOARD_NO_PORT */
    const void *model; /* for boards that share their callbacks */

    /* Once: take the ROM, and set up whatever survives a reset. */
    void (*power_on)(struct machine *machine, const uint8_t *rom, size_t size);
    /* Reset the chips and schedule their first events, after the CPU's reset and before `map`. */
    void (*reset)(struct machine *machine);
    /* Point the CPU's pages at the board's memory, as its latches say. Also called on a copy. */
    void (*map)(struct machine *machine);
    /* The CPU's bus. Its context is the machine. */
    struct z80_bus bus;
    /* An event, numbered below MACHINE_EVENTS, that was scheduled for `due`. */
    void (*event)(struct machine *machine, unsigned event, uint64_t due);
    void (*press)(struct machine *machine, uint8_t key);
    /*
     * Optional: true if the board can tell that the guest wants a key, where watch.h cannot. If one
     * is `offered`, a guest that would take it but will go on without it wants it too.
     */
    bool (*wants_key)(const struct machine *machine, bool offered);
    /* Optional: true while the guest has asked the terminal to stop sending. */
    bool (*holds_keys)(const struct machine *machine);
    /* Optional: settings that outlast the power, `nvram_size` bytes. Load them before running. */
    size_t nvram_size;
    void (*save_nvram)(const struct machine *machine, uint8_t *bytes);
    void (*load_nvram)(struct machine *machine, const uint8_t *bytes);
    /* For boards that run dzOS: the ROM's bytes, whether or not it is switched on. */
    const uint8_t *(*rom)(const struct machine *machine);
    /* Optional. */
    const struct tms9918 *(*video)(const struct machine *machine);
};

/* Schedules an event once, replacing its earlier time. MACHINE_NEVER cancels it. */
static inline void machine_schedule(struct machine *machine, unsigned event, uint64_t due)
{
    machine->due[event] = due;
    if (due < machine->next_due) {
        machine->next_due = due;
        z80_stop_at(&machine->cpu, due);
    }
}

/* Notes that the guest is at work until `time`, so that no one asks if it wants a key. */
static inline void machine_busy_until(struct machine *machine, uint64_t time)
{
    if (time > machine->busy_until)
        machine->busy_until = time;
}

/* Sends a byte to the console. */
static inline void board_print(struct machine *machine, uint8_t byte)
{
    machine_busy_until(machine, machine->cpu.tstates);
    machine->has_printed = true;
    if (machine->host.print)
        machine->host.print(machine->host.context, byte);
}

/* A read from a port that no chip answers. The real bus would float, and could give anything. */
static inline uint8_t board_undriven_port(const struct machine *machine, uint16_t port)
{
    machine_report_misuse(machine, MISUSE_UNDRIVEN_PORT, port);
    return BOARD_OPEN_BUS;
}

#endif
