#include "emu/z80/flags.h"

#include "emu/z80/each_byte.h"

#define IF(condition, flag) ((condition) * (flag))
#define SIGN_ZERO(n) (((n) & (FLAG_S | FLAGS_XY)) | IF((n) == 0, FLAG_Z))

#define SIGN_ZERO_ENTRY(n) SIGN_ZERO(n),
#define LOGIC_ENTRY(n) SIGN_ZERO(n) | IF(!__builtin_parity(n), FLAG_PV),
#define INCREMENT_ENTRY(n) SIGN_ZERO(n) | IF((n) % 16 == 0, FLAG_H) | IF((n) == 0x80, FLAG_PV),
#define DECREMENT_ENTRY(n) \
    SIGN_ZERO(n) | IF((n) % 16 == 15, FLAG_H) | IF((n) == 0x7F, FLAG_PV) | FLAG_N,
#define CARRIES_ENTRY(n) \
    IF((n) % 2, FLAG_H) | IF(((n) / 8 + (n) / 16) % 2, FLAG_PV) | IF((n) / 16 % 2, FLAG_C),

// NOLINTBEGIN(misc-redundant-expression): each special value meets itself once
const struct z80_flag_tables z80_flags = {
    .sign_zero = {EACH_BYTE(SIGN_ZERO_ENTRY)},
    .logic = {EACH_BYTE(LOGIC_ENTRY)},
    .increment = {EACH_BYTE(INCREMENT_ENTRY)},
    .decrement = {EACH_BYTE(DECREMENT_ENTRY)},
    .carries = {EACH_BYTE(CARRIES_ENTRY)},
};
// NOLINTEND(misc-redundant-expression)
