# shellcheck shell=bash
# What the tests of the boards share. Each sets MACHINE, and STARTUP unless that is $MACHINE.inc.
# shellcheck source=../harness/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/../harness/lib.sh"

# program: makes test.rom from the machine's start-up code, the code on stdin, and a HALT.
program() {
    { echo " include \"${STARTUP:-$MACHINE.inc}\"" && cat && echo " halt"; } >test.asm
    pasmo -I "$SOURCE/tests/boards" test.asm test.rom
}

boot() {
    dzfs boot --machine "$MACHINE" --rom test.rom --timeout 60 "$@"
}

# poke FILE OFFSET: writes stdin into a file.
poke() {
    dd of="$1" bs=4096 seek="$2" oflag=seek_bytes conv=notrunc status=none
}

# partition FILE TYPE FIRST COUNT: writes an MBR with one partition. TYPE is two hex digits.
partition() {
    local number shift bytes="\\x00\\x00\\x00\\x00\\x$2\\x00\\x00\\x00"
    for number in "$3" "$4"; do
        for shift in 0 8 16 24; do
            bytes+=$(printf '\\x%02x' $((number >> shift & 255)))
        done
    done
    printf '%b' "$bytes" | poke "$1" 446
    printf '\x55\xaa' | poke "$1" 510
}
