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
    sed -i "s|/usr/local/share/dzfs|\"\$SOURCE/emu/rom\"|" steps.sh
    expect 0 bash -e steps.sh
}

check_guide() {
    follow_guide
    same "$(grep -A2 '^DSK1> greet' "$OUT")" "$(grep -A2 '^DSK1> greet' "$GUIDE")"
    has "$OUT" 'Hello, Ada'
    has "$OUT" 'One second has passed.'
}

test_the_guide_works() {
    check_guide
}

test_the_guide_works_under_real_dzos() {
    need_rom dzOS.2023.11.12.14.50.bin
    export DZFS_ROM=$ROM
    check_guide
    has "$OUT" 2023.11.12.14.50
}

test_the_guide_quotes_the_include_file() {
    has "$SOURCE/emu/rom/dzos.inc" "$(grep '^F_.* equ ' "$GUIDE")"
}

test_the_example_runs() {
    pasmo -I "$SOURCE/emu/rom" "$SOURCE/examples/hello.asm" hello.bin
    dzfs mkfs disk.img
    dzfs put disk.img hello.bin --bare
    expect 0 dzfs boot disk.img -c hello
    has "$OUT" 'Hello from the dastaZ80!'
}

run_tests "$@"
