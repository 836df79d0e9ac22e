#include "emu/rom/builtin.h"

#include "emu/rom/embedded.h"

#include <string.h>

/* kernel_stack and program_stack in layout.asm. */
enum {
    STACK_LOW = 0x3A20,
    STACK_TOP = 0x3E20
};

const struct builtin_rom_info *builtin_rom_for(const char *machine)
{
    static const struct builtin_rom_info roms[] = {
        {"mark1", mark1_rom, "dzOS 2022.09.06.4", mark1_symbols, STACK_LOW, STACK_TOP},
        {"mark2", mark2_rom, "dzOS 2023.01.20.17.31", mark2_symbols, STACK_LOW, STACK_TOP},
        {"mark3", mark3_rom, "dzOS 2023.11.12.14.50", mark3_symbols, STACK_LOW, STACK_TOP},
    };
    for (size_t i = 0; i < sizeof roms / sizeof *roms; i++)
        if (strcmp(roms[i].machine, machine) == 0)
            return &roms[i];
    return NULL;
}
