#!/bin/bash
# mkfs, with its lists and manifests, and card.

# shellcheck source=tests/disk/lib.sh
source "$(dirname "$0")/lib.sh"

test_sizes() {
    change mkfs d.img
    same "$(stat -c %s d.img)" 34603008
    (($(stat -c %b d.img) < 200)) || fail "not sparse"
    for case in "-s1M 1048576 30" "-s1MB 1048576 30" "-s1MiB 1048576 30" "-s66048 66048 1" \
        "--floppy=hd 1474560 43" "--floppy=dd 737280 21" "--partitions=3 128188416 1008"; do
        read -r option size slots <<<"$case"
        rm d.img
        change mkfs d.img "$option"
        same "$(stat -c %s d.img)" "$size"
        expect 0 dzfs info d.img
        has "$OUT" "Free slots:  $slots of $slots"
        expect 0 dzfs ls d.img
    done
}

test_bad_options_create_nothing() {
    for options in -s33 -s1.5M -s1T -s300M -s-1 -s66049 --floppy=ed '-s1M --floppy=hd' --partitions=4; do
        # shellcheck disable=SC2086
        expect 2 dzfs mkfs d.img $options
        has "$ERR" "dzfs mkfs --help"
    done
    expect 1 dzfs mkfs d.img -L 'seventeen letters'
    has "$ERR" "at most 16 characters"
    expect 1 dzfs mkfs d.img -s 33M --partitions 3
    has "$ERR" "too small for 3 partitions"
    expect 1 dzfs mkfs d.img --partition 2
    has "$ERR" "there would be no partition 2"
    same "$(ls)" ""
}

test_superblock() {
    SOURCE_DATE_EPOCH=1664806952 dzfs mkfs d.img -L 'dastaZ80 Main'
    printf '\xab\xba\0DZFSV1  \x23\x2a\x15\xfc\0dastaZ80 Main   03102022142232\0\x02\x40\0%s' \
        'Copyright 2022David Asta      The MIT License (MIT)' >expected
    truncate -s 33M expected
    cmp d.img expected
    same "$(dzfs info --json d.img)" '{"label":"dastaZ80 Main","serial":"232A15FC","created":"2022-10-03T14:22:32","size":34603008,"files":0,"deleted":0,"free_slots":1008,"partitions":1}'
}

test_existing_files() {
    truncate -s 2M d.img
    change mkfs d.img
    refused 1 "not empty: it holds a DZFS disk; use -f" mkfs d.img
    change mkfs d.img -f
    same "$(stat -c %s d.img)" 2097152
    truncate -s 2M late.img
    poke late.img 2000000 x
    refused 1 "not empty: it holds data" mkfs late.img
    echo notes >short
    refused 1 "too small for a disk" mkfs short -f
    refused 1 "not empty" mkfs short -s 1M
    refused 1 "missing: No such file" mkfs d.img -f --from missing
    touch empty.img
    change mkfs empty.img
    same "$(stat -c %s empty.img)" 34603008
}

test_helpers_take_what_mkfs_and_fsck_pass() {
    need mkfs fsck
    expect 0 mkfs -t dzfs -L VIA d.img 1440
    same "$(stat -c %s d.img) $(dzfs label d.img)" "1474560 VIA"
    expect 0 fsck -t dzfs -T -a -f "$PWD/d.img"
    has "$OUT" "clean, 0 files"
    expect 16 fsck.dzfs
}

test_folder_round_trip() {
    many in 1008
    mkdir in/.git
    fill mkfs d.img --from in
    rmdir in/.git
    dzfs get d.img -C out
    diff -r in out
    same "$(dzfs ls d.img)" "$(ls in)"
    touch in/last
    expect 1 dzfs mkfs new.img --from in
    has "$ERR" "it holds at most 1008 files"
    [[ ! -e new.img ]]
    refused 1 "at most 1008 files" mkfs d.img -f --from in
}

