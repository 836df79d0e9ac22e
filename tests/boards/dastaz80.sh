#!/bin/bash
# The dastaZ80's chips, as small Z80 programs find them. tests/media has the pictures and the sound.
# shellcheck source=boards.sh
source "$(dirname "$0")/boards.sh"

MACHINE=mark3
STARTUP=dastaz80.inc

# near HEX WANTED SLACK: demands that a number which the guest printed is close to a decimal one.
near() {
    local got=$((16#${1// /}))
    check test "$got" -ge $(($2 - $3)) -a "$got" -le $(($2 + $3))
}

test_the_sound_chip_answers_only_at_even_ports() {
    program <<'END'
        psg 2,5Ah
        show 20h
        show 21h
        show 2Eh
        show 2Fh
END
    expect 0 boot
    same "$(<"$OUT")" "5A FF 5A FF "
}

test_a_frame_is_123038_tstates() {
    program <<'END'
        ld hl,first
        ld (NMI),hl
        ld de,0
        vdp 1,20h
        halt
first:  ld hl,second            ; with the NMI and the jump here, 39 + 10 + 16 + 11 T-states
        ld (NMI),hl
        in a,(11h)
count:  inc de                  ; 16 T-states a pass
        jp count
second: ld a,d
        call hex
        ld a,e
        call hex
END
    expect 0 boot
    near "$(<"$OUT")" $(((123038 - 76) / 16)) 1
}

# sprites Y...: prints code that shows a sprite of one pixel at each Y, all in the same column.
sprites() {
    local y address=0
    echo " vram 800h,80h"
    for y in "$@" 0D0h; do
        echo " vram $address,$y"
        address=$((address + 4))
    done
    printf ' vdp 6,1\n vdp 1,40h\n'
}

test_the_status_names_the_last_sprite() {
    local -A wanted=([' ']=80 ['10 20 30']=83 [$(seq -s ' ' 0 5 155)]=9F ['9 9 40 9 9 9']=E5)
    local list
    for list in "${!wanted[@]}"; do
        # shellcheck disable=SC2086 # one word for each sprite
        { sprites $list && cat; } <<'END' | program
        await 80h
        ld bc,5000              ; just over a frame
pause:  dec bc
        ld a,b
        or c
        jr nz,pause
        show 11h
END
        expect 0 boot
        same "$(<"$OUT")" "${wanted[$list]} "
    done
}

# A line takes 123,038 / 262 T-states, and the picture starts 70 lines after the frame flag.
test_sprite_flags_come_on_their_line() {
    local line flag
    for line in 1 100 191; do
        for flag in 20h 40h; do
            { sprites $((line - 1)){,,,,} && cat; } <<END | program
        await 80h
        await $flag
        ld a,d
        call hex
        ld a,e
        call hex
END
            expect 0 boot
            near "$(<"$OUT")" $(((70 + line) * 123038 / 262 / 31)) 2
        done
    done
}

test_a_sprite_moved_in_mid_frame_collides_below_the_beam_only() {
    local y
    local -A wanted=([20]=00 [150]=20)
    for y in "${!wanted[@]}"; do
        { sprites 50 50 "$y" 180 && cat; } <<END | program
        await 80h
        await 20h
        ld b,0                  ; past the first two sprites
        djnz \$
        in a,(11h)
        vram 12,$y
        await 0A0h
        and 20h
        call hex
END
        expect 0 boot
        same "$(<"$OUT")" "${wanted[$y]} "
    done
}

# Prints the vector and RR1's overrun bit for each byte that waits on the channel at port CONTROL.
vector_printer() {
    cat <<'END'
        sio 82h,2,90h
        sio 82h,1,1Ch
        sio 80h,1,18h
        ld hl,table
        ld de,8090h
        ld bc,16
        ldir
        ld a,80h
        ld i,a
        im 2
        ld bc,1000
pause:  dec bc
        ld a,b
        or c
        jr nz,pause
        ei
        ds 8
        di
        halt
table:  dw 0,0,entry,entry+4,0,0,entry+8,entry+12
entry:
        irp vector,94h,96h,9Ch,9Eh
        ld a,vector
        jr report
        endm
report: call hex
        put CONTROL,1
        in a,(CONTROL)
        and 20h
        call hex
        put CONTROL,30h         ; Error Reset
        in a,(CONTROL+1)
        ei
        reti
END
}

test_an_overrun_gives_the_special_vector_with_the_byte_that_overran() {
    { printf 'CONTROL equ 82h\n put 83h,0C2h\n' && vector_printer; } | program # the date: 5 bytes
    expect 0 boot
    same "$(<"$OUT")" "94 00 94 00 96 20 "

    { printf 'CONTROL equ 80h\nkey: in a,(80h)\n rra\n jr nc,key\n' && vector_printer; } | program
    printf '%s\n' wait 'press abcde' wait >script
    expect 0 boot --script script
    same "$(<"$OUT")" "9C 00 9C 00 9E 20 "
}

test_a_transmitter_that_is_off_is_silent() {
    program <<'END'
        sio 80h,5,60h
        put 81h,'x'
        sio 80h,5,68h
        irp wr5,60h,68h
        sio 82h,5,wr5
        put 83h,0C1h            ; asks the disk controller about its battery
        ld b,0
        djnz $
        in a,(82h)
        and 1
        call hex
        endm
END
    expect 0 boot
    same "$(<"$OUT")" "00 01 "
}

test_retn_lets_one_instruction_run_before_an_interrupt() {
    program <<'END'
        ld hl,frame
        ld (NMI),hl
        ld hl,byte
        ld (8000h),hl
        ld a,80h
        ld i,a
        im 2
        sio 82h,1,18h
        vdp 1,20h
        ld c,0
        ei
        halt
        inc c
        inc c
        halt
frame:  put 83h,0C1h            ; the reply is pending by the end of this handler
        ld b,0
        djnz $
        retn
byte:   ld a,c
        call hex
END
    expect 0 boot
    same "$(<"$OUT")" "01 "
}

test_the_clock_keeps_what_is_written() {
    program <<'END'
        put 56h,31h             ; in November
        show 56h
        show 59h
        put 59h,12h
        show 56h
        show 59h
        put 59h,0
        put 52h,7Bh
        show 59h
        show 52h
        show 5Ah
END
    expect 0 boot --clock 2023-11-09T19:23:42
    same "$(<"$OUT")" "31 11 31 12 00 7B 23 "
}

test_the_alarm_sets_its_flag() {
    program <<'END'
        put 51h,44h
        irp port,53h,55h,57h
        put port,0C0h           ; any minute, hour and day
        endm
poll:   in a,(5Dh)
        bit 3,a
        jr z,poll
        call hex
        show 50h
        show 5Dh
END
    expect 0 boot --clock 2023-11-09T19:23:42 --clock-runs
    same "$(<"$OUT")" "09 44 01 "
}

# Rate 8 is 256 a second, which is one in 28,800 T-states.
test_the_periodic_flag_keeps_its_rate() {
    program <<'END'
        put 5Bh,8
        ld c,4
first:  in a,(5Dh)
        and c
        jr z,first
        ld de,0
count:  inc de                  ; 31 T-states a pass
        in a,(5Dh)
        and c
        jp z,count
        ld a,d
        call hex
        ld a,e
        call hex
END
    expect 0 boot --clock 2023-11-09T19:23:42
    near "$(<"$OUT")" $((28800 / 31)) 2
}

# Reads two sectors, and prints the count, the two low bytes of the address and the status.
test_the_cards_registers_follow_a_transfer() {
    local MACHINE=mark1 first
    local -A wanted=([5]='00 06 00 50 ' [255]='00 00 01 50 ' [2047]='01 00 08 51 ')
    dzfs mkfs d.img -s 1M
    for first in "${!wanted[@]}"; do
        program <<END
        put 12h,2
        put 13h,low $first
        put 14h,high $first
        put 16h,0E0h
        put 17h,20h
        ld hl,8000h
        ld bc,10h
        rept 4
        inir
        endm
        irp port,12h,13h,14h,17h
        show port
        endm
END
        expect 0 boot d.img
        same "$(<"$OUT")" "${wanted[$first]}"
    done
}

# checked NAME: runs the code on stdin under --check, as a program for the built-in ROM.
checked() {
    { printf ' org 4420h\n jp 4425h\n dw 4420h\n' && cat && printf ' ld hl,(40CFh)\n jp (hl)\n'; } >"$1.asm"
    pasmo "$1.asm" "$1"
    dzfs put d.img "$1"
    expect 0 dzfs boot d.img --check -c 'screen 2' -c "$1" --timeout 60
}

test_check_warns_of_what_works_only_here() {
    local fill=$' ld e,8\nrow: ld b,0\nbyte: out (10h),a\n ds PAUSE\n djnz byte\n dec e\n jr nz,row'
    dzfs mkfs d.img -s 1M
    checked hasty <<<"${fill/PAUSE/8}" # 56 T-states a byte
    has "$ERR" "video memory"
    has "$ERR" 4429
    checked careful <<<"${fill/PAUSE/9}"$'\n in a,(20h)' # 60
    same "$(<"$ERR")" ""
    checked floating <<<' in a,(21h)'
    has "$ERR" "port"
    has "$ERR" 4425
}

run_tests "$@"
