# shellcheck shell=bash
# What the tests of picture and sound share. The first argument is the probe program.
# shellcheck source=../harness/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/../harness/lib.sh"

PROBE=$(realpath "$1")
shift

# The chip's colours, by number.
PALETTE=(000000 000000 21C842 5EDC78 5455ED 7D76FC D4524D 42EBF5
    FC5554 FF7978 D4C154 E6CE80 21B03B C95BBA CCCCCC FFFFFF)

# pixels PNG X Y COLOURS: demands a run of pixels, given as one hex digit each.
pixels() {
    local wanted=() i
    for ((i = 0; i < ${#4}; i++)); do
        wanted+=("${PALETTE[16#${4:i:1}]}")
    done
    same "$("$PROBE" png "$1" | sed -n "$(($3 + 1))p" | cut -d ' ' -f "$(($2 + 1))-$(($2 + i))")" \
        "${wanted[*]}"
}

# census PNG: prints each colour that occurs, the commonest first.
census() {
    "$PROBE" png "$1" | tr ' ' '\n' | sort | uniq -c | sort -rn | awk '{ print $2 }' | xargs
}

# demo: makes demo.rom; see demo.asm.
demo() {
    pasmo "$SOURCE/tests/media/demo.asm" demo.rom
}
