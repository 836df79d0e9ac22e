#!/bin/bash
# Screenshots, recordings and joysticks in dzfs boot, with no display.
# shellcheck source=media.sh
source "$(dirname "$0")/media.sh"

boot() {
    dzfs boot --rom demo.rom --machine mark3 --timeout 60 "$@"
}

pitch() {
    tail -c +45 "$1" | "$PROBE" pitch
}

number_at() {
    od -An -tu"$3" -j "$2" -N "$3" --endian=little "$1" | xargs
}

test_screenshots() {
    demo
    echo "screenshot first.png" >script
    expect 0 boot --script script --screenshot last.png
    pixels last.png 15 8 4888844484
    pixels last.png 15 7 4444444444
    cmp first.png last.png
}

test_recording() {
    demo
    echo "wait 0.5" >script
    expect 0 boot --script script --wav out.wav
    same "$(pitch out.wav)" "900 450"

    local size
    size=$(stat -c %s out.wav)
    same "$(head -c 4 out.wav) $(number_at out.wav 4 4)" "RIFF $((size - 8))"
    same "$(number_at out.wav 22 2) $(number_at out.wav 24 4) $(number_at out.wav 34 2)" "2 48000 16"
    same "$(number_at out.wav 40 4)" $((size - 44))
    ((size / 4 > 23000 && size / 4 < 26000)) || fail "half a second is not $size bytes"
}

test_recording_to_a_pipe() {
    demo
    echo "wait 0.5" >script
    mkfifo pipe
    pitch pipe >measured &
    expect 0 boot --script script --wav pipe
    wait $!
    same "$(<measured)" "900 450"
}

test_bad_destinations() {
    demo
    dzfs mkfs disk.img
    cp disk.img before.img
    expect 1 boot --wav disk.img
    has "$ERR" "disk.img: exists and is not a .wav file"
    expect 1 boot --screenshot disk.img
    has "$ERR" "disk.img: exists and is not a .png file"
    cmp disk.img before.img
    expect 1 boot --screenshot /dev/full
    same "$(<"$ERR")" "dzfs: /dev/full: cannot write: No space left on device"
    echo "wait 0.5" >script
    expect 1 boot --script script --wav /dev/full
    same "$(<"$ERR")" "dzfs: /dev/full: cannot write: No space left on device"
}

test_joysticks() {
    demo
    printf '%s\n' wait "joystick 1 up fire" wait "joystick 2 down right" wait "joystick 1 left" >script
    expect 0 boot --script script
    same "$(xargs <"$OUT")" "@@ Q@ QJ DJ"
}

test_sdl_is_not_linked() {
    need ldd
    ldd "$DZFS" >libraries
    has libraries libc
    lacks libraries SDL
}

test_mark3_shows_text_and_beeps() {
    need_rom dzOS.2023.11.12.14.50.bin
    expect 0 dzfs boot --rom "$ROM" --screenshot out.png --wav out.wav
    same "$(census out.png)" "${PALETTE[1]} ${PALETTE[15]}"
    # Channel A with a period of 0x1FF: 1,843,200 / 16 / 511.
    same "$(pitch out.wav)" "0 225"
}

test_mark2_shows_its_logo() {
    need_rom dzOS.2022.12.25.13.07.bin
    expect 0 dzfs boot --rom "$ROM" --screenshot out.png
    # Black letters over a red, a green and a blue third.
    pixels out.png 250 63 666666
    pixels out.png 250 64 CCCCCC
    pixels out.png 250 128 444444
    pixels out.png 22 16 661111111166
}

run_tests "$@"
