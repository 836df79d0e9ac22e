/*
 * Texas Instruments TMS9918A video display processor, with 16 KiB of VRAM.
 *
 * It works a frame at a time: a picture shows VRAM and the registers as they stand, and the status
 * flags change at the end of a frame. Left out: changes in mid-frame, VRAM access delays, external
 * video, the addressing of 4 KiB DRAMs, and collisions above or below the screen.
 */
#ifndef EMU_CHIPS_TMS9918_H
#define EMU_CHIPS_TMS9918_H

#include <stdbool.h>
#include <stdint.h>

enum {
    TMS9918_WIDTH = 256,
    TMS9918_HEIGHT = 192,
    TMS9918_COLOURS = 16,
    TMS9918_VRAM_SIZE = 16384,
    TMS9918_REGISTERS = 8,
    TMS9918_FRAME_RATE = 60,
};

enum {
    TMS9918_STATUS_FRAME = 0x80,
    TMS9918_STATUS_FIFTH_SPRITE = 0x40,
    TMS9918_STATUS_COLLISION = 0x20,
    TMS9918_STATUS_SPRITE_NUMBER = 0x1F,
};

/* Holds no pointers, so it may be copied. */
struct tms9918 {
    uint8_t registers[TMS9918_REGISTERS];
    uint8_t status;
    uint8_t read_ahead;
    uint16_t address;
    bool have_first_byte;  /* of the two that the control port takes */
    bool sprites_surveyed; /* sprite_status is still true of VRAM and the registers */
    uint8_t sprite_status;
    uint8_t vram[TMS9918_VRAM_SIZE];
};

/* Pixels and backdrop index tms9918_palette. The backdrop already shows through clear pixels. */
struct tms9918_picture {
    uint8_t pixels[TMS9918_HEIGHT][TMS9918_WIDTH];
    uint8_t backdrop;
};

/* Red, green and blue of each colour. Colour 0, transparent, is black. */
extern const uint8_t tms9918_palette[TMS9918_COLOURS][3];

/* Puts the chip in its power-on state: registers and VRAM zero, so display and interrupt off. */
void tms9918_reset(struct tms9918 *vdp);

/* The data port (MODE low). Each access moves on to the next VRAM address. */
uint8_t tms9918_read_data(struct tms9918 *vdp);
void tms9918_write_data(struct tms9918 *vdp, uint8_t value);

/* Reads the control port (MODE high), which clears the three flags and so the interrupt. */
uint8_t tms9918_read_status(struct tms9918 *vdp);

/* Writes the control port: two bytes set the address or a register. May change the interrupt. */
void tms9918_write_control(struct tms9918 *vdp, uint8_t value);

/*
 * Sets the frame flag and the sprite flags; call it TMS9918_FRAME_RATE times a second. It looks at
 * the sprites again only if the chip has been written to since the last frame.
 */
void tms9918_end_frame(struct tms9918 *vdp);

/* True while the interrupt line is asserted. */
bool tms9918_interrupt(const struct tms9918 *vdp);

/* Draws the screen. */
void tms9918_render(const struct tms9918 *vdp, struct tms9918_picture *picture);

#endif
