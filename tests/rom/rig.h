/* A dastaZ80 on a test bench: its disks are in memory, its clock is stopped, its output is kept. */
#ifndef TESTS_ROM_RIG_H
#define TESTS_ROM_RIG_H

#include "dzfs/disk.h"
#include "emu/observe/driver.h"
#include "tests/rom/models.h"

enum {
    RIG_RETURN = 0xF000, /* where called routines return to, and the CPU then idles */
    RIG_LOG_SIZE = 1 << 17,
    SECTORS_PER_MIB = 2048
};

struct log {
    size_t length;
    char bytes[RIG_LOG_SIZE]; /* followed by a NUL */
};

struct rig {
    struct machine *machine;
    struct driver driver;
    struct log raw;  /* the console */
    struct log text; /* the same, without colours or carriage returns */
    struct log sent; /* what went to the disk controller */
    bool in_colour;
};

/* The time on the rig's clock, and on what rig_disk() formats. */
extern const struct dzfs_time rig_time;

/* A freshly formatted disk. Like everything here, it ends the test if it cannot be made. */
struct dzfs_device *rig_disk(uint32_t sectors);

/* Boots the ROM in a file, or with NULL the built-in one, to its prompt. It borrows the disks. */
struct rig *rig_boot(const struct model *model, const char *rom_path, const struct drives *drives);
void rig_free(struct rig *rig);

void rig_forget_output(struct rig *rig);

/* Types a line, formatted as by printf, and returns all that the guest printed in reply. */
const char *rig_type(struct rig *rig, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Runs until the guest wants a key or stops. */
enum guest_state rig_settle(struct rig *rig);

/* Leaves the shell for an idle loop at RIG_RETURN, with the stack pointer at `stack`. */
void rig_park(struct rig *rig, uint16_t stack);

/* Points a parked CPU at a routine, as a call would, but runs nothing. */
void rig_enter(struct rig *rig, uint16_t routine);

/*
 * Calls a routine from a parked CPU. Returns how many bytes of the caller's stack it used, not
 * counting interrupts, or -1 if it has not returned after five seconds of machine time.
 */
int rig_call(struct rig *rig, uint16_t routine);

void rig_write(struct rig *rig, uint16_t address, const void *bytes, size_t size);

#endif
