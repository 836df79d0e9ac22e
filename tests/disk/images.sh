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
