#!/bin/bash
# Every kind of image and host: gzip, partitions, block devices, foreign disks, locks and faults.

# shellcheck source=tests/disk/lib.sh
source "$(dirname "$0")/lib.sh"

test_unusable_images() {
    random a 10
    random noise.img 100000
    truncate -s 1M zeros.img
    head -c 737280 /dev/zero | tr '\0' '\366' >floppy.img
    disk
    head -c 5000 d.img >short.img
    gzip <d.img | head -c 200 >broken.gz || true
    for case in "noise.img:not a DZFS disk" "a:not a DZFS disk" "zeros.img:the disk is unformatted; 'dzfs mkfs'" \
        "floppy.img:the disk is unformatted" "short.img:the image is truncated" "broken.gz:the gzip data is damaged"; do
        image=${case%%:*}
        refused 1 "$image: ${case#*:}" ls "$image"
        refused 1 "$image: ${case#*:}" put "$image" a
        refused 8 "$image: ${case#*:}" fsck "$image" -y
    done
    refused 1 "damaged or truncated; remove it to start afresh" mkfs broken.gz -f
    expect 1 dzfs put missing.img a
    has "$ERR" "missing.img: No such file or directory"
    [[ ! -e missing.img ]]
}

test_other_file_systems_are_named() {
    need mkfs.fat mke2fs
    truncate -s 4M fat.img ext.img mbr.img
    mkfs.fat fat.img
    mke2fs -q ext.img
    poke mbr.img 446 '\0\0\0\0\x0c\0\0\0\0\x08\0\0\0\x08\0\0'
    poke mbr.img 510 '\x55\xaa'
    refused 1 "not a DZFS disk: it holds a FAT file system" ls fat.img
    refused 8 "it holds an ext2, ext3 or ext4 file system" fsck ext.img -y
    refused 1 "it holds an MBR partition table" info mbr.img
    refused 1 "not empty: it holds a FAT file system" mkfs fat.img
    disk a
    dd if=fat.img of=d.img count=1 conv=notrunc status=none
    refused 8 "it holds a FAT file system" fsck d.img -y
}

# slice FILE FIRST_SECTOR DIRECTORY_SECTORS_IN: an empty CP/M directory.
slice() {
    head -c 16384 /dev/zero | tr '\0' '\345' | dd of="$1" bs=512 seek=$(($2 + $3)) conv=notrunc status=none
}

test_romwbw() {
    need jq
    truncate -s $(((2048 + 3 * 16384) * 512)) hd1k.img
    poke hd1k.img 446 '\0\0\0\0\x2e\0\0\0\0\x08\0\0\0\xc0\0\0'
    poke hd1k.img 510 '\x55\xaa'
    slice hd1k.img 2048 32
    slice hd1k.img 18432 32
    poke hd1k.img '18432 * 512 + 0x580' '\x5a\xa5'
    summary='[.layout, (.slices[] | .offset, .formatted, .bootable)] | join(" ")'
    same "$(dzfs info --json hd1k.img | jq -r "$summary")" "hd1k 1048576 true false 9437184 true true 17825792 false false"
    expect 0 dzfs info hd1k.img
    has "$OUT" "    1    18432      9437184  CP/M, bootable"
    has "$OUT" cpmtools

    truncate -s $((2 * 16640 * 512)) hd512.img
    slice hd512.img 0 256
    same "$(dzfs info --json hd512.img | jq -r "$summary")" "hd512 0 true false 8519680 false false"
    refused 1 "it holds RomWBW CP/M slices" ls hd512.img
}

# A file made by hand, in the last block of a slice, must come out through the definition shown.
test_romwbw_diskdefs_work_in_cpmtools() {
    need cpmcp
    local layout start directory
    head -c 128 /dev/zero | tr '\0' x >wanted
    for layout in hd1k:18432:32 hd512:16640:256; do
        IFS=: read -r layout start directory <<<"$layout"
        truncate -s $(((start + 16640) * 512)) "$layout"
        if [[ $layout == hd1k ]]; then
            poke hd1k 446 '\0\0\0\0\x2e\0\0\0\0\x08\0\0\0\x80\0\0'
            poke hd1k 510 '\x55\xaa'
        fi
        slice "$layout" "$start" "$directory"
        slice "$layout" "$start" $((directory + 32))
        poke "$layout" "($start + $directory) * 512" '\0HELLO   TXT\0\0\0\1\xf7\7\0\0\0\0\0\0\0\0\0\0\0\0\0\0'
        poke "$layout" "($start + $directory) * 512 + 2039 * 4096" "$(<wanted)"
        expect 0 dzfs info "$layout"
        has "$OUT" 'cpmls -T raw -f slice'
        sed -n '/^diskdef/,/^end/p' "$OUT" >diskdefs
        cpmcp -T raw -f slice1 "$layout" 0:hello.txt "$layout.txt"
        check cmp "$layout.txt" wanted
    done
}