test_folder_oddities() {
    mkdir -p in/sub
    touch in/a.txt
    expect 1 dzfs mkfs d.img --from in
    has "$ERR" "in/sub: Is a directory; DZFS has no folders"
    rmdir in/sub
    mkfifo in/pipe
    expect 1 dzfs mkfs d.img --from in
    has "$ERR" "in/pipe: not a regular file"
    mv in/pipe pipe
    ln -s ../pipe in/pipe
    expect 1 timeout 10 dzfs mkfs d.img --from in
    has "$ERR" "in/pipe: not a regular file"
    rm in/pipe
    cd in
    change mkfs d.img --from .
    change mkfs d.img --from . -f --bare
    same "$(names)" a
}

test_reproducible() {
    many in 3
    touch -d '2020-06-01 12:00 UTC' in/f0001
    export SOURCE_DATE_EPOCH=1700000000
    TZ=XXX-9 dzfs mkfs d.img --from in
    random other.img 34603008
    TZ=XXX+5 dzfs mkfs other.img --from in -f
    cmp d.img other.img
    same "$(field f0001 .modified) $(field f0002 .modified)" "2020-06-01T12:00:00 2023-11-14T22:13:20"
}

test_list_as_people_save_it() {
    need iconv
    export SOURCE_DATE_EPOCH=1700000000
    mkdir -p bin/é
    program bin/zed.BIN
    random bin/é/font.fn6 2048
    random plain.bin 9
    printf '%s\n' '# a comment' bin/zed.BIN bin/é/font.fn6 plain.bin >list
    change mkfs d.img -s 1M --from list
    same "$(dzfs ls -l d.img | cut -c7-21,52-)" $'EXE  ---E  C420zed\nFN6  ----  4420font\nEXE  ---E  4420plain'

    sed 's/$/\r/' list >crlf
    tr '\n' '\r' <list >cr
    { printf '\xef\xbb\xbf' && tail -n +2 crlf; } >bom
    iconv -f UTF-8 -t UTF-16 crlf >utf16
    iconv -f UTF-8 -t UTF-16BE list >utf16be
    sed 's/.*/\n  & \t/' list >spaces
    head -c -1 list >unfinished
    sed '2,$s|.*|"&"|; s|/|\\|g' list >windows
    for variant in crlf cr bom utf16 utf16be spaces unfinished windows; do
        dzfs mkfs -q "$variant.img" -s 1M --from "$variant"
        cmp d.img "$variant.img"
    done
    { cat crlf && printf '\x1a\x1a'; } | dzfs mkfs -q piped.img -s 1M --from -
    cmp d.img piped.img
    ln -s bin 💾
    sed 's|^bin|💾|' list | iconv -f UTF-8 -t UTF-16 >astral
    dzfs mkfs -q astral.img -s 1M --from astral
    cmp d.img astral.img
    (cd bin && dzfs mkfs -q ../elsewhere.img -s 1M --from ../list)
    cmp d.img elsewhere.img
}

test_bad_lists() {
    yes '# padding' | head -c 2000000 >huge || true
    seq 2000 >long
    printf 'ab\0\1' >binary
    echo nothing.bin >missing
    printf 'caf\xe9/a.bin' >latin
    for case in "huge:at most 1 MiB" "/dev/zero:at most 1 MiB" "long:line 1024: too many files" \
        "latin:the list is not in UTF-8" "binary:not a text file" "missing:nothing.bin: No such file"; do
        expect 1 dzfs mkfs d.img --from "${case%%:*}"
        has "$ERR" "${case#*:}"
    done
    [[ ! -e d.img ]]
    change mkfs d.img --from /dev/null
    has "$ERR" "warning: /dev/null: no files in it"
}

