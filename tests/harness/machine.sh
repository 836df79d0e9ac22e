# shellcheck shell=bash
# What the tests of boot and verify share.
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

export MARK3=dzOS.2023.11.12.14.50.bin
export CLOCK=2023-11-09T19:23:42

# boot ARGUMENT...: a run that cannot hold up the tests.
boot() {
    dzfs boot --timeout 120 "$@"
}

# program NAME: assembles stdin behind a program header, and puts it on d.img. It ends at `exit`.
program() {
    [[ -f d.img ]] || dzfs mkfs d.img -s 1M >/dev/null
    {
        printf ' org 4420h\n jp start\n dw 4420h\nexit: ld hl,(40CFh)\n jp (hl)\nstart:\n'
        cat
    } >"$1.asm"
    pasmo "$1.asm" "$1"
    dzfs put d.img "$1"
}

# bytes COUNT SEED: bytes that never look like a program.
bytes() {
    seq "$2" 99999 | head -c "$1" || true
}

# patch FILE OFFSET BYTES: BYTES as for printf's %b.
patch() {
    printf '%b' "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# entry SLOT FIELD BYTES: changes a table entry of d.img.
entry() {
    local -A offsets=([name]=0 [attributes]=14 [size]=23 [count]=25 [first]=28 [load]=30)
    patch d.img $((512 + 32 * $1 + ${offsets[$2]})) "$3"
}

# with_each_rom FUNCTION: NAME_builtin and NAME_real become tests that run it with DZFS_ROM set.
with_each_rom() {
    eval "test_$1_builtin() { $1; }"
    eval "test_$1_real() { need_rom \"\$MARK3\"; export DZFS_ROM=\$ROM; $1; }"
}
