#!/bin/bash
# Disks that real dzOS wrote, and our disks under real dzOS.

# shellcheck source=tests/disk/lib.sh
source "$(dirname "$0")/lib.sh"

MARK3=dzOS.2023.11.12.14.50.bin

# sample NAME: that reference image, unpacked, as d.img.
sample() {
    need_data
    need jq
    gzip -d <"$DZFS_TEST_DATA/images/$1.img.gz" | dd of=d.img bs=64k iflag=fullblock conv=sparse status=none
}

# expected NAME FILTER: what the reference data says of an image.
expected() {
    jq -r ".[\"$1\"] | $2" "$DZFS_TEST_DATA/images/expected.json"
}

# The CRC-32 of standard input, which gzip puts in its trailer.
crc() {
    gzip | tail -c 8 | od -An -N4 -tx1 | awk '{ print $4 $3 $2 $1 }'
}

test_every_file_reads_back() {
    for image in mark2 mark1-sd mark1-cf zero-sectors stale-table like-makeimgfile like-imgmngr; do
        sample "$image"
        same "$(dzfs info --json "$DZFS_TEST_DATA/images/$image.img.gz" | jq -r '.label + .serial')" "$(expected "$image" '.label + .serial')"
        columns='"\(.slot) \(.name) \(.size) \(.load)"'
        same "$(dzfs ls d.img -a --deleted --json | jq -r ".[] | $columns")" "$(expected "$image" ".entries[] | $columns")"
        while read -r name sum; do
            same "$image $name $(dzfs cat d.img "$name" | crc)" "$image $name $sum"
        done < <(expected "$image" '.entries[] | "\(.name) \(.crc32)"')
    done
}

test_catalogue_is_as_on_dzos() {
    sample mark2
    tr -d '\r' <"$DZFS_TEST_DATA/transcripts/2023.11.12.14.50-read.txt" | sed -n '/^Disk Catalogue/,/^locked/p' >wanted
    dzfs cat d.img | check diff - wanted
}

test_fsck_verdicts() {
    for case in mark2:0: mark1-sd:0: mark1-cf:0: stale-table:0:stale-table \
        like-makeimgfile:0:bad-date,load-zero,long-count zero-sectors:4:zero-sectors \
        like-imgmngr:4:bad-date,nul-padded,zero-sectors rename-overrun:4:blank-name,overwritten-entry \
        superblock-overwritten:4:no-superblock,stray-sector; do
        IFS=: read -r image status codes <<<"$case"
        sample "$image"
        expect 0 dzfs ls d.img
        expect "$status" dzfs fsck --json d.img
        same "$(jq -r '[.problems[].code] | unique | join(",")' "$OUT")" "$codes"
        [[ -z $codes ]] || expect 1 dzfs fsck -y d.img
        change fsck d.img -y
    done
}

test_superblock_overwritten() {
    sample superblock-overwritten
    whole=$(expected superblock-overwritten .crc32_of_big_as_saved)
    same "$(dzfs cat d.img big | crc)" "$whole"
    refused 1 "'dzfs fsck -y' repairs it" label d.img NEW
    expect 1 dzfs fsck -y d.img
    same "$(names -a) $(dzfs cat d.img big | crc)" "first second big $whole"
}

test_rename_overrun() {
    sample rename-overrun
    cp d.img before
    expect 1 dzfs fsck -y d.img
    mapfile -t files < <(dzfs ls d.img)
    same "${#files[@]} ${files[1]} ${files[2]}" "12 abcdefghijklmn rescued0002"
    for slot in "${!files[@]}"; do
        dzfs get d.img "${files[slot]}" -f -o file
        cmp -n 300 -i $(((65 + 64 * slot) * 512)):0 before file
    done
}

test_stale_table() {
    sample stale-table
    many in 20
    expect 0 dzfs put d.img in/*
    same "$(dzfs ls d.img | wc -l)" 21
    expect 1 dzfs fsck -y d.img
    same "$(dzfs ls -a --deleted d.img | wc -l)" 21
}

test_imgmngr_dates() {
    sample like-imgmngr
    same "$(field moved .modified)" null
    expect 1 dzfs fsck -y d.img
    same "$(field moved .modified)" 2013-11-09T19:23:42
}

test_dzos_loads_repaired_disks() {
    need_rom "$MARK3"
    for image in zero-sectors like-imgmngr rename-overrun superblock-overwritten; do
        sample "$image"
        expect 1 dzfs verify d.img --rom "$ROM"
        expect 1 dzfs fsck -y d.img
        expect 0 dzfs verify d.img --rom "$ROM"
    done
}

test_dzos_loads_our_disks() {
    need_rom "$MARK3"
    disk a b c
    for size in 0 1 512 513 32768; do
        random "s$size" "$size"
        dzfs put d.img "s$size"
    done
    random a 5000
    dzfs put -f d.img a
    dzfs mv -f d.img s513 b
    dzfs mv d.img c fourteen_chars
    dzfs compact d.img
    expect 0 dzfs verify d.img --rom "$ROM"
}

# The state in the middle of a replacement: data in a placeholder's block.
test_dzos_loads_an_interrupted_replacement() {
    need_rom "$MARK3"
    disk a spare
    poke_entry 1 0 '~             \0\0\0\0\0\0\0\0\0\0\0\1'
    poke_entry 0 28 '\x81'
    holds a spare
    expect 0 dzfs fsck d.img
    has "$OUT" "[interrupted]"
    expect 0 dzfs verify d.img --rom "$ROM"
}

test_repairs_what_dzos_saves() {
    need_rom dzOS.2022.12.25.13.07.bin
    disk f0 f1 f2 f3 f4 f5
    random big 32700
    dzfs put d.img big
    cp d.img source.img
    dzfs rm d.img big
    dzfs compact d.img
    dd if=/dev/zero of=d.img bs=512 seek=$((65 + 64 * 6)) count=64 conv=notrunc status=none
    expect 0 dzfs boot source.img d.img --rom "$ROM" -c 'load big' -c 'dsk 2' -c 'save 4420,32700' -c big
    expect 0 dzfs fsck d.img
    has "$OUT" "warning: big (slot 6): dzOS may have saved its last sector in sector 256"
    for command in 'cat d.img big' 'get d.img big -o -'; do
        # shellcheck disable=SC2086
        expect 0 dzfs $command
        has "$ERR" "warning: d.img: big: dzOS may have saved"
    done
    cp "$OUT" as-dzos-reads-it
    expect 1 dzfs fsck -y d.img
    holds big as-dzos-reads-it
    change mv d.img -f rescued0006 big
    holds big big
}

run_tests "$@"
