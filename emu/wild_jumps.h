/*
 * Notices jumps that no sound program makes on a dastaZ80, and that would otherwise pass for a
 * clean exit, because they tend to end in a restart or at the prompt:
 *
 * - into the copy of the ROM that start-up leaves at 8000;
 * - into a gap of zeros between the ROM's parts;
 * - to the start-up code, as from address 0, while the ROM is switched off.
 *
 * It marks those places with the CPU's traps, so a run pays nothing more for it.
 */
#ifndef EMU_WILD_JUMPS_H
#define EMU_WILD_JUMPS_H

#include "emu/machine.h"

/* Sets the traps, at a reset. On other boards it does nothing. */
void wild_jumps_arm(struct machine *machine);

/* Judges a jump that has hit a trap. MACHINE_RUNNING if it was sound. */
enum machine_stop wild_jumps_judge(struct machine *machine);

/* Whether the memory around `address` still holds the copy of the ROM. */
bool is_in_rom_copy(const struct machine *machine, uint16_t address);

#endif
