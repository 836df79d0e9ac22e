#!/bin/bash
# The forms in which --rom takes a ROM, and those that it names in refusing them.
source "$(dirname "$0")/../harness/machine.sh"

test_gzip_is_unpacked() {
    need objcopy
    printf ' ld a,5\n out (80h),a\n ld a,68h\n out (80h),a\n ld a,"Y"\n out (81h),a\n di\n halt\n' >y.asm
    pasmo y.asm y.bin
    objcopy -I binary -O ihex y.bin y.hex
    { head -c 5 y.bin | gzip && tail -c +6 y.bin | gzip; } >parts.gz
    gzip y.bin y.hex
    for rom in y.bin.gz y.hex.gz parts.gz; do
        expect 0 boot --machine mark3 --rom "$rom"
        same "$(<"$OUT")" Y
    done
    head -c -9 y.bin.gz >cut.gz
    expect 1 boot --rom cut.gz
    has "$ERR" 'cut.gz: the gzip data is damaged or cut short'
    head -c 9M /dev/zero | gzip -1 >large.gz
    expect 1 boot --rom large.gz
    has "$ERR" 'too large for a ROM'
}

test_other_formats_are_named() {
    need objcopy
    bytes 600 1 >data
    printf 'PK\3\4' | cat - data >rom
    expect 1 boot --machine mark3 --rom rom
    has "$ERR" 'rom: this is a zip archive'
    objcopy -I binary -O srec data rom
    expect 1 boot --machine mark3 --rom rom
    has "$ERR" 'rom: this holds Motorola S-records'
}

swapped() {
    dd if="$1" of=swapped conv=swab status=none
    expect 1 boot --rom swapped "${@:2}"
    has "$ERR" "swapped: this dump is byte-swapped; put it right with 'dd conv=swab'"
}

test_a_byte_swapped_dump_builtin() {
    echo 'dump 0 16384 rom.bin' >script
    boot --script script >/dev/null
    swapped rom.bin
}

test_a_byte_swapped_dump_real() {
    need_rom "$MARK3"
    swapped "$ROM"
    cat "$ROM" "$ROM" >mirrored
    swapped mirrored --machine mark3
}

run_tests "$@"
