/* EACH_BYTE(X) expands to X(0x00) X(0x01) ... X(0xFF), for tables and for code by opcode. */
#ifndef EMU_Z80_EACH_BYTE_H
#define EMU_Z80_EACH_BYTE_H

// clang-format off
#define EACH_DIGIT(X, high) \
    X(high##0) X(high##1) X(high##2) X(high##3) X(high##4) X(high##5) X(high##6) X(high##7) \
    X(high##8) X(high##9) X(high##A) X(high##B) X(high##C) X(high##D) X(high##E) X(high##F)

#define EACH_BYTE(X) \
    EACH_DIGIT(X, 0x0) EACH_DIGIT(X, 0x1) EACH_DIGIT(X, 0x2) EACH_DIGIT(X, 0x3) \
    EACH_DIGIT(X, 0x4) EACH_DIGIT(X, 0x5) EACH_DIGIT(X, 0x6) EACH_DIGIT(X, 0x7) \
    EACH_DIGIT(X, 0x8) EACH_DIGIT(X, 0x9) EACH_DIGIT(X, 0xA) EACH_DIGIT(X, 0xB) \
    EACH_DIGIT(X, 0xC) EACH_DIGIT(X, 0xD) EACH_DIGIT(X, 0xE) EACH_DIGIT(X, 0xF)
// clang-format on

#endif