test_gzip_by_content() {
    disk a
    gzip <d.img >packed
    mv packed d.img
    random b 600
    change put d.img b
    change resize d.img 2M
    same "$(gzip -dc <d.img | wc -c)" 2097152
    holds a a
    holds b b
    refused 1 "already on the disk" put d.img b
    change mkfs new.img.gz -s 1M
    gzip -t new.img.gz
    same "$(ls -m)" "a, b, d.img, new.img.gz"
}

test_gzip_limit() {
    head -c 1M /dev/zero | tr '\0' x | gzip >piece
    for _ in {1..257}; do echo piece; done | xargs cat >bomb.gz
    refused 1 "over the limit of 256 MiB" ls bomb.gz
}

test_partitions() {
    random a 600
    random b 600
    change mkfs d.img --partitions 3 -L CARD
    change put d.img a
    change put d.img b --partition 3
    same "$(names), $(names --partition 2), $(names --partition 3)" "a, , b"
    cmp -n 600 -i $(((2 * 65536 + 65) * 512)):0 d.img b
    expect 1 dzfs ls d.img --partition 4
    has "$ERR" "no such partition"
    expect 1 dzfs resize d.img 33M
    has "$ERR" "would cut off a file or a partition"
    cp --sparse=always d.img lost.img
    dd if=/dev/zero of=lost.img count=1 conv=notrunc status=none
    expect 1 dzfs fsck -y lost.img
    same "$(dzfs ls lost.img --partition 3)" b

    poke d.img '65537 * 512' 'old bytes of some other system, long ago'
    expect 1 dzfs ls d.img --partition 2
    has "$ERR" unformatted
    expect 0 dzfs mkfs d.img --partition 2
    expect 1 dzfs mkfs d.img --partition 3
    has "$ERR" "it holds files in that partition"
    expect 0 dzfs mkfs d.img --partition 3 -f
    same "$(names), $(names --partition 2), $(names --partition 3), $(dzfs label d.img)" "a, , , CARD"
}

test_image_shorter_than_its_table() {
    disk a b c
    truncate -s $(((65 + 64 + 1) * 512)) d.img
    expect 0 dzfs ls d.img
    has "$ERR" "damaged or truncated"
    expect 1 dzfs get d.img -C out
    has "$ERR" "b: the data lies past the end of the image"
    same "$(ls out)" a
    refused 1 "the disk is full" put d.img a --as new
    refused 1 "'dzfs fsck -y'" resize d.img 1M
    expect 1 dzfs fsck -y d.img
    dzfs cat d.img b | cmp - <(head -c 512 b)
    change resize d.img 1M
}

# As when a program appends a file to an image that was too short for it.
test_image_that_ends_in_mid_sector() {
    for kept in 700 600 100; do
        rm -f d.img
        disk a b
        truncate -s $(((65 + 64) * 512 + kept)) d.img
        expect 4 dzfs fsck d.img
        expect 1 dzfs fsck -y d.img
        change fsck d.img
        dzfs cat d.img b | cmp - <(head -c "$kept" b)
    done
}

test_file_wholly_past_the_end() {
    disk a b
    truncate -s $(((65 + 64) * 512)) d.img
    expect 1 dzfs fsck -y d.img
    same "$(names --deleted)" "a ~"
}

test_short_image_refuses_what_it_cannot_hold() {
    disk a b c
    dzfs rm d.img c
    truncate -s $(((65 + 64 + 2) * 512)) d.img
    random b 2000
    refused 1 "b: the data lies past the end of the image" put d.img -f b
    refused 1 "~: the deleted file's data is gone" undelete d.img '~' c
}

test_card_without_its_superblock_keeps_its_partitions() {
    random a 600
    dzfs mkfs -q d.img --partitions 2 -s 33M
    dzfs put d.img a
    dzfs put d.img a --partition 2
    refused 1 "one partition cannot be given a size" mkfs d.img -f --partition 1 -s 40M
    poke d.img 0 '\0'
    refused 1 "superblock is damaged, but the file table survives; 'dzfs fsck -y'" mkfs d.img -f --partition 1
    expect 1 dzfs fsck -y d.img
    change mkfs d.img -f --partition 1
    same "$(names), $(names --partition 2)" ", a"
    dzfs put d.img a
    dd if=/dev/zero of=d.img count=1 conv=notrunc status=none
    expect 1 dzfs fsck -y d.img
    same "$(names), $(names --partition 2)" "a, a"
}

