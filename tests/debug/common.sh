# shellcheck shell=bash
# What the tests of the debugger and the guards share.
source "$(dirname "${BASH_SOURCE[0]}")/../harness/machine.sh"

# shellcheck disable=SC2034 # the tests read these
MODEL=() PROMPT=

# named_program NAME: as `program`, and leaves its symbols in NAME.sym.
named_program() {
    program "$1"
    pasmo "$1.asm" "$1" "$1.sym"
}

# bare_program NAME: as `program`, for any model, so with no `exit`. It starts at 4425.
bare_program() {
    [[ -f d.img ]] || dzfs mkfs d.img -s 1M >/dev/null
    { printf ' org 4420h\n jp start\n dw 4420h\nstart:\n' && cat; } >"$1.asm"
    pasmo "$1.asm" "$1"
    dzfs put d.img "$1"
}

# follow STATUS [OPTION...]: follows the script on stdin, with d.img if there is one.
follow() {
    local status=$1 disks=()
    shift
    [[ ! -f d.img ]] || disks=(d.img)
    cat >script
    expect "$status" boot "${disks[@]}" --clock "$CLOCK" --script script "$@"
}

# with_each_model FUNCTION: tests that run it on each built-in ROM and on the release that it
# matches. MODEL holds boot's options, and PROMPT the address at which a program ends.
with_each_model() {
    local model prompt release
    while read -r model prompt release; do
        eval "test_$1_$model() { PROMPT=$prompt MODEL=(--machine $model); $1; }"
        eval "test_$1_${model}_real() {
            need_rom dzOS.$release.bin; PROMPT=$prompt MODEL=(--rom \"\$ROM\"); $1
        }"
    done <<'END'
mark1 278Dh 2022.09.06.4
mark2 26E2h 2023.01.20.17.31
mark3 26E3h 2023.11.12.14.50
END
}
