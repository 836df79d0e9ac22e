#!/bin/bash
# put, get, ls, cat, rm, mv, attr, label, undelete, compact and resize.

# shellcheck source=tests/disk/lib.sh
source "$(dirname "$0")/lib.sh"

test_sizes_read_back() {
    disk
    for size in 0 1 511 512 513 32768; do
        random "s$size" "$size"
        change put d.img "s$size"
    done
    dzfs get d.img -C out
    for size in 0 1 511 512 513 32768; do
        holds "s$size" "s$size"
        cmp "out/s$size" "s$size"
    done
    same "$(stat -c %s d.img)" 1048576
}

test_same_name_twice() {
    disk a b
    random a 900
    refused 1 "d.img: a: a file of that name is already on the disk; use -f" put d.img a
    change put d.img a -f
    same "$(names --deleted)" "a b"
    holds a a
    mkdir other
    cp a other
    refused 1 "a and other/a would both be named a" put d.img -f a other/a
}

test_one_bad_file_refuses_all() {
    disk
    random good 10
    random big 32769
    touch 'a b' fifteen_letters
    mkdir folder
    refused 1 "big: too large: a file can hold at most 32768 bytes" put d.img good big
    refused 1 "at most 32768 bytes" put d.img - --as x <big
    refused 1 "a b: a name must be printable ASCII with no space" put d.img good 'a b'
    refused 1 "at most 14 characters; rename it, or store it with 'dzfs put --as" put d.img good fifteen_letters
    refused 1 "missing: No such file or directory" put d.img good missing
    refused 1 "DZFS has no folders" put d.img good folder
    refused 1 "cannot start with ~" put d.img good --as '~x'
}

test_put_usage() {
    disk a b
    refused 2 "--as names one file" put d.img a b --as c
    refused 2 "standard input has no name" put d.img -
    refused 2 "unknown type 'COM'" put d.img a --type COM
    refused 2 "--load takes a hex address" put d.img a --load 10000
    refused 2 "--load takes a hex address" attr d.img a --load 44g0
    refused 2 "--attr takes letters from RHSE" put d.img a --attr X
}

test_put_with_the_image_last() {
    disk a
    refused 1 "a: not a DZFS disk, but d.img is one; the image comes first" put a d.img
    gzip <d.img >d.gz
    cp d.gz inner.gz
    change put d.gz inner.gz
}

