#!/bin/bash
# Times piping 1,000 lines into guests that wait in different ways. With DZFS_PEER set to another
# build of dzfs, such as an earlier release, it times that one beside it.
set -euo pipefail
: "${DZFS:?set DZFS to the built dzfs program}"
DZFS=$(realpath "$DZFS")
unset DZFS_ROM

for program in hyperfine jq pasmo; do
    command -v "$program" >/dev/null || { echo "skipped: $program is not installed" && exit 77; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
seq -f '%g PRINT "A LINE OF A LISTING"' 1000 >listing

# measure NAME OPTION...: types the file `keys`.
measure() {
    local program
    for program in "$DZFS" ${DZFS_PEER:+"$DZFS_PEER"}; do
        hyperfine --style none --runs 3 --export-json time "$program boot ${*:2} <keys" 2>/dev/null
        printf '%-9s %.2f s  %s\n' "$1" "$(jq '.results[0].median' time)" "$program"
    done
}

"$DZFS" mkfs -q d.img -s 1M
for guest in 'idle:nop' 'counting:inc bc'; do
    printf ' org 4420h\n jp poll\n dw 4420h\npoll: %s\n rst 18h\n jr z,poll\n rst 10h\n rst 8\n jr poll\n' \
        "${guest#*:}" >guest.asm
    pasmo guest.asm guest
    "$DZFS" put -f d.img guest
    { echo guest && cat listing; } >keys
    measure "${guest%:*}" d.img
done

if [[ -f ${DZFS_TEST_ROMS:-}/RCZ80_std.rom ]]; then
    { printf 'B\n\n' && cat listing; } >keys
    measure RomWBW --rom "$DZFS_TEST_ROMS/RCZ80_std.rom" --clock 2023-11-09T19:23:42 --clock-runs
else
    echo "skipped RomWBW's BASIC: DZFS_TEST_ROMS does not hold it"
fi