test_manifest_rebuilds_the_disk() {
    disk z '#a' m.txt
    dzfs label d.img ' two "words"'
    dzfs attr d.img z --type 13 --set RHS --load 9000
    touch -d '2024-02-29 01:02:04' m.txt
    dzfs put -f d.img m.txt
    TZ=XXX-9 dzfs get d.img -C out --manifest
    touch out/* out/.gitignore
    dzfs mkfs folder.img --from out
    cmp d.img folder.img
    sed -i 's/$/\r/' out/dzfs-manifest.txt
    dzfs mkfs file.img --from out/dzfs-manifest.txt
    cmp d.img file.img

    touch out/added
    program out/short
    echo 'file short BIN' >>out/dzfs-manifest.txt
    change mkfs d.img -f --from out -L NEW
    same "$(names -a) $(dzfs label d.img) $(field short .type)" "z #a m.txt short added NEW BIN"
}

test_manifest_of_a_card_with_an_escaped_name() {
    random a 600
    dzfs mkfs -q d.img -s 33M --partitions 2
    dzfs put d.img a
    poke_entry 0 0 a/b
    expect 0 dzfs get d.img -C out --manifest
    has "$ERR" "a%2Fb: this name is escaped, and cannot be rebuilt"
    change mkfs new.img --from out
    expect 0 dzfs info new.img
    has "$OUT" "Partitions:  2"
}

test_bad_manifests() {
    for case in "file ../secret:a name that a disk can hold" "file a COM:a type such as EXE" \
        "file a EXE X:letters from RHSE" "file a EXE - 10000:a hex load address" \
        "file a EXE - 4420 today:times like" "size 7:a disk's size" "partitions 4:1, 2 or 3" "colour red:file, label"; do
        printf 'dzfs-manifest 1\n\n%s\n' "${case%%:*}" >list
        expect 1 dzfs mkfs d.img --from list
        has "$ERR" "list: line 3: expected ${case#*:}"
    done
    echo 'dzfs-manifest 2' >list
    expect 1 dzfs mkfs d.img --from list
    has "$ERR" "needs a newer dzfs"
}

test_card_writes_crlf() {
    mkdir card
    dzfs mkfs -q card/MAIN.IMG -s 1M -L FIRST
    truncate -s 2M card/blank.dsk
    printf '# mine\nold.img\n' >card/_DISKS.CFG
    expect 0 dzfs card card main.img card/blank.dsk
    same "$(<"$ERR")" ""
    printf '# mine\r\nmain.img\r\nblank.dsk\r\n' | cmp - card/_DISKS.CFG
    expect 0 dzfs card card
    has "$OUT" "DISK1   main.img          1 MiB  FIRST"
    has "$OUT" "DISK2   blank.dsk         2 MiB  (unformatted)"
    expect 1 dzfs card card {1..16}.img
    has "$ERR" "at most 15 images"
    expect 1 dzfs card card '#a.img'
    has "$ERR" "cannot be listed"
    has card/_DISKS.CFG main.img
}

test_card_warnings() {
    mkdir card
    expect 1 dzfs card card
    has "$ERR" "it has no _disks.cfg"
    dzfs mkfs -q outside.img -s 1M
    cp outside.img card/far-too-long.img
    gzip <outside.img >card/packed.img
    ln -s ../outside.img card/link.img
    printf '\xef\xbb\xbf../outside.img\nlink.img \n\nfar-too-long.img\npacked.img\nPACKED.IMG\n\033[2J' >card/_disks.cfg
    expect 0 dzfs card card
    for warning in "byte-order mark" "needs CRLF" "takes spaces" "line 3: the firmware takes a blank line" \
        "../outside.img: missing" "link.img: missing" "far-too-long.img: not an 8.3 name" \
        "cannot read a gzip image" "listed twice"; do
        has "$ERR" "$warning"
    done
    has "$OUT" "DISK1   far-too-long.img"
    lacks "$OUT" $'\033'
    lacks "$ERR" $'\033'

    need iconv
    random card/1.img 100000
    truncate -s 256M card/2.img
    printf '%s.img\r\n' {1..17} | iconv -t UTF-16 >card/_disks.cfg
    expect 0 dzfs card card
    for warning in "cannot read UTF-16" "room for 15 images, not 17" "1.img: not a DZFS disk" \
        "2.img: the firmware reports sizes only up to 255 MiB"; do
        has "$ERR" "$warning"
    done
    printf 'ab\0' >card/_disks.cfg
    expect 1 dzfs card card
    has "$ERR" "card/_disks.cfg: not a text file"
    : >card/_disks.cfg
    expect 0 dzfs card card
    has "$ERR" "it lists no images"
    expect 1 dzfs card nowhere
    has "$ERR" "nowhere: no such folder"
}

run_tests "$@"
