#!/bin/bash
# tasm2pasmo: what it prints must assemble to the bytes that TASM's rules give.
# shellcheck disable=SC2016 # TASM writes hex with a $
# shellcheck source=tests/harness/lib.sh
source "$(dirname "$0")/../harness/lib.sh"

TASM2PASMO=$SOURCE/emu/rom/tasm2pasmo
INCLUDE=$SOURCE/emu/rom/dzos.inc

# gives BYTES LINE...: demands that the lines assemble to those bytes, in hex.
gives() {
    printf '%s\r\n' "${@:2}" >source.asm
    expect 0 "$TASM2PASMO" "$INCLUDE" source.asm
    pasmo "$OUT" source.bin
    same "$(od -An -v -tx1 source.bin | xargs)" "$1"
}

# refuses MESSAGE LINE...
refuses() {
    printf '%s\n' "${@:2}" >source.asm
    expect 1 "$TASM2PASMO" "$INCLUDE" source.asm
    has "$ERR" "$1"
    check test ! -s "$OUT"
}

test_directives() {
    gives '01 02 34 12 ff ff 07 07 68 69 0a 80' '  .NOLIST' '  .org $8000' \
        '  .BYTE 1,2, ; a trailing comma' '  .word $1234' '  .FILL 2' '  .fill 2, 7' \
        '  .TEXT "hi"' 'here .EQU $' 'also = here' '  .DW also' '.END'
}

test_expressions_go_from_left_to_right() {
    gives 'e0 09 07 02 14 01 00 f5' '  .BYTE -24-8, 1+2*3, 1+(2*3), 17 % 5, 1|4<<2, 2>1, 1==2, ~10'
    gives '3e 09 3a 03 00 21 05 00' '  ld A,(1+2)*3' '  ld A,(1+2)' '  ld HL,*'
    gives '0a 05 08 1f 03 0f' '  .BYTE $0A, %101, @10, 1FH, 11B, 17O'
}

test_characters_and_strings() {
    gives '3b 2c 5c 27 c5 61 3b 2c 22 0a 08' \
        "  .BYTE ';', ',', '\\', ''', 'E'+80H, \"a;,\\\"\\n\\b\" ; it's a comment"
    gives '08 00' "  ex AF,AF' ; isn't a string" '  nop'
}

test_index_registers() {
    gives 'dd 7e 00 fd 77 06 dd 7e ff dd e9' \
        '  ld A,(IX)' '  ld (iy + 1+2*2),A' '  ld A,(IX-2+1)' '  jp (IX)'
}

test_labels() {
    gives '00 c3 00 00 c3 01 00' 'END: nop' 'LOW jp END \ jp LOW'
    gives '18 fe 18 fe' '_loop: jr _loop' '  .MODULE second' '_loop: jr _loop'
}

test_the_preprocessor() {
    gives '05 02 04' '#define FIVE 2+3' '  .BYTE FIVE' '#ifndef FIVE' '#ifdef FIVE' '#else' \
        '  .BYTE 1' '#endif' '#else' '  .BYTE 2' '#endif' '#if FIVE = 4' '  .BYTE 3' '#else' \
        '  .BYTE 4' '#endif'
}

test_the_include_file_stands_in_for_those_of_dzos() {
    mkdir src
    printf '#include "%s"\n' src/equates.inc exp/dzOS.exp >src/header.inc
    local lines=('#include "src/header.inc"' 'JOY_UP .EQU 9' '  call F_KRN_SERIAL_WRSTR'
        '  .BYTE CR, JOY_UP')
    gives 'cd 1f 3f 0d 09' "${lines[@]}"
    INCLUDE=$SOURCE/emu/rom/dzos-mark1.inc gives 'cd 86 26 0d 09' "${lines[@]}"
}

test_what_cannot_be_translated_is_named() {
    refuses 'source.asm:2: unknown directive .CHK' '  nop' '  .chk 0'
    refuses 'source.asm:1: cannot read absent.inc' '#include "absent.inc"'
    refuses 'source.asm includes itself' '#include "source.asm"'
    refuses 'a #define with parameters' '#define TWICE(x) x*2'
    refuses 'a #define refers to itself' '#define X X' '  .BYTE X'
    refuses 'a bracket is not closed' '  .BYTE (1+2'
    refuses 'a value is missing' '  ld A,1+'
    refuses '#endif without #if' '#endif'
    expect 2 "$TASM2PASMO" source.asm
    has "$ERR" usage
}

run_tests "$@"
