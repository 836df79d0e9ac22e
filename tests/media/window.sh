#!/bin/bash
# dzfs boot --window, on a virtual X server.
# shellcheck source=media.sh
source "$(dirname "$0")/media.sh"

unset DISPLAY WAYLAND_DISPLAY SDL_VIDEODRIVER
# X11, Mesa and D-Bus keep memory until exit, and are unloaded before the leak check can see why.
export ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0

eventually() {
    local tries
    for ((tries = 0; tries < 300; tries++)); do
        "$@" && return
        sleep 0.1
    done
    fail "never true: $*"$'\n'"$(cat console errors)"
}

# Starts the demo in a window at the top left of a new screen. Sound goes to a file.
start() {
    need Xvfb xdotool
    demo
    Xvfb -displayfd 3 -screen 0 1024x768x24 -fbdir . -nolisten tcp 3>display 2>xvfb.log &
    defer kill $!
    check eventually test -s display
    DISPLAY=:$(<display)
    export DISPLAY
    echo "wait 100" >script
    SDL_AUDIODRIVER=disk SDL_DISKAUDIOFILE=sound.raw \
        dzfs boot --rom demo.rom --machine mark3 --window --script script >console 2>errors &
    defer kill $!
    check eventually grep -q @@ console
    WINDOW=$(xdotool search --name dastaZ80)
    xdotool windowmove --sync "$WINDOW" 0 0 windowfocus --sync "$WINDOW"
}

# shows X Y COLOUR...: whether the screen has that run of the chip's colours.
shows() {
    local start=$(($(stat -c %s Xvfb_screen0) + 4 * ($1 + 1024 * ($2 - 768)))) colour run=
    for colour in "${@:3}"; do
        run+=${PALETTE[colour],,}
    done
    [[ $(od -An -v -w4 -tx4 -j $start -N $((4 * ($# - 2))) Xvfb_screen0 | cut -c 4- | tr -d '\n') == \
        "$run" ]]
}

last_line_is() {
    [[ $(tail -n 1 console) == "$1" ]]
}

hears() {
    [[ $(tail -c 19200 sound.raw | "$PROBE" pitch) == "$1" ]]
}

test_picture_is_scaled_by_a_whole_number() {
    start
    # The sprite's last pixel on its top row is (23, 8). The picture is centred.
    check eventually shows $((48 + 23 * 3 - 1)) $((36 + 8 * 3)) 4 8 8 8 4
    check eventually shows 0 0 4
    xdotool windowsize --sync "$WINDOW" 700 500
    check eventually shows $((94 + 23 * 2 - 1)) $((58 + 8 * 2)) 4 8 8 4
}

test_keys_are_joysticks() {
    start
    xdotool keydown Up keydown space keydown d
    check eventually last_line_is QH
    xdotool keyup Up keyup d keydown s keydown f
    check eventually last_line_is PR
}

test_sound_is_played() {
    start
    check eventually hears "900 450"
}

test_no_display_is_an_error() {
    demo
    # With no X server or compositor named, SDL would try the console's own screen.
    SDL_VIDEODRIVER=x11 expect 1 dzfs boot --rom demo.rom --machine mark3 --window
    has "$ERR" "cannot open a window"
    has "$ERR" "--screenshot and --wav need none"
}

run_tests "$@"
