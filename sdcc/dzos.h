/*
 * dzOS for C programs on the dastaZ80 Mark III: keys, files and the video screen. Build with
 * dzfs-cc, which also supplies putchar() and getchar(), and so printf() and puts().
 *
 * Everything here does the same under the built-in ROM of dzfs and under David Asta's dzOS
 * 2023.11.12.14.50. None of it may be called from an interrupt handler.
 */
#ifndef DZOS_H
#define DZOS_H

#include <stdbool.h>
#include <stdint.h>

/* Returns to the shell at once, as returning from main() does. The status is left in register A. */
void dzos_exit(uint8_t status);

/* ---- Keys. getchar() reads whole lines; these do not. ---- */

bool dzos_key_ready(void);

/* Waits for a key, and does not show it. */
uint8_t dzos_key(void);

/* ---- Files, on the current disk ---- */

#define DZOS_SAVE_MAX 32256U /* dzOS can misplace the end of a longer file */

enum dzos_error {
    DZOS_OK,
    DZOS_BAD_NAME, /* not 1 to 14 characters; or with a space, a comma, a / or a leading ~ */
    DZOS_NOT_FOUND,
    DZOS_EXISTS,
    DZOS_BAD_SIZE, /* too large for the buffer; or to save, 0 or over DZOS_SAVE_MAX */
    DZOS_NO_SLOT,  /* dzOS can change only the first 16 slots of a disk */
    DZOS_DISK_ERROR
};

enum dzos_type {
    DZOS_USR,
    DZOS_EXE,
    DZOS_BIN,
    DZOS_BAS,
    DZOS_TXT
};

/*
 * Reads a whole file into `buffer`, which has `room` bytes. If the file exists, *size is its size,
 * even when it does not fit. Nothing is written past the file's end.
 */
enum dzos_error dzos_load(const char *name, void *buffer, uint16_t room, uint16_t *size);

/* Makes a new file, and reads it back to be sure. Its load address is that of `data`. */
enum dzos_error dzos_save(const char *name, const void *data, uint16_t size, enum dzos_type type);

/* Deletes a file, whatever its attributes. dzOS does not use its slot again. */
enum dzos_error dzos_delete(const char *name);

/* ---- The video screen, which is separate from the console ---- */

enum dzos_mode {
    DZOS_TEXT,       /* 40 columns by 24 rows */
    DZOS_GRAPHICS_1, /* this and the next have 32 columns */
    DZOS_GRAPHICS_2,
    DZOS_MULTICOLOUR,
    DZOS_BITMAP
};

/* Selects a mode and blanks the screen. The first two modes also get the ROM's font. */
void dzos_screen_mode(enum dzos_mode mode);

/* The colours of text mode, from 1 (black) to 15 (white). The background is the border's too. */
void dzos_screen_colours(uint8_t text, uint8_t background);

/* Puts text on the screen. Columns and rows count from 0, and what passes the edge is dropped. */
void dzos_screen_print(uint8_t column, uint8_t row, const char *text);

void dzos_vram_write(uint16_t address, const void *data, uint16_t size);
void dzos_vram_read(uint16_t address, void *buffer, uint16_t size);

/* Waits for the next frame. There are about 60 a second. */
void dzos_wait_frame(void);

/* Joystick 1 or 2, as bits: up 1, down 2, left 4, right 8, fire 16. */
uint8_t dzos_joystick(uint8_t number);

/* ---- Any other routine ---- */

struct dzos_registers {
    uint8_t flags, a;
    uint16_t bc, de, hl, ix, iy;
};

#define DZOS_CARRY 0x01U
#define DZOS_ZERO 0x40U

/* Calls a routine of dzos.inc by its address, and replaces the registers with its results. */
void dzos_call(uint16_t routine, struct dzos_registers *registers);

#endif
