#!/bin/bash
# The pictures and sounds that small Z80 programs get from the chips.
# shellcheck source=../boards/boards.sh
source "$(dirname "$0")/../boards/boards.sh"
# shellcheck source=media.sh
source "$(dirname "$0")/media.sh"

MACHINE=mark3
STARTUP=dastaz80.inc

# Two clear sprites collide on line 100, which the guest takes as its cue, in every frame.
split_screen() {
    program <<END
        vram 800h,80h
        vram 1000h,99
        vram 1004h,99
        vram 1008h,0D0h
        vdp 5,20h
        vdp 6,1
        vdp 3,80h
        vdp 1,40h
frame:  await 80h
        $1
        await 20h
        $2
        in a,(80h)              ; until a key
        rra
        jp nc,frame
END
    printf '%s\n' 'wait 0.1' 'screenshot one.png' 'wait 0.01' 'screenshot two.png' 'press q' >script
    expect 0 boot --script script
    check cmp one.png two.png
    pixels one.png 0 0 44
    pixels one.png 254 100 44
    pixels one.png 0 101 88
    pixels one.png 254 191 88
}

test_a_register_changed_in_mid_frame_splits_the_screen() {
    split_screen 'vdp 7,4' 'vdp 7,8'
}

test_so_does_video_memory() {
    split_screen 'vram 2000h,44h' 'vram 2000h,88h'
}

test_a_screenshot_shows_the_guests_last_change() {
    program <<'END'
        vdp 7,4
        await 80h
        ld bc,4000              ; most of a frame
pause:  dec bc
        ld a,b
        or c
        jr nz,pause
        vdp 7,8
END
    expect 0 boot --screenshot out.png
    same "$(census out.png)" "${PALETTE[8]}"
}

test_register_3_masks_pattern_names_in_graphics_2() {
    local mask
    local -A wanted=([0FFh]=2222EEEE [0FEh]=2E2E2E2E)
    for mask in "${!wanted[@]}"; do
        program <<END
        vram 3800h,9
        vram 1*8,0AAh
        vram 9*8,0F0h
        vram 2000h+1*8,2Eh
        vram 2000h+9*8,2Eh
        vdp 0,2
        vdp 2,0Eh
        vdp 3,$mask
        vdp 4,3
        vdp 5,76h
        vdp 1,40h
END
        expect 0 boot --screenshot out.png
        pixels out.png 0 0 "${wanted[$mask]}"
    done
}

test_text_with_multicolour_shows_40_bars() {
    printf ' vdp 7,0F4h\n vdp 1,58h\n' | program
    expect 0 boot --screenshot out.png
    pixels out.png 0 77 "444444$(printf 'FFFF44%.0s' {1..40})4444444444"
}

# Turns one channel's volume up from 0, and demands the height of that step on the left and right.
step_is() {
    program <<END
        psg 7,3Fh
        psg $1,$2
END
    echo "wait 0.05" >script
    expect 0 boot --script script --wav out.wav
    same "$(od -An -v -td2 -w4 -j44 --endian=little out.wav |
        awk '$1 > left { left = $1 } $2 > right { right = $2 } END { print left + 0, right + 0 }')" "$3"
}

test_volumes_and_the_mix_of_channels() {
    step_is 8 15 "0 16383"
    step_is 9 7 "1759 0"
    step_is 9 13 "10409 0"
    step_is 10 15 "7446 7446"
}

run_tests "$@"
