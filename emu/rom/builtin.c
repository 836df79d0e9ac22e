#include "emu/rom/builtin.h"

#include "emu/rom/embedded.h"

#include <string.h>

const struct builtin_rom_info *builtin_rom_for(const char *machine)
{
    static const struct builtin_rom_info roms[] = {
        {"mark1", mark1_rom, "dzOS 2022.09.06.4", mark1_symbols},
        {"mark2", mark2_rom, "dzOS 2023.01.20.17.31", mark2_symbols},
        {"mark3", mark3_rom, "dzOS 2023.11.12.14.50", mark3_symbols},
    };
    for (size_t i = 0; i < sizeof roms / sizeof *roms; i++)
        if (strcmp(roms[i].machine, machine) == 0)
            return &roms[i];
    return NULL;
}
