/* The picture, sound and joysticks that the dastaZ80 gained with the Mark II. */
#ifndef EMU_BOARDS_MULTIMEDIA_H
#define EMU_BOARDS_MULTIMEDIA_H

#include "emu/board.h"
#include "emu/chips/ay8912.h"
#include "emu/chips/tms9918.h"

enum {
    /*
     * 262 lines of 342 pixels, at half of the video crystal's 10.73863 MHz: 59.923 frames a second
     */
    MULTIMEDIA_FRAME_TSTATES = 123038
};

struct multimedia {
    bool nmi_level;
    uint64_t vram_free_at; /* when the last access is sure to have finished */
    uint64_t sound_frames; /* rendered so far */
    struct ay8912 psg;
    struct tms9918 vdp;
};

/* Resets the chips, and schedules BOARD_EVENT_FRAME. */
void multimedia_reset(struct multimedia *media, struct machine *machine);

/* Handles that event. */
void multimedia_end_frame(struct multimedia *media, struct machine *machine, uint64_t due);

/* For every port that no other part of the board takes. */
uint8_t multimedia_in(struct multimedia *media, struct machine *machine, uint16_t port);
void multimedia_out(struct multimedia *media, struct machine *machine, uint16_t port,
                    uint8_t value);

#endif
