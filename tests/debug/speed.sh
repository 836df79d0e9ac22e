#!/bin/bash
# What the debugger and the guards cost: emulated MHz, by the host's CPU time and best of five, for
# a program that computes and for one that waits on the disk. RELEASE may name an older dzfs to
# compare the plain run with.
set -euo pipefail
DZFS=$(realpath "${DZFS:?set DZFS to the built dzfs program}")
RELEASE=${RELEASE:+$(realpath "$RELEASE")}
SECONDS_RUN=${SECONDS_RUN:-100}
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

assemble() {
    { printf ' org 4420h\n jp start\n dw 4420h\nstart: ld sp,0F000h\n' && cat; } >"$1.asm"
    pasmo "$1.asm" "$1"
    "$DZFS" put d.img "$1" >/dev/null
}

"$DZFS" mkfs d.img -s 1M >/dev/null
assemble compute <<'END'
again: ld hl,6000h
 ld b,0
next: call mix
 inc hl
 djnz next
 jp again
mix: add a,(hl)
 rlca
 xor l
 ld (hl),a
 ret
END
assemble disk <<'END'
again: ld hl,1
 call 3FA9h
 jp again
END

# measure LABEL DZFS PROGRAM STEP [OPTION...]
measure() {
    local label=$1 dzfs=$2 TIMEFORMAT='%U %S'
    # The reset gives the run an end that every release understands.
    printf '%s\ntype %s\nwait %s\nreset\n' "$4" "$3" "$SECONDS_RUN" >script
    for _ in 1 2 3 4 5; do
        { time "$dzfs" boot d.img --script script "${@:5}" >/dev/null; } 2>&1
    done | awk -v label="$label" -v seconds="$SECONDS_RUN" '
        NR == 1 || $1 + $2 < best { best = $1 + $2 }
        END { printf "  %-14s %6.0f MHz\n", label, seconds * 7.3728 / best }'
}

for program in compute disk; do
    echo "$program"
    [[ -z $RELEASE ]] || measure release "$RELEASE" $program ''
    measure plain "$DZFS" $program ''
    measure breakpoint "$DZFS" $program 'break E000'
    measure watchpoint "$DZFS" $program 'watch E000 16'
    measure --check "$DZFS" $program '' --check
done
