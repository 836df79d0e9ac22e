#!/bin/bash
# The Z80 Project Mark 2: with small programs, and then with its own BIOS.
# shellcheck source=boards.sh
source "$(dirname "$0")/boards.sh"

MACHINE=z80project

test_needs_a_rom() {
    expect 1 dzfs boot --machine z80project
    has "$ERR" "built-in ROM"
    has "$ERR" "Z80-Project-Mark-2"
}

test_the_bios_is_loaded_in_two_parts() {
    program <<'END'
        irp address,0FFh,100h,8000h
        ld a,(address)
        call hex
        endm
END
    printf '\x11\x22' | poke test.rom 255
    expect 0 boot
    same "$(<"$OUT")" "11 00 22 "
}

test_display_reads_back_without_moving() {
    program <<'END'
        ld hl,text
        ld bc,0605h
        otir
        ld bc,0404h             ; row 0, column 1
        otir
        in a,(5)
        in a,(5)
        ld d,a
        ld bc,0504h             ; row 1, column 3; which column?
        otir
        in a,(4)
        call hex
        ld a,d
        call hex
        halt
text:   db "ab",10,"cde"
        db 48h,0,38h,1
        db 48h,1,38h,3,30h
END
    expect 0 boot
    same "$(<"$OUT")" $'ab\ncde03 62 '
}

# Prints the status port, and then parts of sector 0x0102 with its checksum.
card_reader() {
    program <<'END'
        in a,(8)
        call hex
        ld hl,request
        ld b,5
        call ask
        in a,(8)
        call hex
        ld hl,9000h
        inir
        inir
        ld b,3
        inir
        irp offset,0,1,2,513,514
        ld a,(9000h+offset)
        call hex
        endm
        in a,(8)
        call hex
        halt
request: db 22h,2,1,0,0
END
    truncate -s 1M card.img
    head -c 512 /dev/zero | tr '\0' '\377' | poke card.img $((0x102 * 512))
}

test_card() {
    card_reader
    # The SD specification gives 7FA1 as the checksum of 512 bytes of FF.
    expect 0 boot card.img --snapshot --trace disk
    same "$(<"$OUT")" "C2 C1 4F FF FF 7F A1 C2 "
    has "$ERR" "258"
    truncate -s 4K card.img
    expect 0 boot card.img
    same "$(<"$OUT")" "C2 C1 45 11 40 00 00 C2 "
    expect 0 boot
    same "$(<"$OUT")" "C6 C5 54 11 FF 00 00 C6 "
}

test_a_card_in_use_is_refused() {
    card_reader
    expect 1 flock card.img dzfs boot --machine z80project --rom test.rom card.img
    has "$ERR" "busy"
}

test_card_size() {
    program <<'END'
        ld a,21h
        out (2),a
        ld b,11
next:   in a,(2)
        call hex
        djnz next
END
    truncate -s 300M card.img
    expect 0 boot card.img
    same "$(<"$OUT")" "4F 40 0E 00 32 5B 59 00 00 02 57 " # 0x257 + 1 half-megabytes
}

# Counts loops of 295 T-states in a second, then asks for a slower clock and a reset.
test_clock_setting_applies_at_reset() {
    program <<'END'
        call seconds
        call second
        call second
        ld a,h
        call hex
        in a,(10h)
        call hex
        ld hl,query
        ld b,2
        call ask
        in a,(2)
        cp 1
        ld b,4
        call nz,ask
        halt
second: in a,(1Dh)
        ld hl,0
count:  inc hl                  ; 6 + 13 * 19 + 8 + 7 + 11 + 4 + 12 = 295 T-states
        ld b,20
        djnz $
        in a,(6)
        rra
        jr c,count
        ret
query:  db 0Ah,1
        db 0Bh,1,1, 3Fh
END
    # 5,000,000 / 295 is 0x4235, and half that is 0x211A.
    expect 0 boot --clock 2023-11-09T19:23:42 --clock-runs
    same "$(<"$OUT")" $'42 44 \n21 46 '
}

test_clock_interrupt_ends_a_halt() {
    program <<'END'
        ld a,0C9h
        ld (0C000h),a
        call seconds
        im 1
        ei
        halt
        irp port,6,1Dh,6,10h
        in a,(port)
        call hex
        endm
END
    expect 0 boot --clock 2023-11-09T19:23:42 --clock-runs
    same "$(<"$OUT")" "FE 09 FF 43 "
}

