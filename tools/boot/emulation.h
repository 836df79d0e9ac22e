/*
 * A machine at work for `dzfs boot`, with everything that the host lends it: console, clock, pace,
 * window, recording and serial port. It runs in short stretches, so that it can always be stopped.
 */
#ifndef TOOLS_BOOT_EMULATION_H
#define TOOLS_BOOT_EMULATION_H

#include "emu/chips/tms9918.h"
#include "emu/observe/driver.h"
#include "tools/boot/debug/debugger.h"
#include "tools/drives/disks.h"
#include "tools/guest/console.h"
#include "tools/guest/firmware.h"
#include "tools/host/serial_port.h"
#include "tools/host/wall_clock.h"

#include <time.h>

struct emulation_options {
    struct wall_clock clock;
    bool terminal; /* the console may use colours and move the cursor */
    bool trace_instructions, trace_ports;
    bool window;
    const char *wav;      /* or NULL */
    const char *serial_b; /* or NULL */
    struct debug_options debug;
};

/* Someone to turn to while the guest is stopped. It returns once the guest may go on. */
struct attendant {
    void (*attend)(void *context); /* or NULL */
    void *context;
};

struct emulation {
    struct machine *machine;
    struct driver driver;
    struct debugger debugger;
    struct attendant attendant;
    struct console console;
    struct disks *disks;
    struct wall_clock clock;

    bool real_time;   /* else flat out; may be changed at any time */
    double next_tick; /* on the host's monotonic clock, in seconds */
    bool traces_instructions;
    bool quit;                     /* the user has asked to stop */
    bool failed;                   /* something has been reported, and the run must stop */
    bool crashed;                  /* emulation_report() has said so, since the last reset */
    enum guest_state unseen_crash; /* from emulation_run(), or GUEST_BUSY */

    struct window *window;
    struct tms9918_picture picture;       /* which the video chip draws for the window */
    uint8_t joysticks[MACHINE_JOYSTICKS]; /* as the window last reported them */
    bool joysticks_moved;
    struct wav *wav;
    struct serial_port link;
    uint8_t received[256];
    size_t received_count, received_taken;
};

/*
 * False after reporting why not. `options` must last until emulation_close(); call it either way.
 */
bool emulation_open(struct emulation *emulation, const struct firmware *firmware,
                    struct disks *disks, const struct emulation_options *options);

/* False if a recording was lost. */
bool emulation_close(struct emulation *emulation);

/* True once the user, a signal, the time-out or a failure has ended the run. */
bool emulation_is_over(const struct emulation *emulation);

/* The machine's T-state count, that many of its seconds from now. */
uint64_t emulation_after(const struct emulation *emulation, double seconds);

/*
 * As driver_wait(). It also returns GUEST_BUSY once the run is over. While the guest is stopped, it
 * calls the attendant, or returns GUEST_STOPPED if there is none.
 */
enum guest_state emulation_wait(struct emulation *emulation, uint64_t deadline);

/*
 * The same, but it goes on when the guest wants a key or halts. It returns for the first crash
 * only, which the next emulation_wait() returns again unless it has been reported.
 */
enum guest_state emulation_run(struct emulation *emulation, uint64_t deadline);

void emulation_press(struct emulation *emulation, uint8_t key);
void emulation_reset(struct emulation *emulation);

/* Stops the guest, as a breakpoint would. */
void emulation_pause(struct emulation *emulation);

/*
 * Has `call` called whenever a JP, CALL, RST or RET lands on `address`, before the instruction
 * there runs; NULL removes it. There is room for MACHINE_TRAPS, and they cost no speed.
 */
void emulation_trap(struct emulation *emulation, uint16_t address, void (*call)(void *context),
                    void *context);

/* Any other change to the machine goes between these two, so that its past can be replayed. */
struct machine *emulation_begin_change(struct emulation *emulation);
void emulation_end_change(struct emulation *emulation);

/*
 * Reports a state as an error that starts with `prefix`, and shows how the guest got there. If the
 * debugger stops at faults, a crash then goes to the attendant.
 */
void emulation_report(struct emulation *emulation, const char *prefix, enum guest_state state);

/* Writes the screen as a PNG. False after reporting why not. */
bool emulation_screenshot(const struct emulation *emulation, const char *path);

#endif
