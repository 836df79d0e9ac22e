#!/bin/bash
# The RCBus board: with small programs, and then with RomWBW.
# shellcheck source=boards.sh
source "$(dirname "$0")/boards.sh"

MACHINE=rcbus

test_needs_a_rom() {
    expect 1 dzfs boot --machine rcbus
    has "$ERR" "built-in ROM"
    has "$ERR" "RomWBW"
}

test_has_no_picture_or_sound() {
    program </dev/null
    expect 2 boot --screenshot out.png
    has "$ERR" "rcbus has no video chip"
    expect 2 boot --wav out.wav
    has "$ERR" "rcbus has no sound chip"
}

test_paging() {
    program <<'END'
        ld b,32                 ; mark each page of RAM, and try to mark ROM
mark:   ld a,b
        add a,31
        out (79h),a
        ld (4000h),a
        sub 32
        out (79h),a
        ld (4000h),a
        djnz mark
        irp page,31,32,47,63,64+40
        ld a,page
        out (7Ah),a
        ld a,(8000h)
        call hex
        endm
        in a,(55h)              ; nothing is there
        call hex
        xor a                   ; with paging off, page 0 is everywhere
        out (7Ch),a
        ld hl,(0C000h)
        inc a
        out (7Ch),a
        ld a,l
        call hex
END
    printf '\x77' | poke test.rom $((31 * 16384))
    expect 0 boot
    same "$(<"$OUT")" "77 20 2F 3F 28 FF C3 "
}

test_serial_interrupts_in_mode_1() {
    program <<'END'
        ld a,2                  ; RomWBW finds the chip by reading channel B's vector back
        out (82h),a
        ld a,0E0h
        out (82h),a
        ld a,2
        out (82h),a
        in a,(82h)
        and 0F0h
        call hex
        ld a,1
        out (80h),a
        ld a,18h
        out (80h),a
KEYS    equ 81h
        include "echo.inc"
END
    expect 0 boot -c hi
    same "$(<"$OUT")" "E0 68 69 0D "
}

# As RomWBW's loader does, which never shows the same state twice running.
test_a_slow_loop_that_counts_its_polls_gets_keys() {
    program <<'END'
wait:   ld hl,0D000h
        dec (hl)
        xor a
        ld b,100
        djnz $
        in a,(80h)
        rra
        jr nc,wait
        in a,(81h)
        call hex
        jr wait
END
    expect 0 boot -c hi
    same "$(<"$OUT")" "68 69 0D "
}

# Copies sector 0x0102 of the first disk to sector 3 of the second.
disk_copier() {
    program <<'END'
        ld hl,task
        call command
        inir
        inir
        call command2
        otir
        otir
        in a,(17h)
        call hex
        halt
command2: ld hl,task+6
command: ld bc,0612h
next:   ld a,(hl)
        out (c),a
        inc hl
        inc c
        djnz next
        ld c,10h
        ld hl,8000h
        ret
task:   db 1, 2,1,0, 0E0h, 20h
        db 1, 3,0,0, 0F0h, 30h
END
    truncate -s 1M first.img second.img
    printf 'a sector' | poke first.img $((0x102 * 512))
}

test_two_ide_disks() {
    disk_copier
    expect 0 boot first.img second.img --trace disk
    same "$(<"$OUT")" "50 "
    same "$(head -c $((3 * 512 + 8)) second.img | tail -c 8)" "a sector"
    has "$ERR" "read"
    has "$ERR" "258"
    truncate -s 1M third.img
    expect 2 boot first.img second.img third.img
    has "$ERR" "rcbus takes at most 2 disks"
}

test_snapshot_discards_writes() {
    disk_copier
    expect 0 boot first.img second.img --snapshot
    same "$(<"$OUT")" "50 "
    cmp second.img <(head -c 1M /dev/zero)
}

test_a_disk_in_use_is_refused() {
    disk_copier
    expect 1 flock second.img dzfs boot --machine rcbus --rom test.rom first.img second.img
    has "$ERR" "second.img"
    has "$ERR" "busy"
}

test_clock_and_nvram_survive_a_reset() {
    program <<'END'
        ld a,0BFh               ; read the clock in a burst
        call begin
        ld d,7
time:   call take
        dec d
        jr nz,time
        ld a,0C0h+2*30+1        ; read the last byte of NVRAM
        call begin
        call take
        ld a,0C0h+2*30          ; write it
        call begin
        ld a,0A6h
        call give
        halt
        include "ds1302.inc"
END
    printf '%s\n' wait reset wait >script
    expect 0 boot --clock 2023-11-09T19:23:42 --script script
    has "$OUT" "42 23 19 09 11 05 23 00 "
    has "$OUT" "42 23 19 09 11 05 23 A6 "
}

test_the_clock_keeps_what_is_written() {
    program <<'END'
write   macro command, value
        ld a,command
        call begin
        ld a,value
        call give
        endm
        write 86h,31h           ; the day, in November
        write 88h,12h           ; the month
        irp command,87h,89h
        ld a,command
        call begin
        call take
        endm
        halt
        include "ds1302.inc"
END
    expect 0 boot --clock 2023-11-09T19:23:42
    same "$(<"$OUT")" "31 12 "
}

test_romwbw_reaches_its_loader_and_reads_the_clock() {
    need_rom RCZ80_std.rom
    expect 0 dzfs boot --rom "$ROM" --clock 2023-11-09T19:23:42 --clock-runs --timeout 100
    has "$OUT" "Z80 @ 7.37"
    has "$OUT" "512KB ROM, 512KB RAM"
    has "$OUT" "Thu 2023-11-09 19:23:4"
    has "$OUT" "Boot [H=Help]:"
}

test_romwbw_keeps_its_settings_in_nvram() {
    need_rom RCZ80_std.rom
    printf '%s\n' 'type W' 'expect Config Not Found' 'type R' 'type S BO D,2,1' 'type Q' wait reset \
        'type W' 'expect NV Switches Found' 'expect Disk (Unit = 2, Slice = 1)' >script
    expect 0 dzfs boot --rom "$ROM" --script script --clock 2023-11-09T19:23:42 --timeout 100
}

# Makes slice 1 of disk.img bootable from CP/M in ROM, and then boots it.
romwbw_boots_a_slice() {
    local system_sector=$1
    need_rom RCZ80_std.rom
    cat >script <<'END'
expect Boot [H=Help]:
type C
expect CP/M-80 v2.2
expect B>
type CLRDIR D:
keys Y
expect B>
type PIP D:=B:STAT.COM
expect B>
type SYSCOPY D:=B:CPM.SYS
expect (Y/N)?
type Y
expect Done
reset
expect Boot [H=Help]:
type 2.1
expect A>
END
    expect 0 dzfs boot disk.img --rom "$ROM" --script script --timeout 100
    same "$(od -An -tx1 -j $((system_sector * 512 + 0x580)) -N2 disk.img)" " 5a a5"

    expect 0 dzfs boot disk.img --rom "$ROM" -c 2.1 -c 'STAT A:*.*' --timeout 100
    has "$OUT" "A:=IDE0:1"
    has "$OUT" "A:STAT.COM"
}

test_romwbw_on_hd512() {
    truncate -s $((4 * 16640 * 512)) disk.img
    romwbw_boots_a_slice 16640
}

test_romwbw_on_hd1k() {
    truncate -s $(((2048 + 4 * 16384) * 512)) disk.img
    partition disk.img 2e 2048 $((4 * 16384))
    romwbw_boots_a_slice $((2048 + 16384))
}

run_tests "$@"
