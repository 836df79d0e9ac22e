/* The bits of F, and tables of the flags that results set. */
#ifndef EMU_Z80_FLAGS_H
#define EMU_Z80_FLAGS_H

#include <stdint.h>

#define FLAG_C 0x01U
#define FLAG_N 0x02U
#define FLAG_PV 0x04U
#define FLAG_X 0x08U
#define FLAG_H 0x10U
#define FLAG_Y 0x20U
#define FLAG_Z 0x40U
#define FLAG_S 0x80U
#define FLAGS_XY (FLAG_X | FLAG_Y)
#define FLAGS_SZP (FLAG_S | FLAG_Z | FLAG_PV)

extern const struct z80_flag_tables {
    /* Indexed by an 8-bit result. */
    uint8_t sign_zero[256]; /* S, Z, X and Y */
    uint8_t logic[256];     /* those and parity */
    uint8_t increment[256]; /* all but C */
    uint8_t decrement[256];
    /* H, P/V and C, indexed by the carries into bits 4 to 8. Higher bits are ignored. */
    uint8_t carries[256];
} z80_flags __attribute__((visibility("hidden")));

#endif