test_full_disk() {
    disk
    many in 31
    refused 1 "the disk is full: it holds at most 30 files, and has room for 30 more, not 31" put d.img in/*
    change put d.img in/f00[0-2]* in/f0030
    refused 1 "the disk is full" put d.img in/f0031
    # The last 63 sectors are no slot, but a replacement can borrow them.
    random f0001 32256
    change put d.img -f f0001
    random f0001 32257
    refused 1 "replacing a file safely takes a free slot; remove a file first" put d.img -f f0001
}

test_slot_limits() {
    many in 1024
    dzfs mkfs -q d.img
    files=(in/*)
    fill put d.img "${files[@]:0:1008}"
    refused 1 "at most 1008 files" put d.img in/f1009
    has "$ERR" --all-slots
    refused 1 "at most 1023 files" put d.img --all-slots "${files[@]:1008}"
    dzfs put d.img --all-slots "${files[@]:1008:15}"
    holds f1023 in/f1023
    expect 0 dzfs fsck d.img
    has "$OUT" "f1009 (slot 1008): it lies past slot 1007"
}

test_each_change_asks_for_warnings() {
    disk
    program time
    program game
    expect 0 dzfs put d.img time game
    has "$ERR" 'warning: d.img: time: '
    lacks "$ERR" game
    expect 0 dzfs mv d.img game date
    has "$ERR" 'warning: d.img: date: '
    lacks "$ERR" 'd.img: time'
    dzfs mv d.img date game
    expect 0 dzfs attr d.img game --load 6000
    has "$ERR" 'warning: d.img: game: '
    dzfs rm d.img time
    expect 0 dzfs undelete d.img '~ime' halt
    has "$ERR" 'warning: d.img: halt: '
    expect 0 dzfs mkfs new.img -s 1M --from <(echo time)
    has "$ERR" 'warning: new.img: time: '
    expect 0 dzfs cp d.img new.img halt
    has "$ERR" 'warning: new.img: halt: '
}

test_types_and_names() {
    disk
    program game.bin
    random data.BIN 10
    random pic.sc2 10
    change put d.img game.bin data.BIN
    change put d.img pic.sc2 --bare
    change put d.img - --as piped.txt --attr hr --load "\$8000" <<<hello
    change put d.img game.bin --as raw --type 12 --attr - --load 9000h
    columns='"\(.type) \(.attributes) \(.load)"'
    same "$(field game.bin "$columns")" "EXE E 50208"
    same "$(field data.BIN "$columns")" "BIN  17440"
    same "$(field pic "$columns")" "SC2  17440"
    same "$(field piped.txt "$columns")" "TXT RH 32768"
    same "$(field raw "$columns")" "12  36864"
    dzfs cat d.img piped.txt | dzfs put d.img - --as copy
    same "$(dzfs cat d.img copy piped.txt)" $'hello\nhello'
}

test_put_warns_of_load_addresses() {
    disk
    random a 600
    for case in "1000 below 4420" "8080 add up to 0" "FD00 pass FFFF" "0 load it at 0 and crash"; do
        expect 0 dzfs put -f d.img a --load "${case%% *}"
        has "$ERR" "warning: d.img: a: "
        has "$ERR" "${case#* }"
        expect 0 dzfs fsck d.img
    done
    expect 0 dzfs put -f d.img a --load FC00
    same "$(<"$ERR")" ""
}

test_times_are_local_and_clamped() {
    disk
    export TZ=XXX-9
    touch -d '2023-11-09 19:23:43' now
    touch -d 1985-01-01 old
    touch -d 2200-01-01 future
    change put d.img now old future
    same "$(field now .modified)" 2023-11-09T19:23:42
    same "$(field old .modified)" 2000-01-01T00:00:00
    same "$(field future .modified)" 2127-12-31T23:59:58
    dzfs get d.img now -o back
    same "$(date -r back +%FT%T)" 2023-11-09T19:23:42
    touch now
    change put d.img -f now
    same "$(field now .created)" 2023-11-09T19:23:42
    SOURCE_DATE_EPOCH=soon refused 1 "SOURCE_DATE_EPOCH must be a number" put d.img -f now
}

test_listing() {
    disk a.txt b.txt hidden gone '[x]'
    change attr d.img hidden --set H
    change rm d.img gone
    same "$(names)" "a.txt b.txt [x]"
    same "$(names -a --deleted)" "a.txt b.txt hidden ~one [x]"
    same "$(names hidden '*.txt' a.txt '[x]')" "a.txt b.txt hidden [x]"
    [[ $(dzfs ls -l d.img hidden) == "   2  USR  -H--  4420    700  "????-??-??" "??:??:??"  hidden" ]]
    same "$(field a.txt 'keys_unsorted | join(" ")')" "name slot size type attributes load created modified deleted"
    expect 1 dzfs ls d.img A.TXT
    has "$ERR" "d.img: A.TXT: no such file on the disk"
    expect 0 dzfs cat d.img
    has "$OUT" "b.txt           TXT"
    lacks "$OUT" hidden
    expect 1 dzfs cat d.img a.txt nothing
    same "$(<"$OUT")" ""
}

test_get_keeps_host_files() {
    disk a b
    mkdir out
    echo mine >out/b
    expect 1 dzfs get d.img -C out
    has "$ERR" "out/b: the file already exists; use -f"
    same "$(ls out) $(<out/b)" "b mine"
    dzfs get d.img -C out -f
    cmp b out/b
    dzfs get d.img a -C deep/er
    dzfs get d.img a -o - | cmp - deep/er/a
    refused 1 "-o takes one file, but 2 match" get d.img -o x
    refused 1 "that is the image itself" get d.img a -f -o d.img
    refused 1 "/dev/full: No space left on device" get d.img a -o /dev/full
}

test_get_respects_what_it_replaces() {
    disk abc ABC
    mkdir out
    install -m 600 /dev/null out/abc
    install -m 775 /dev/null out/ABC
    dzfs get d.img -f -C out
    same "$(stat -c %a out/abc out/ABC)" $'600\n775'
    cmp abc out/abc
    cmp ABC out/ABC
    mkdir -p blocked/abc
    mkfifo blocked/ABC
    refused 1 "blocked/abc: a folder is in the way" get d.img -f -C blocked
    has "$ERR" "blocked/ABC: a device, pipe or socket is in the way"
    refused 1 "abc: Not a directory" get d.img -C abc
    refused 2 "-o cannot be used with -C" get d.img -C out -o x
    refused 2 "a manifest cannot list deleted files" get d.img --manifest --deleted
}

test_get_to_redirected_standard_output() {
    disk a
    { echo first && dzfs get d.img a -o /dev/stdout; } >out
    check cmp out <(echo first && cat a)
}

test_put_from_pipes_and_proc() {
    [[ -r /proc/kallsyms ]] || skip "/proc/kallsyms cannot be read"
    disk
    random a 600
    change put d.img <(cat a) --as piped
    holds piped a
    refused 1 "/proc/kallsyms: too large" put d.img a /proc/kallsyms
}

test_hostile_names_stay_in_the_folder() {
    disk a b c d link
    poke_entry 0 0 ../escape
    poke_entry 1 0 ..
    poke_entry 2 0 '\033[2J\a'
    poke_entry 3 0 link
    poke d.img 16 '\033]0;x\a'
    mkdir -p top/out
    ln -s ../victim top/out/link
    dzfs get d.img -C top/out -f
    same "$(ls top)" out
    cmp top/out/..%2Fescape a
    cmp top/out/%2E%2E b
    cmp top/out/link d
    cmp top/out/link,4 link
    for command in ls 'ls -l' 'ls --json' cat info label fsck 'fsck --json'; do
        # shellcheck disable=SC2086
        dzfs $command d.img >>shown 2>&1 || same $? 4
    done
    lacks shown $'\033'
    has shown %1B[2J%07
    expect 0 dzfs rm d.img 'link*'
    same "$(names)" "..%2Fescape %2E%2E %1B[2J%07"
}

test_rm() {
    disk a1 a2 b locked
    change attr d.img locked --set R
    refused 1 "locked: the file is protected (R); use -f" rm d.img '*'
    refused 1 "nothing: no such file" rm d.img b nothing
    change rm d.img 'a*'
    change rm d.img -f locked nothing
    same "$(names --deleted)" "~1 ~2 b ~ocked"
}

test_mv() {
    disk a b system
    change attr d.img system --set S
    refused 1 "b: a file of that name is already on the disk; use -f" mv d.img a b
    refused 1 "protected (S)" mv d.img system x
    refused 1 "x: no such file" mv d.img x y
    refused 1 "at most 14 characters" mv d.img a fifteen_letters
    change mv d.img a fourteen_chars
    change mv d.img -f fourteen_chars b
    same "$(names)" "b system"
    holds b a
}

test_attr_and_label() {
    disk a b
    change attr d.img '*' --set RE --type bas --load 0x5000
    change attr d.img a --clear R --set S
    same "$(field a '"\(.type) \(.attributes) \(.load)"')" "BAS SE 20480"
    same "$(dzfs attr d.img b)" "$(dzfs ls -l d.img b)"
    refused 2 "the same attribute" attr d.img a --set R --clear R
    refused 1 "c: no such file" attr d.img a c --set H
    poke_entry 1 14 '                  '
    refused 1 "b: the file table is damaged; 'dzfs fsck -y'" attr d.img a b --set H
    dzfs label d.img 'sixteen, exactly'
    same "$(dzfs label d.img)" 'sixteen, exactly'
    refused 1 "at most 16 characters" label d.img 'seventeen letters'
}

test_undelete() {
    disk cat bat rat
    change rm d.img cat bat
    same "$(names --deleted)" "~at ~at,1 rat"
    refused 1 "no such deleted file" undelete d.img '~x' y
    refused 1 "rat: a file of that name is already on the disk; choose another" undelete d.img '~at' rat
    change undelete d.img '~at,1' bat
    holds bat bat
    dzfs get d.img --deleted '~at' -o back
    cmp back cat
}

test_compact_and_resize() {
    disk a b c d
    change rm d.img a c
    refused 1 "it needs at least 164352 bytes; remove files and run 'dzfs compact'" resize d.img 97K
    change compact d.img
    same "$(names --deleted) $(field d .slot)" "b d 1"
    change resize d.img 97K
    same "$(stat -c %s d.img)" 99328
    change resize d.img 2MiB
    same "$(stat -c %s d.img)" 2097152
    holds b b
    holds d d
    refused 2 "'big' is not a size" resize d.img big
}

run_tests "$@"
