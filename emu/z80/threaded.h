/*
 * The threaded interpreter. Every opcode gets a copy of the instruction set with its decoding
 * folded away, and ends in a jump of its own to the next, which the host's branch predictor can
 * learn separately. flat.c and paged.c each compile it, as the function that Z80_RUN_THREADED
 * names.
 */
#ifndef EMU_Z80_THREADED_H
#define EMU_Z80_THREADED_H

#if defined(__OPTIMIZE__) && !defined(__NO_INLINE__)
#define Z80_INLINE static inline __attribute__((always_inline))
#endif

#include "emu/z80/each_byte.h"
#include "emu/z80/prefixed.h"

#define DISPATCH(table) goto *(table)[fetch_byte(&c)] // NOLINT(bugprone-macro-parentheses)

#define FINISH(tstates)         \
    spend(&c, tstates);         \
    if (UNLIKELY(c.ticks >= 0)) \
        goto done;              \
    DISPATCH(base)

// clang-format off
#define BASE_LABEL(opcode) &&base_##opcode,
#define BASE_CODE(opcode)                                        \
base_##opcode:                                                   \
    if ((opcode) == PREFIX_BITS) {                               \
        spend(&c, PREFIX_TSTATES);                               \
        DISPATCH(bits);                                          \
    } else if ((opcode) == PREFIX_EXTENDED) {                    \
        spend(&c, PREFIX_TSTATES);                               \
        DISPATCH(extended);                                      \
    } else if ((opcode) == PREFIX_IX || (opcode) == PREFIX_IY) { \
        index = (opcode) == PREFIX_IX ? Z80_IX : Z80_IY;         \
        if (UNLIKELY(index_prefix_is_void(&c))) {                \
            FINISH(PREFIX_TSTATES);                              \
        }                                                        \
        spend(&c, PREFIX_TSTATES);                               \
        DISPATCH(indexed);                                       \
    }                                                            \
    FINISH(EXECUTE_BASE(&c, opcode, Z80_HL));

/*
 * Each copy takes time to compile, so the prefixed opcodes share where they can. With paged memory
 * BIT, RES and SET have one copy between them, which decodes as it runs.
 */
#define BITS_LABEL(opcode) &&bits_##opcode,
#define BITS_CODE(opcode)                         \
bits_##opcode:                                    \
    if (!Z80_FLAT && (opcode) / 64 != BITS_SHIFT) \
        goto single_bit;                          \
    FINISH(execute_bits(&c, opcode));

#define EXTENDED_LABEL(opcode) &&extended_##opcode,
#define EXTENDED_CODE(opcode)     \
extended_##opcode:                \
    if (!IS_EXTENDED(opcode))     \
        goto base_0x00; /* NOP */ \
    FINISH(EXECUTE_EXTENDED(&c, opcode));

#define INDEXED_LABEL(opcode) &&indexed_##opcode,
#define INDEXED_CODE(opcode)                                         \
indexed_##opcode:                                                    \
    if ((opcode) != PREFIX_BITS && !HEEDS_INDEX_PREFIX(opcode))      \
        goto base_##opcode;                                          \
    FINISH((opcode) == PREFIX_BITS ? execute_indexed_bits(&c, index) \
                                   : EXECUTE_BASE(&c, opcode, index));
// clang-format on

void Z80_RUN_THREADED(struct z80 *cpu, uint32_t tstates)
{
    static const void *const base_labels[] = {EACH_BYTE(BASE_LABEL)};
    static const void *const bits[] = {EACH_BYTE(BITS_LABEL)};
    static const void *const extended[] = {EACH_BYTE(EXTENDED_LABEL)};
    static const void *const indexed[] = {EACH_BYTE(INDEXED_LABEL)};

    struct core c = {.cpu = cpu};
    unsigned index = Z80_IX;
    /* Hiding the table's address from the compiler keeps it in a register. */
    const void *const *base = base_labels;
    __asm__("" : "+r"(base));
    begin_slice(&c, tstates);
    DISPATCH(base);
    EACH_BYTE(BASE_CODE)
    EACH_BYTE(BITS_CODE)
    EACH_BYTE(EXTENDED_CODE)
    EACH_BYTE(INDEXED_CODE)
single_bit:
    FINISH(execute_bits(&c, peek(&c, (uint16_t)(c.pc - 1))));
done:
    end_slice(&c);
}

#endif