test_the_clocks_periodic_interrupt() {
    program <<'END'
        ld a,0C9h
        ld (0C000h),a
        ld a,12                 ; 16 a second
        out (1Bh),a
        ld a,4
        out (1Ch),a
        ld a,0FEh
        out (6),a
        im 1
        ld b,2*16
again:  ei
        halt
        in a,(1Dh)
        djnz again
        call hex
        in a,(10h)
        call hex
END
    expect 0 boot --clock 2023-11-09T19:23:42 --clock-runs
    same "$(<"$OUT")" "05 44 "
}

test_polled_keys() {
    program <<'END'
        ld a,0FDh
        out (6),a
wait:   in a,(6)
        and 2
        jr nz,wait
        in a,(3)
        call hex
        jr wait
END
    printf '%s\n' 'type a' 'keys \e[A\e[3~\e' 'expect 80 F0 80' >script
    expect 0 boot --script script
    same "$(<"$OUT")" "61 0A A6 F0 A6 7F 80 F0 80 "
}

test_keys_by_interrupt() {
    program <<'END'
        ld a,0FDh
        out (6),a
KEYS    equ 3
        include "echo.inc"
END
    expect 0 boot -c hi
    same "$(<"$OUT")" "68 69 0A "
}

test_uart_shares_the_console() {
    program <<'END'
        ld a,'u'
        ld b,2
send:   ld c,a
        in a,(1)
        ld d,a
        ld a,c
        out (0),a
        djnz send
        in a,(1)
        ld e,a
        ld a,d
        call hex
        ld a,e
        call hex
END
    expect 0 boot
    same "$(<"$OUT")" $'uu\n10 00 '
}

test_uart_on_a_serial_port() {
    need script
    program <<'END'
wait:   in a,(1)
        rra
        jr nc,wait
        in a,(0)
        inc a
        out (0),a
        call hex
END
    # script(1) joins its own input and output to a new terminal.
    while printf A; do sleep 0.1; done |
        script -qfc 'stty raw -echo; tty >port; exec sleep 60' /dev/null >reply &
    defer kill $!
    timeout 10 bash -c 'until [[ -s port ]]; do sleep 0.05; done'
    expect 0 boot --serial-b "$(<port)"
    same "$(<"$OUT")" "42 "
    timeout 10 bash -c 'until grep -q B reply; do sleep 0.05; done'
}

test_bios_menu_saves_its_settings() {
    need_rom bios.bin
    cat >script <<'END'
expect Press DELETE to enter setup
keys \e[3~
expect Z80 Project Mark 2: BIOS
expect Clock Speed: 05.00 MHz
keys \e[D\e[D\e[B
expect Clock Speed: 03.33 MHz
keys \e[21~
expect Press DELETE to enter setup
keys \x7f
expect Clock Speed: 03.33 MHz
keys \e
expect No SD card inserted
END
    expect 0 dzfs boot --rom "$ROM" --script script --clock 2023-11-09T19:23:42 --timeout 100
    has "$OUT" "Thu, 2023-11-09 19:23:42"
    lacks "$OUT" yyyy # the menu is sent once it is drawn
}

# bios_boots FAT_BITS PARTITION_TYPE
bios_boots() {
    need mkfs.fat mcopy
    need_rom boot.z8b
    local sample=$ROM
    need_rom bios.bin
    truncate -s 65M card.img
    partition card.img "$2" 2048 131072
    mkfs.fat -F "$1" --offset 2048 card.img
    expect 0 dzfs boot card.img --rom "$ROM" --timeout 100
    has "$OUT" "No Kernel found."

    mcopy -i card.img@@1M "$sample" ::BOOT.Z8B
    expect 0 dzfs boot card.img --rom "$ROM" --timeout 100
    has "$OUT" $'Booting...\nHello World, it works!!'
    lacks "$OUT" "No Kernel found."
}

test_bios_boots_from_fat16() {
    bios_boots 16 06
}

test_bios_boots_from_fat32() {
    bios_boots 32 0b
}

run_tests "$@"
