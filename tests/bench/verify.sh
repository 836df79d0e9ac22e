#!/bin/bash
# Times dzfs verify beside the time that libz80ex would need for the same T-states, then its --run,
# and measures what a machine costs while it sits at its prompt. Takes cpu-bench and its workloads.
set -euo pipefail
: "${DZFS:?set DZFS to the built dzfs program}"
PATH=$(dirname "$(realpath "$DZFS")"):$PATH
export LC_ALL=C
unset DZFS_ROM

for program in hyperfine jq pasmo script /usr/bin/time; do
    command -v "$program" >/dev/null || { echo "skipped: $program is not installed" && exit 77; }
done
# The peer gets the benefit of its best workload.
peer_mhz=$("$1" 500000000 "${@:2}" | awk '$6 > best { best = $6 } END { print best }')

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
for count in 20 1008; do
    mkdir "in$count"
    seq 1 9999999 | { head -c $((count * 32768)) && cat >/dev/null; } | split -b 32768 -d -a 4 - "in$count/F"
    dzfs mkfs -q "d$count.img" --from "in$count"
done

# Twenty programs of 8 KiB: some print and return, some wait for a key, and some never stop.
endings=('ld hl,(40CFh)\n jp (hl)' 'rst 10h\n jr $-1' 'ld hl,(40CFh)\n jp (hl)' 'rst 18h\n jr $-1' 'inc (hl)\n jr $-1')
mkdir programs
for number in {0..19}; do
    printf ' org 4420h\n jp start\n dw 4420h\n ds 8000\nstart: ld b,200\nnext: ld a,46\n rst 8\n djnz next\n ld hl,0F000h\n %b\n' \
        "${endings[number % 5]}" >program.asm
    pasmo program.asm "programs/p$number"
done
dzfs mkfs -q programs.img --from programs

measure() {
    local name=$1 seconds kib
    shift
    /usr/bin/time -o usage -f '%e %M' dzfs verify d1008.img --json "$@" >result
    read -r seconds kib <usage
    jq .tstates result | awk -v name="$name" -v seconds="$seconds" -v kib="$kib" -v mhz="$peer_mhz" '{
        peer = $1 / mhz / 1e6
        printf "%-9s 1,008 files: %.1f billion T-states in %.2f s and %.1f MiB; %.1f s at libz80ex'\''s %d MHz (%.1f x)\n",
            name, $1 / 1e9, seconds, kib / 1024, peer, mhz, peer / seconds
    }'
    hyperfine -N --style none --runs 11 --export-json small "dzfs verify d20.img $*" 2>/dev/null
    printf '%-9s 20 files: %.3f s\n' "$name" "$(jq '.results[0].median' small)"
    hyperfine -N --style none --runs 5 --export-json small "dzfs verify programs.img --run $*" 2>/dev/null
    printf '%-9s --run on 20 programs: %.3f s\n' "$name" "$(jq '.results[0].median' small)"
    sleep 6 | script -qc "/usr/bin/time -qo usage -f '%U %S %e' dzfs boot d20.img --timeout 5 $*" /dev/null >/dev/null
    awk -v name="$name" '{ printf "%-9s at the prompt: %.1f%% of a core\n", name, 100 * ($1 + $2) / $3 }' usage
}

echo "Files of 32 KiB, on $(nproc) processors"
measure built-in
if [[ -f ${DZFS_TEST_ROMS:-}/dzOS.2023.11.12.14.50.bin ]]; then
    measure dzOS --rom "$DZFS_TEST_ROMS/dzOS.2023.11.12.14.50.bin"
else
    echo "skipped real dzOS: DZFS_TEST_ROMS does not hold it"
fi
