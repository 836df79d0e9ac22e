#!/bin/bash
# Times mkfs --from, get and ls -l beside mtools and plain copies, on files of 32 KiB; then shows
# how long `dzfs run` takes, and how time and memory grow with the file count.
# Works under TMPDIR, which should be a real disk.
set -euo pipefail
: "${DZFS:?set DZFS to the built dzfs program}"
PATH=$(dirname "$(realpath "$DZFS")"):$PATH
export LC_ALL=C MTOOLS_SKIP_CHECK=1
script=$(realpath "$0")
ROUNDS=${ROUNDS:-21}

for program in mformat mcopy mdir hyperfine jq pasmo /usr/bin/time; do
    command -v "$program" >/dev/null || { echo "skipped: $program is not installed" && exit 77; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

for count in 100 1000; do
    mkdir "in$count"
    head -c $((count * 32768)) /dev/urandom | split -b 32768 -d -a 4 - "in$count/F"
done

# race PREPARE COMMAND...: prints each one's median in ms. They take turns, so they share any noise.
race() {
    local options=(--runs 1 --prepare "sh -c '$1'") round
    [[ $1 != true ]] || options=(--runs 20 --warmup 2)
    shift
    for ((round = 0; round < ROUNDS; round++)); do
        hyperfine -N --style none "${options[@]}" --export-json "round$round.json" "$@" 2>errors ||
            { cat errors >&2 && return 1; }
    done
    jq -rs 'map([.results[].median]) | transpose | map(sort | .[length / 2 | floor] * 1000) | join(" ")' round*.json
}

# row WORK TIMES PEER...: dzfs's time comes first in TIMES.
row() {
    awk -v work="$1" -v times="$2" -v peers="${*:3}" 'BEGIN {
        split(times, time); count = split(peers, peer)
        printf "%-12s dzfs %6.1f ms", work, time[1]
        for (i = 1; i <= count; i++) printf "   %s %6.1f ms (%.2f x)", peer[i], time[i + 1], time[i + 1] / time[1]
        print ""
    }'
}

make_fat="mformat -C -i fat.img -T 67584 -c 64 -r 64 :: && mcopy -i fat.img in1000/* :: && sync fat.img"
no_images='rm -f new.img fat.img plain && sync -f .'
no_output='rm -rf out && mkdir out && sync -f .'

echo "1,000 files of 32 KiB; medians of $ROUNDS; a ratio above 1 means that dzfs is faster"
times=$(race "$no_images" 'dzfs mkfs new.img --from in1000' "sh -c '$make_fat'" "sh -c 'cat in1000/* >plain && sync plain'")
row 'mkfs --from' "$times" mtools cat+sync
sh -c "$make_fat"
for count in 100 1000; do dzfs mkfs -q "d$count.img" --from "in$count"; done
times=$(race "$no_output" 'dzfs get d1000.img -C out' 'mcopy -m -i fat.img ::* out' 'cp -r in1000/. out')
row get "$times" mcopy cp
times=$(race true 'dzfs ls -l d1000.img' 'mdir -i fat.img ::')
row 'ls -l' "$times" mdir

echo
echo "A program that prints one line, from start to exit; the target for run is 50 ms"
project=$(dirname "$script")/../..
pasmo -I "$project/emu/rom" --hex "$project/examples/hello.asm" hello.ihx
dzfs mkfs -q hello.img && dzfs put hello.img hello.ihx --convert --bare
times=$(race true 'dzfs run hello.ihx' 'dzfs boot hello.img -c hello')
row 'run' "$times" 'boot-a-ready-disk'
rom=${DZFS_TEST_ROMS:-}/dzOS.2023.11.12.14.50.bin
if [[ -f $rom ]]; then
    times=$(race true "dzfs run hello.ihx --rom $rom" "dzfs boot hello.img -c hello --rom $rom")
    row 'run, dzOS' "$times" 'boot-a-ready-disk'
fi

echo
echo "From 100 files to 1,000; a factor up to 10 is linear"
for case in "$no_images|mkfs new.img --from inN" "$no_output|get dN.img -C out" "true|ls -l dN.img" "true|fsck dN.img"; do
    prepare=${case%|*} command=${case#*|}
    times=$(race "$prepare" "dzfs ${command/N/100}" "dzfs ${command/N/1000}")
    sh -c "$prepare"
    # shellcheck disable=SC2086
    /usr/bin/time -f %M -o memory dzfs ${command/N/1000} >/dev/null
    awk -v work="${command%% *}" -v kib="$(<memory)" \
        '{ printf "%-12s %6.1f ms to %6.1f ms (%.1f x)   peak memory %.1f MiB\n", work, $1, $2, $2 / $1, kib / 1024 }' <<<"$times"
done