test_gzip_keeps_its_attributes_and_warns_of_hard_links() {
    need setfattr getfattr
    random a 600
    dzfs mkfs -q d.gz -s 1M
    setfattr -n user.note -v mine d.gz 2>/dev/null || skip "the host keeps no extended attributes"
    ln d.gz link.gz
    expect 0 dzfs ls d.gz
    same "$(<"$ERR")" ""
    expect 0 dzfs put d.gz a
    has "$ERR" "warning: d.gz: a change replaces a gzip image, so its other hard links keep the old disk"
    same "$(getfattr --only-values -n user.note d.gz)" mine
}

# as_user ARGUMENT...: dzfs, bound by permissions even when the tests run as root.
as_user() {
    if ((EUID == 0)); then setpriv --bounding-set=-all "$DZFS" "$@"; else "$DZFS" "$@"; fi
}

test_read_only_images() {
    need setpriv
    as_user --version >/dev/null || skip "cannot give up root's privileges"
    disk a
    mkdir locked
    gzip <d.img >locked/d.gz
    chmod a-w d.img locked
    defer chmod u+w "$PWD/locked"
    before=$(cksum d.img locked/*)
    for image in d.img locked/d.gz; do
        expect 0 as_user fsck "$image"
        expect 1 as_user rm "$image" a
        has "$ERR" "$image: Permission denied; check the image's permissions, and for a gzip image its folder's"
    done
    expect 1 as_user get d.img -C locked/out
    has "$ERR" "locked/out: Permission denied"
    expect 1 as_user card locked d.gz
    has "$ERR" "locked: cannot write _disks.cfg: Permission denied"
    same "$(cksum d.img locked/*)" "$before"
}

test_folder_that_ignores_case() {
    need losetup mkfs.exfat mount.exfat-fuse
    truncate -s 4M exfat.img
    mkfs.exfat exfat.img
    device=$(losetup --find --show exfat.img 2>/dev/null) || skip "cannot set up a loop device"
    defer losetup -d "$device"
    mkdir card
    mount.exfat-fuse "$device" card || skip "cannot mount exFAT"
    defer umount "$PWD/card"
    disk abc ABC other
    expect 1 dzfs get d.img -f -C card
    has "$ERR" "card/ABC: the folder ignores case, and another file has taken that name"
    cmp card/abc abc
    cmp card/other other
}

test_block_device() {
    need losetup
    truncate -s 2M backing
    device=$(losetup --find --show backing 2>/dev/null) || skip "cannot set up a loop device"
    defer losetup -d "$device"
    random a 600
    change mkfs "$device"
    change put "$device" a
    dzfs cat "$device" a | cmp - a
    refused 1 "a block device cannot change its size" resize "$device" 1M
    refused 1 "a block device cannot change its size" mkfs "$device" -f -s 1M
    change mkfs "$device" -f
    same "$(dzfs ls "$device")" ""
}

test_locks() {
    need flock
    disk a
    exec 9<d.img
    flock -s 9
    same "$(names)" a
    refused 1 "d.img: busy: the image is mounted, booted or in use" rm d.img a
    exec 9<&-
    many in 8
    for file in in/*; do dzfs put d.img "$file" & done
    wait
    same "$(dzfs ls d.img | wc -l)" 9
}

test_host_limits_are_reported() {
    disk a
    random b 32768
    gzip -k d.img
    ulimit -f 16
    refused 1 "d.img: b: File too large" put d.img b
    refused 1 "d.img.gz: File too large" put d.img.gz b
    expect 1 dzfs mkfs new.img
    has "$ERR" "new.img: File too large"
    same "$(ls -m)" "a, b, d.img, d.img.gz"
    status=0
    dzfs cat d.img a >/dev/full 2>"$ERR" || status=$?
    same "$status" 1
    has "$ERR" "No space left"
}

test_full_host_disk() {
    mkdir small
    mount -t tmpfs -o size=64k tmpfs small 2>/dev/null || skip "cannot mount a tmpfs"
    defer umount "$PWD/small"
    random old 30000
    random new 32768
    dzfs mkfs -q small/d.img
    dzfs put small/d.img old
    expect 1 dzfs put small/d.img new --as old -f
    has "$ERR" "No space left on device; the host's disk is full"
    dzfs cat small/d.img old | cmp - old
    expect 0 dzfs fsck small/d.img
    expect 1 dzfs get small/d.img -C small
    has "$ERR" "small/old: No space left on device"
    same "$(ls small)" d.img
}

test_fsck_exit_codes_and_output() {
    need jq
    disk a b
    poke_entry 0 25 '\3'
    expect 0 dzfs fsck d.img
    has "$OUT" "warning: a (slot 0): the sector count is 3 instead of 2"
    poke_entry 1 25 '\0'
    cp d.img before
    expect 4 dzfs fsck d.img
    has "$OUT" "d.img: damaged, 2 files, 1 error, 1 warning; 'dzfs fsck -y' repairs it"
    expect 4 dzfs fsck -n --json d.img
    same "$(jq -c '.problems[1] | del(.message)' "$OUT")" '{"code":"zero-sectors","severity":"error","slot":1,"name":"b","repaired":false}'
    cmp d.img before
    refused 16 "-n and -y" fsck d.img -n -y
    expect 1 dzfs fsck -y --json d.img
    same "$(jq -c '[.problems[].repaired]' "$OUT")" '[true,true]'
    change fsck d.img -y
    poke d.img 0 '\0'
    refused 1 "superblock is damaged, but the file table survives; 'dzfs fsck -y'" ls d.img
    expect 1 dzfs fsck -y d.img
    same "$(names) $(dzfs label d.img)" "a b DZFS"
}

test_a_name_with_a_tail_keeps_working() {
    disk a
    poke_entry 0 0 'game         X'
    expect 0 dzfs fsck d.img
    has "$OUT" 'dzOS ignores the rest, and knows the file as game;'
    expect 0 dzfs verify d.img
    expect 0 dzfs put d.img a --as game
    has "$ERR" 'game: it has the same name as slot 0'
    dzfs rm d.img game
    expect 1 dzfs fsck -y d.img
    same "$(names)" game
    holds game a
}

# Slot 6 ends in zeros, and slot 2's block ends in a lone old sector: the signs of a stray.
test_a_suspicion_is_not_damage() {
    disk f0 f1 f2 f3 f4 f5
    head -c 32768 /dev/zero >big
    random full 32768
    dzfs put d.img big
    poke d.img '(65 + 64 * 2 + 63) * 512' old
    expect 0 dzfs fsck d.img
    has "$OUT" '[stray-sector]'
    cp d.img suspect.img
    expect 0 dzfs compact d.img
    expect 0 dzfs put d.img -f f0 --as f2
    change put d.img -f full --as big

    cp suspect.img d.img
    dzfs rm d.img f4
    for command in 'put d.img -f full --as f2' 'compact d.img'; do
        # shellcheck disable=SC2086
        refused 1 "may be the end of a file, saved in the wrong place by dzOS; 'dzfs fsck -y'" $command
        lacks "$ERR" damaged
    done
    expect 1 dzfs fsck -y d.img
    holds big big
    change put d.img -f full --as f2
    change compact d.img
}

test_a_shortened_file_leaves_no_false_stray() {
    disk f0 f1 f2 f3 f4 f5
    random f2 32768
    dzfs put -f d.img f2
    truncate -s 32000 f2
    change put d.img -f f2
    check cmp -n 512 -i $(((65 + 64 * 2 + 63) * 512)):0 d.img /dev/zero
    expect 0 dzfs boot d.img -c 'save 5000,32768' -c big
    change compact d.img
}

test_misplaced_data_is_not_called_damage() {
    disk a b c
    poke_entry 0 28 '\x81'
    poke_entry 1 28 '\x41'
    expect 0 dzfs fsck d.img
    refused 1 "outside its own block, and is in the way; 'dzfs fsck -y'" put d.img -f c --as a
    refused 1 "outside its own block, and is in the way; 'dzfs fsck -y'" compact d.img
    expect 1 dzfs fsck -y d.img
    change put d.img -f c --as a
}

test_fsck_on_a_full_disk() {
    disk a b
    dzfs resize d.img 97K
    poke_entry 0 28 '\x81'
    cp d.img before
    expect 4 dzfs fsck -y d.img
    has "$OUT" "the rest needs free slots"
    cmp d.img before
    dzfs resize d.img 1M
    expect 1 dzfs fsck -y d.img
    holds rescued0000 a
}

test_bad_partition_numbers() {
    disk
    for case in ls:2 info:2 card:2 mkfs:2 fsck:16; do
        refused "${case#*:}" --partition "${case%:*}" d.img --partition 0
    done
}

test_magic() {
    need file
    SOURCE_DATE_EPOCH=1664806952 dzfs mkfs d.img -L 'My disk' --partitions 3
    identify=(file -b -m "$SOURCE/dzfs/dzfs.magic")
    same "$("${identify[@]}" d.img)" 'DZFS disk image (dastaZ80), label "My disk", serial 232A15FC, Mark I card, 3 partitions'
    same "$("${identify[@]}" --mime-type d.img)" application/x-dzfs
    poke d.img 3 X
    same "$("${identify[@]}" d.img)" data
}

run_tests "$@"
