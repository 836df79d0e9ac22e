#include "emu/wild_jumps.h"

#include "emu/board.h"

#include <string.h>

enum {
    ROM_SIZE = 0x4000,
    COPY_START = 0x8000,
    OPCODE_DI = 0xF3,
    OPCODE_JP = 0xC3,
    /* Memory counts as the copy if this much of it matches. No program does that by chance. */
    MATCH_SIZE = 256,
    SHORTEST_GAP = 64 /* longer than any run of NOPs that is meant to be jumped into */
};

static bool *trap_at(struct machine *machine, unsigned address)
{
    return &machine->cpu.traps[address / Z80_TRAP_SIZE];
}

static void set_copy_traps(struct machine *machine, bool armed)
{
    memset(trap_at(machine, COPY_START), armed, ROM_SIZE / Z80_TRAP_SIZE);
}

static void arm_gaps(struct machine *machine, const uint8_t *rom)
{
    for (unsigned start = 0, end; start < ROM_SIZE; start = end + 1) {
        for (end = start; end < ROM_SIZE && rom[end] == 0;)
            end++;
        if (end - start < SHORTEST_GAP)
            continue;
        for (unsigned address = start; address + Z80_TRAP_SIZE <= end; address++)
            *trap_at(machine, address) |= address % Z80_TRAP_SIZE == 0;
    }
}

/* Where the jump at the ROM's start leads, or 0 if it does not start with one. */
static uint16_t start_up_address(const uint8_t *rom)
{
    const uint8_t *code = rom + (rom[0] == OPCODE_DI);
    return (uint16_t)(code[0] == OPCODE_JP ? code[1] | code[2] << 8 : 0);
}

void wild_jumps_arm(struct machine *machine)
{
    if (!machine->board->rom)
        return;
    arm_gaps(machine, machine->board->rom(machine));
    set_copy_traps(machine, true);
    machine->entered_rom_copy = false;
}

static bool matches_rom(const struct machine *machine, unsigned address, size_t size)
{
    address -= address % (unsigned)size;
    return memcmp(z80_locate(&machine->cpu, (uint16_t)address),
                  machine->board->rom(machine) + address % ROM_SIZE, size) == 0;
}

static bool is_in_copy_area(uint16_t address)
{
    return address >= COPY_START && address < COPY_START + ROM_SIZE;
}

bool is_in_rom_copy(const struct machine *machine, uint16_t address)
{
    return machine->board->rom && is_in_copy_area(address) &&
           matches_rom(machine, address, MATCH_SIZE);
}

static bool is_in_gap(const struct machine *machine, uint16_t address)
{
    static const uint8_t zeros[Z80_TRAP_SIZE];
    uint16_t block = (uint16_t)(address / Z80_TRAP_SIZE * Z80_TRAP_SIZE);
    return address < ROM_SIZE && matches_rom(machine, address, Z80_TRAP_SIZE) &&
           memcmp(z80_locate(&machine->cpu, block), zeros, sizeof zeros) == 0;
}

/* Start-up jumps into the copy once. A ROM that jumps about in there means to stay. */
static void follow_start_up(struct machine *machine, uint16_t pc)
{
    if (!is_in_copy_area(pc))
        return;
    set_copy_traps(machine, !machine->entered_rom_copy);
    machine->entered_rom_copy = true;
}

enum machine_stop wild_jumps_judge(struct machine *machine)
{
    uint16_t pc = machine->cpu.regs.pc;
    if (!machine->board->rom)
        return MACHINE_RUNNING;
    uint16_t start_up = start_up_address(machine->board->rom(machine));
    if (!machine->has_printed) {
        follow_start_up(machine, pc);
    } else {
        /* A program that means to restart switches the ROM on first. */
        bool rom_is_off = machine->cpu.write_pages[0] != NULL;
        if (start_up && pc == start_up && rom_is_off && machine->entered_rom_copy)
            return MACHINE_RESTARTED;
        if (is_in_rom_copy(machine, pc))
            return MACHINE_IN_ROM_COPY;
        if (is_in_gap(machine, pc))
            return MACHINE_IN_ROM_GAP;
    }
    *trap_at(machine, pc) = false; /* what is there now may be run at full speed */
    if (machine->entered_rom_copy && start_up)
        *trap_at(machine, start_up) = true;
    return MACHINE_RUNNING;
}
