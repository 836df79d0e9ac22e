/* The video screen. Bytes go one at a time, since dzOS's routines for blocks misplace them. */
#include "kernel.h"

#include <string.h>

enum {
    ROWS = 24
};

void dzos_screen_mode(enum dzos_mode mode)
{
    static const uint16_t routines[] = {
        F_BIOS_VDP_SET_MODE_TXT,      F_BIOS_VDP_SET_MODE_G1,   F_BIOS_VDP_SET_MODE_G2,
        F_BIOS_VDP_SET_MODE_MULTICLR, F_BIOS_VDP_SET_MODE_G2BM,
    };
    if (mode > DZOS_BITMAP)
        return;
    dzos_cpu.bc = 0; /* dzOS mixes any other value into its own code */
    kernel_call(routines[mode], 0);
    if (mode <= DZOS_GRAPHICS_1)
        kernel_call(F_BIOS_VDP_FNT_CHARSET, 0);
}

void dzos_screen_colours(uint8_t text, uint8_t background)
{
    dzos_cpu.bc = (uint16_t)(background << 8);
    kernel_call(F_KRN_VDP_CHG_COLOUR_FGBG, text);
}

void dzos_screen_print(uint8_t column, uint8_t row, const char *text)
{
    uint8_t columns = VDP_cur_mode == DZOS_TEXT ? 40 : 32;
    if (column >= columns || row >= ROWS)
        return;
    size_t length = strlen(text);
    uint8_t room = columns - column;
    dzos_vram_write((uint16_t)(VDP_NAMETAB_addr + row * columns + column), text,
                    (uint16_t)(length < room ? length : room));
}

void dzos_vram_write(uint16_t address, const void *data, uint16_t size)
{
    dzos_cpu.hl = address;
    kernel_call(F_BIOS_VDP_SET_ADDR_WR, 0);
    for (const uint8_t *byte = data; size; size--)
        kernel_call(F_BIOS_VDP_BYTE_TO_VRAM, *byte++);
}

void dzos_vram_read(uint16_t address, void *buffer, uint16_t size)
{
    dzos_cpu.hl = address;
    kernel_call(F_BIOS_VDP_SET_ADDR_RD, 0);
    for (uint8_t *byte = buffer; size; size--)
        *byte++ = kernel_call(F_BIOS_VDP_VRAM_TO_BYTE, 0);
}

void dzos_wait_frame(void)
{
    kernel_call(F_BIOS_VDP_VBLANK_WAIT, 0);
}
