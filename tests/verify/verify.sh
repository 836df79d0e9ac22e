#!/bin/bash
# dzfs verify, on an image for each of dzOS's reading rules. Both ROMs must give the same verdicts.
source "$(dirname "$0")/../harness/machine.sh"

# Three files of three sectors each. The rule under test is applied to the middle one.
three_files() {
    dzfs mkfs d.img -s 1M -f >/dev/null
    local seed=0 name
    for name in first middle last; do
        bytes 1500 $((++seed * 1000)) >$name
    done
    dzfs put d.img first middle last
}

# verdict FAILING [REASON]: demands that exactly these slots fail, and that the image is untouched.
verdict() {
    cp d.img before
    expect $((${#1} > 0)) dzfs verify d.img --json
    same "$(jq -r '[.files[] | select(.ok | not) | .slot] | join(" ")' "$OUT")" "$1"
    same "$(jq .ok "$OUT")" "$([[ $1 ]] && echo false || echo true)"
    has "$OUT" "${2:-null}"
    cmp d.img before
}

# rule FIELD BYTES FAILING [REASON]
rule() {
    three_files
    entry 1 "$1" "$2"
    verdict "${@:3}"
}

names() {
    rule name '\0' 2 'behind a hole'
    rule name 'middle\0\0\0\0\0\0\0\0' 1 'padded with NULs'
    rule name 'first ' 1 'same name as slot 0'
    rule name 'mid,le' 1 'cannot be typed'
    rule name 'mid\033le' 1 'cannot be typed'
    rule name 'FIRST ' ''
    rule name '1a._-z' ''
    rule name 'fourteen_chars' ''
    rule name 'firs  ' ''
    rule name '~' ''
    same "$(jq '.files | length' "$OUT")" 2
    rule attributes '\02' ''
    rule attributes '\04' ''
}
with_each_rom names

sectors() {
    rule count '\02' 1 'the sector count is 2'
    has "$OUT" "bytes differ in the guest's memory, from byte 1024 on"
    rule count '\0' 1 'the sector count is 0'
    rule count '\0100' ''
    rule count '\0140' 1 'overwrite'
    rule first '\0101\0' '' # both readers follow the field, to the first file's bytes
    rule first '\0\0100' 1 'cannot be read'
    rule size '\0\0' ''
}
with_each_rom sectors

addresses() {
    rule load '\0\0' ''
    rule load '\0\0220' ''
    rule load '\0\0372' '' # FA00: the last sector ends at FFFF
    rule load '\01\0372' 1 'pass FFFF'
    rule load '\0200\0200' 1 'did not load it at 8080'
    rule load '\0100\0300' 1 'did not load it at C040'
    rule load '\0\0104' 1 'below 4420'
    rule load '\0\01' 1 'below 4420'
}
with_each_rom addresses

slots_past_1007() {
    mkdir files
    touch files/f{0000..1008}
    dzfs mkfs d.img --from files --all-slots >/dev/null 2>&1
    dzfs rm d.img 'f0*' 'f100[0-6]'
    verdict 1008 'past slot 1007'
    same "$(jq -c '[.files[].slot]' "$OUT")" '[1007,1008]'
}
with_each_rom slots_past_1007

every_size() {
    dzfs mkfs d.img -s 1M
    local size
    for size in 0 1 511 512 513 32767 32768; do
        bytes $size 1 >"s$size"
    done
    dzfs put d.img s*
    verdict ''
}
with_each_rom every_size

test_both_roms_agree_on_the_reference_images() {
    need_data
    need_rom "$MARK3"
    local image status verdicts='[.ok, [.files[] | [.slot, .ok]]]'
    for image in "$DZFS_TEST_DATA"/images/*.gz; do
        status=0
        dzfs verify "$image" --json >ours || status=$?
        check test "$status" -le 1
        expect "$status" dzfs verify "$image" --json --rom "$ROM"
        same "$(jq -c "$verdicts" ours)" "$(jq -c "$verdicts" "$OUT")"
        check test -s ours
    done
}

# The same damage, read by the built-in Mark I and II and by the releases that they follow.
older_roms_agree() {
    local machine=$1 damage verdicts='[.files[] | .ok] | join(" ")'
    need_rom "$2"
    for damage in 'name \0' 'name middle\0\0' 'name first\040' 'name mid,le' 'name fourteen_chars' \
        'name mid\040le' 'attributes \02' 'count \02' 'count \0' 'count \0100' 'count \0140' 'first \0101\0' \
        'size \0\0' 'load \0\0' 'load \0\0372' 'load \01\0372' 'load \0200\0200' 'load \033\0104' 'load \0\01'; do
        three_files
        entry 1 "${damage% *}" "${damage#* }"
        dzfs verify d.img --json --machine "$machine" >ours || true
        dzfs verify d.img --json --rom "$ROM" >real || true
        same "$damage: $(jq -r "$verdicts" ours)" "$damage: $(jq -r "$verdicts" real)"
        has ours '{"name":"first","slot":0,"ok":true'
    done
}

test_mark1_roms_agree() { older_roms_agree mark1 dzOS.2022.09.06.4.bin; }
test_mark2_roms_agree() { older_roms_agree mark2 dzOS.2023.01.20.17.31.bin; }

test_a_long_run_does_not_keep_writers_out() {
    need flock
    program busy <<<$'loop: inc hl\n jr loop'
    mkfifo progress
    script -qfc "echo \$\$ >pid; exec dzfs verify d.img --run-time 3600" /dev/null >progress </dev/null &
    exec 3<progress
    local line=
    until [[ $line == Running* ]]; do read -r -d ' ' -u 3 line && line=${line##*$'\r'}; done
    defer kill "$(<pid)"
    check flock -n -x d.img true
    check kill -0 "$(<pid)"
}

test_the_copy_needs_no_temporary_folder() {
    three_files
    TMPDIR=$PWD/absent expect 0 dzfs verify d.img
    has "$OUT" '3 of 3 files good'
}

test_the_reference_images() {
    need_data
    local -A good=([mark1-cf]='7 of 7' [mark1-sd]='7 of 7' [mark2]='7 of 7' [stale-table]='1 of 1'
        [like-makeimgfile]='3 of 3' [like-imgmngr]='1 of 2' [zero-sectors]='1 of 2'
        [rename-overrun]='3 of 12' [superblock-overwritten]='0 of 3')
    local name
    for name in "${!good[@]}"; do
        expect $((${good[$name]% of *} != ${good[$name]#* of })) dzfs verify "$DZFS_TEST_DATA/images/$name.img.gz"
        has "$OUT" "${good[$name]} file"
    done
}

test_the_report_reads_at_a_glance() {
    three_files
    entry 1 count '\0'
    expect 1 dzfs verify d.img
    same "$(cut -d: -f1 "$OUT")" $'ok    first\nFAIL  middle\nok    last\nFAILED'
    has "$OUT" 'FAILED: 2 of 3 files good (built-in ROM, mark3)'
    [[ ! -s $ERR ]]
    expect 1 script -qec 'dzfs verify d.img -j1' /dev/null
    has "$OUT" 'Loading file 3 of 3'
}

test_threads_do_not_change_the_result() {
    three_files
    entry 1 count '\01'
    expect 1 dzfs verify d.img --json -j1
    cp "$OUT" one-thread
    expect 1 dzfs verify d.img --json -j7
    check cmp one-thread "$OUT"
    same "$(jq -c 'keys_unsorted, (.files[0] | keys_unsorted)' "$OUT" | tr -d '"\n')" \
        '[ok,rom,machine,tstates,files,warnings][name,slot,ok,reason]'
}

# A ROM that only has a prompt, and after a line does what stdin says.
bad_rom() {
    {
        printf ' ld a,3\n out (80h),a\n ld a,1\n out (80h),a\n'
        printf ' ld a,5\n out (80h),a\n out (82h),a\n ld a,68h\n out (80h),a\n out (82h),a\n'
        printf 'key: in a,(80h)\n rra\n jr nc,key\n in a,(81h)\n cp 13\n jr nz,key\n'
        cat
    } >rom.asm
    pasmo rom.asm rom
}

test_a_crash_or_a_hang_fails_only_after_trying_every_file() {
    three_files
    local -A ends=([' jr $']='hung in a loop' [' halt']='halted' [' jr key']='the guest says')
    local code
    for code in "${!ends[@]}"; do
        bad_rom <<<"$code"
        expect 1 dzfs verify d.img --rom rom --machine mark3
        same "$(grep -c "^FAIL .*${ends[$code]}" "$OUT")" 3
    done
    printf '\x76' >rom
    expect 1 dzfs verify d.img --rom rom --machine mark3
    has "$ERR" 'did not reach its prompt: the guest halted'
}

test_a_catalogue_that_crashes_fails_the_disk() {
    dzfs mkfs d.img -s 1M
    bad_rom <<<' halt'
    expect 1 dzfs verify d.img --rom rom --machine mark3
    has "$ERR" 'd.img: listing the disk fails: the guest halted'
    has "$OUT" 'FAILED: 0 of 0 files good, and listing fails'
}

names_that_look_like_the_catalogue() {
    dzfs mkfs d.img -s 1M
    local name
    for name in abc ab File Disk ---- 'DSK1>'; do
        dzfs put d.img --as="$name" - <<<"$name"
    done
    verdict ''
}
with_each_rom names_that_look_like_the_catalogue

test_neither_a_heading_nor_the_prompt_counts_as_a_listing() {
    dzfs mkfs d.img -s 1M
    : >empty
    dzfs put d.img empty --as File
    dzfs put d.img empty --as 'DSK1>'
    bad_rom <<'END'
 ld hl,text
 ld bc,size*256+81h
 otir
 jr key
text: db 10,"File loaded successfully",10,"DSK1> "
size equ $-text
END
    expect 1 dzfs verify d.img --rom rom --machine mark3
    same "$(grep -c 'the guest does not list it' "$OUT")" 2
}

test_the_guest_writes_only_to_a_copy() {
    three_files
    dzfs mv d.img last saved1
    cp d.img before
    expect 0 dzfs verify d.img --write --json
    same "$(jq -c '[.writes[] | [.command, .ok]]' "$OUT")" '[["save",true],["rename",true],["delete",true]]'
    cmp d.img before
}

test_the_guest_writes_to_a_full_disk_too() {
    dzfs mkfs d.img -s 100K
    touch one two
    dzfs put d.img one two
    expect 0 dzfs verify d.img --write
    has "$OUT" 'and writing works'
}

test_a_guest_that_cannot_write_fails() {
    dzfs mkfs d.img -s 1M
    bad_rom <<<' jr key'
    expect 1 dzfs verify d.img --write --rom rom --machine mark3
    has "$OUT" "FAIL  the guest's save: saved1 is not on the disk"
    has "$OUT" "FAIL  the guest's delete: not tried"
}

test_a_guest_that_wrecks_the_copy_or_stops_fails() {
    dzfs mkfs d.img -s 1M
    bad_rom <<'END'
 ld a,0B3h
 out (83h),a
 ld a,1
 out (83h),a
 xor a
 ld bc,3
zero: out (83h),a
 djnz zero
 dec c
 jr nz,zero
 jr key
END
    expect 1 dzfs verify d.img --write --rom rom --machine mark3
    has "$OUT" "FAIL  the guest's save: the disk no longer opens"
    expect 0 dzfs fsck d.img
    bad_rom <<<' halt'
    expect 1 dzfs verify d.img --write --rom rom --machine mark3
    has "$OUT" "FAIL  the guest's save: the guest halted"
}

test_images_that_cannot_be_verified() {
    three_files
    head -c 3000 d.img >cut.img
    truncate -s 1M blank.img
    local -A cases=([absent.img]='No such file' [cut.img]='table' [blank.img]='unformatted' [first]='not a DZFS')
    local file
    for file in "${!cases[@]}"; do
        expect 1 dzfs verify "$file"
        has "$ERR" "${cases[$file]}"
    done
    expect 2 dzfs verify d.img -j0
    expect 2 dzfs verify d.img --rom first --machine rcbus
    has "$ERR" 'rcbus does not run dzOS'
}

run_tests "$@"
