#!/bin/bash
# Follows docs/programming.md to the letter, and runs the example program.
# shellcheck source=tests/harness/lib.sh
source "$(dirname "$0")/../harness/lib.sh"

GUIDE=$SOURCE/docs/programming.md

# Saves each asm block under the name given before it, and runs the sh blocks.
follow_guide() {
    awk '
        match($0, /Save this as `[^`]+`/) { file = substr($0, RSTART + 14, RLENGTH - 15) }
        /^```/ { language = substr($0, 4); next }
        language == "asm" { print > file }
        language == "sh" { print > "steps.sh" }
    ' "$GUIDE"
    sed -i "s|/usr/local/share/dzfs|\"\$SOURCE/emu/rom\"|g" steps.sh
    [[ -z ${MARK2_ROM:-} ]] || sed -i "s|--machine mark2|--rom \"$MARK2_ROM\"|" steps.sh
    expect 0 bash -e steps.sh
}

check_guide() {
    follow_guide
    same "$(grep -A2 '^DSK1> greet' "$OUT")" "$(grep -A2 '^DSK1> greet' "$GUIDE")"
    same "$(head -n 1 "$OUT")" 'Hello, Ada'
    has "$OUT" 'One second has passed.'
    has "$OUT" 'Hello from the Mark II'
    has "$OUT" 'Hello from TASM'
}

test_the_guide_works() {
    check_guide
}

test_the_guide_works_under_real_dzos() {
    need_rom dzOS.2023.01.20.17.31.bin
    MARK2_ROM=$ROM
    need_rom dzOS.2023.11.12.14.50.bin
    export DZFS_ROM=$ROM
    check_guide
    has "$OUT" 2023.11.12.14.50
}

test_the_guide_quotes_the_include_file() {
    has "$SOURCE/emu/rom/dzos.inc" "$(grep '^F_.* equ ' "$GUIDE")"
}

test_a_mark2_program_can_format_a_mark3s_disk() {
    printf ' %s\n' 'include "dzos-mark2.inc"' 'org 5000h' 'ld hl,CLI_buffer_cmd' \
        'call F_KRN_DZFS_SET_FILE_DEFAULTS' ret >wrong.asm
    pasmo -I "$SOURCE/emu/rom" wrong.asm wrong
    dzfs mkfs disk.img
    dzfs put disk.img wrong --load 5000
    dzfs boot disk.img --machine mark2 -c 'run wrong'
    dzfs boot disk.img --snapshot -c wrong
    same "$(dzfs ls disk.img)" wrong
    dzfs boot disk.img -c wrong
    same "$(dzfs ls disk.img)" ''
}

test_the_example_runs() {
    pasmo -I "$SOURCE/emu/rom" "$SOURCE/examples/hello.asm" hello.bin
    dzfs mkfs disk.img
    dzfs put disk.img hello.bin --bare
    expect 0 dzfs boot disk.img -c hello
    has "$OUT" 'Hello from the dastaZ80!'
}

run_tests "$@"
