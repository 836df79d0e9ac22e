#include "emu/boards/boards.h"

#include <string.h>
#include <zlib.h>

const struct board *const boards[] = {&mark1_board, &mark1_sd_board,   &mark2_board, &mark3_board,
                                      &rcbus_board, &z80project_board, NULL};

static const struct known_rom known_roms[] = {
    {0x7ED7046D, 8192, "dzOS 2022.06.22.2", &mark1_board,
     "this release misloads a file that has more than one sector"},
    {0x83EF4656, 16384, "dzOS 2022.07.19.16", &mark1_board,
     "this release finds no files, since its sector buffer lies inside the ROM"},
    {0x81BA8ACD, 16384, "dzOS 2022.07.20.21", &mark1_board,
     "this release misloads a file that has more than one sector, or that loads below 4570"},
    {0x1B7064CD, 16384, "dzOS 2022.08.09.58", &mark1_board,
     "this release cannot start, since it switches off the ROM that it is running from"},
    {0x10E49F43, 16384, "dzOS 2022.08.26.8", &mark1_board, NULL},
    {0x8BD29EEC, 16384, "dzOS 2022.09.06.4", &mark1_board, NULL},
    {0xEABFC5B9, 16384, "dzOS 2022.10.03.4", &mark1_board, NULL},
    {0x293F7C15, 16384, "dzOS 2022.11.23.18.21", &mark1_sd_board, NULL},
    {0x7A14570F, 16384, "dzOS 2022.12.24.18.54", &mark2_board, NULL},
    {0x57F1011A, 16384, "dzOS 2022.12.25.13.07", &mark2_board, NULL},
    {0xE8D0B852, 16384, "dzOS 2023.01.11.18.28", &mark2_board, NULL},
    {0xD396DAD4, 16384, "dzOS 2023.01.20.17.31", &mark2_board, NULL},
    {0xDBE79AE2, 16384, "dzOS 2023.11.12.14.50", &mark3_board, NULL},
    {0x15FA463D, 524288, "RomWBW 3.5.1", &rcbus_board, NULL},
    {0x5ED37ED0, 6144, "BIOS 2010-03-22", &z80project_board, NULL},
};

const struct board *board_named(const char *name)
{
    const struct board *const *board = boards;
    while (*board && strcmp((*board)->name, name) != 0)
        board++;
    return *board;
}

const struct known_rom *identify_rom(const uint8_t *rom, size_t size)
{
    uint32_t crc = 0, crc_size = 0;
    for (size_t i = 0; i < sizeof known_roms / sizeof *known_roms; i++) {
        const struct known_rom *known = &known_roms[i];
        if (known->size > size)
            continue;
        if (known->size != crc_size) {
            crc_size = known->size;
            crc = (uint32_t)crc32(0, rom, crc_size);
        }
        if (crc == known->crc32)
            return known;
    }
    return NULL;
}
