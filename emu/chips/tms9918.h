/*
 * Texas Instruments TMS9918A video display processor, with 16 KiB of VRAM.
 *
 * It works a line at a time: each line shows VRAM and the registers as they stood when it began,
 * and sets the sprite flags then. The work is put off until a status read or a change needs it.
 *
 * Left out: changes within a line, a border that changes colour in mid-frame, external video, the
 * addressing of 4 KiB DRAMs, and collisions above or below the screen. An access to VRAM that comes
 * too soon still works; tms9918_access_ns() lets a board warn of it.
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
    TMS9918_FRAME_LINES = 262, /* with the borders and the blanking */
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
    bool have_first_byte; /* of the two that the control port takes */
    uint8_t lines_begun;  /* of this frame's picture */
    uint8_t lines_tested; /* those whose sprite flags are in `status` already */
    bool frame_flags_known;
    uint8_t frame_flags; /* the sprite flags of a whole frame, until a change affects sprites */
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
 * Says that `lines` lines of this frame's picture have begun; call it before each port access. The
 * new ones are drawn in `picture`, unless that is NULL.
 */
void tms9918_move_beam(struct tms9918 *vdp, unsigned lines, struct tms9918_picture *picture);

/* Finishes the picture in the same way, sets the frame flag, and starts the next frame. */
void tms9918_end_frame(struct tms9918 *vdp, struct tms9918_picture *picture);

/* The data sheet's longest time for an access to VRAM that starts now, in nanoseconds. */
unsigned tms9918_access_ns(const struct tms9918 *vdp);

/* True if writing `value` to the control port now would start a read from VRAM. */
bool tms9918_starts_read(const struct tms9918 *vdp, uint8_t value);

/* True while the interrupt line is asserted. */
bool tms9918_interrupt(const struct tms9918 *vdp);

/* Draws the whole screen from VRAM and the registers as they stand. */
void tms9918_render(const struct tms9918 *vdp, struct tms9918_picture *picture);

#endif
