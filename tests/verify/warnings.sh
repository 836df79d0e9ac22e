#!/bin/bash
# The warnings that put, mv, attr, mkfs, fsck and verify share, and what they do to each result.
source "$(dirname "$0")/../harness/machine.sh"

HEADER='\xc3\x25\x44\x20\x44\x2a\xcf\x40\xe9' # a whole program: it goes back to the shell

disk() {
    dzfs mkfs -q -f d.img -s 1M
    printf '%b' "$HEADER" >game
}

codes() {
    dzfs fsck d.img --json | jq -r '[.problems[] | "\(.name):\(.code)"] | join(" ")'
}

# warned CODE NAME COMMAND...: that command, fsck and verify all give this one warning, and succeed.
warned() {
    local code=$1 name=$2
    shift 2
    expect 0 dzfs "$@"
    same "$(grep -c "warning: d.img: $name: .*'dzfs .*\[$code\]" "$ERR") $(wc -l <"$ERR")" '1 1'
    same "$(codes)" "$name:$code"
    expect 0 dzfs fsck d.img
    has "$OUT" 'd.img: not every file will work'
    expect 0 dzfs verify d.img --json
    same "$(jq -c '[.ok, (.warnings[] | .code, .name)]' "$OUT")" "[true,\"$code\",\"$name\"]"
    expect 1 dzfs verify d.img --strict
    has "$OUT" "warning: $name: "
    has "$OUT" 'FAILED: '
}

# quiet COMMAND...: nothing is warned of.
quiet() {
    expect 0 dzfs "$@"
    same "$(<"$ERR")$(codes)" ''
}

test_a_program_named_like_a_command() {
    disk
    warned command-name time put d.img game --as time
    quiet mv d.img time timer
    warned command-name clsvdp mv d.img timer clsvdp
    quiet mv d.img clsvdp TIME
    quiet put d.img game --as memdump
    quiet put d.img - --as date <<<'a text is never run'
    warned command-name date attr d.img date --type EXE
    mkdir in
    cp game in/save
    warned command-name save mkfs -f -q d.img -s 1M --from in
}

# Every name that the rule lists does run a command, and the other words in the ROM do not.
command_names() {
    program marker <<<$' ld a,"@"\n rst 8\n rst 8\n jr exit'
    local name ran warned
    for name in autopoke cat chgattr clrram clsvdp crc16 date delete diskinfo disklist dsk halt load \
        peek poke rename run save screen setdate settime time vpoke formatdsk erasedisk help reset memdump; do
        dzfs mv d.img marker "$name" 2>"$ERR"
        warned=$(grep -c command-name "$ERR" || true)
        ran=$(boot d.img -c "$name" 2>&1 | grep -c @@ || true)
        same "$name $((warned + ran))" "$name 1"
        dzfs mv d.img "$name" marker
    done
}
with_each_rom command_names

test_a_load_address_that_is_not_the_headers() {
    disk
    warned wrong-load game put d.img game --load 6000
    has "$OUT" "'dzfs attr --load 4420'"
    quiet attr d.img game --load 4420
    warned wrong-load game attr d.img game --load 4421
    disk
    printf '\xc3\x03\x90\x3e\x01\xc9' >bare # built for 9000, with no address in its header
    warned wrong-load bare put d.img bare --type EXE --load 5000
    quiet attr d.img bare --load 9000
}

test_files_that_need_converting() {
    disk
    printf ':09442000C3254420442ACF40E9E1\r\n:00000001FF\r\n' >p.ihx
    warned intel-hex p.ihx put d.img p.ihx
    local filler
    for filler in '\377' '\0'; do
        disk
        { head -c $((0x4420)) /dev/zero | tr '\0' "$filler" && cat game; } >p.bin
        warned padded-program p.bin put d.img p.bin
    done
    disk
    { head -c $((0x4440)) /dev/zero && echo 'code with no header'; } >raw
    warned padded-program raw put d.img raw
    has "$OUT" 'tail -c +17473'
    disk
    printf '10 PRINT "HI"\n' >p.bas
    warned basic-listing p.bas put d.img p.bas
    quiet attr d.img p.bas --type TXT

    # The way out that each message gives.
    disk
    cp p.ihx a.ihx && cp p.bin b.bin && cp p.bas c.bas
    expect 0 dzfs put d.img --convert a.ihx b.bin c.bas
    expect 0 dzfs verify d.img --strict --run
    has "$OUT" '3 of 3 files good, 2 programs run'
}

test_data_that_only_resembles_those() {
    disk
    { head -c 30000 /dev/zero && echo end; } >sparse
    head -c 32768 /dev/zero | tr '\0' '\377' >erased
    printf ':-) 10 PRINT\n' >smile
    : >empty.bas
    quiet put d.img sparse erased smile empty.bas
}

test_data_past_the_controllers_reach() {
    mkdir in
    touch in/f{000..509}
    quiet mkfs -q d.img --from in
    bytes 32256 1 >most
    bytes 32257 1 >over
    quiet put d.img most
    expect 0 dzfs put d.img over --as most -f
    has "$ERR" 'most: it has data at sector 32768 or above: the firmware'
    expect 0 dzfs put d.img in/f000 --as a
    has "$ERR" '[far-sector]'
    same "$(codes)" most:far-sector
    expect 0 dzfs fsck d.img
    has "$OUT" '(and 1 later file too)'
    lacks "$OUT" clean

    touch in/f{510..520}
    quiet mkfs -q -f d.img --partitions 1 -s 33M --from in # a Mark I has no such controller
    rm in/f[1-9]* in/f0[3-9]* in/f02[7-9]
    quiet mkfs -q -f d.img -s 1440K --from in
    expect 0 dzfs put d.img in/f000 --as a
    same "$(codes)" a:floppy-sector
}

test_a_name_too_long_for_a_mark1() {
    disk
    quiet put d.img game --as fourteen_chars
    dzfs mkfs -q -f d.img --partitions 1 -s 1M
    quiet put d.img game --as thirteen_char
    expect 0 dzfs verify d.img --machine mark1
    warned long-name fourteen_chars mv d.img thirteen_char fourteen_chars
    expect 1 dzfs verify d.img --machine mark1
}

test_fsck_does_not_call_files_that_cannot_load_clean() {
    local load
    for load in 100 FF00 8080; do
        disk
        bytes 700 1 | dzfs put d.img - --as data --load "$load" 2>"$ERR"
        has "$ERR" '[load-'
        expect 0 dzfs fsck d.img
        lacks "$OUT" clean
        expect 1 dzfs verify d.img
    done
}

test_verify_shows_fscks_other_warnings() {
    disk
    dzfs put d.img game
    entry 0 count '\02'
    patch d.img 2048 junk
    expect 0 dzfs verify d.img --json
    same "$(jq -c '[.warnings[] | .code, .name]' "$OUT")" '["stale-table",null,"long-count","game"]'
    expect 0 dzfs fsck d.img
    has "$OUT" 'd.img: clean, 1 file, 2 warnings'
    expect 1 dzfs verify d.img --strict --json
    same "$(jq .ok "$OUT")" false
}

test_full_first_slots_are_a_note_and_no_failure() {
    mkdir in
    touch in/f{01..15}
    dzfs mkfs -q d.img -s 1M --from in
    same "$({ dzfs info d.img && dzfs verify d.img; } | grep -c save-slots-full || true)" 0
    quiet put d.img in/f01 --as sixteenth
    expect 0 dzfs info d.img
    same "$(grep -c save-slots-full "$OUT")" 1
    expect 0 dzfs verify d.img --strict
    same "$(grep -c save-slots-full "$OUT")" 1
    same "$(dzfs verify d.img --json | jq -c '[.warnings, .notes[].code]')" '[[],"save-slots-full"]'
    dzfs rm d.img f01 # dzOS never reuses a deleted slot
    same "$(dzfs info d.img --json | jq -r '.notes[].message' | grep -c 'dzfs compact')" 1
    dzfs compact d.img
    same "$(dzfs info d.img --json | jq .notes)" null
}

test_a_change_beside_a_hole_names_the_files() {
    disk
    touch a b c d e f
    dzfs put d.img a b c d e f
    entry 1 name '\0'
    entry 4 name '\0'
    expect 0 dzfs put d.img -f f
    has "$ERR" 'f: it lies behind a hole in the table: dzOS stops at empty slot 1'
    expect 0 dzfs mv d.img f g
    has "$ERR" 'g: it lies behind a hole'
    expect 0 dzfs put d.img game
    has "$ERR" 'so dzOS now finds the files that lay behind it: c, d'
    has "$ERR" 'dzOS still cannot reach: g'
    expect 0 dzfs put d.img b
    has "$ERR" 'lay behind it: g'
    lacks "$ERR" 'still cannot'
}

test_every_partition_is_covered() {
    dzfs mkfs -q d.img --partitions 3
    bytes 700 1 >data
    dzfs put d.img data --as one
    dzfs put d.img data --as two --partition 2
    expect 0 dzfs verify d.img
    has "$OUT" '2 of 2 files good in 3 partitions'
    patch d.img $((65537 * 512 + 25)) '\0'
    patch d.img $((131073 * 512)) 'old bytes of some other system, long ago'

    expect 1 dzfs verify d.img --json
    same "$(jq -c '[.files[] | .name, .partition, .ok], [.notes[].code]' "$OUT" | tr -d '\n')" \
        '["one",1,true,"two",2,false]["unformatted-partition"]'
    expect 0 dzfs verify d.img --partition 1
    expect 0 dzfs fsck d.img --partition 1
    expect 4 dzfs fsck d.img
    has "$OUT" 'error: partition 2: two (slot 0): the sector count is 0'
    has "$ERR" 'partition 3 holds no file table'
    same "$(dzfs fsck d.img --json | jq -c '[.problems[].partition]' || true)" '[2]'

    # With the superblock gone too, one repair mends both.
    dd if=/dev/zero of=d.img count=1 conv=notrunc status=none
    expect 1 dzfs fsck -y d.img
    expect 0 dzfs verify d.img --strict
    has "$OUT" '2 of 2 files good'

    patch d.img $((65537 * 512 + 28)) '\01\0' # its only entry now points into the table
    expect 4 dzfs fsck d.img
}

test_sound_reference_images_get_no_warning() {
    need_data
    local image
    for image in mark2:mark2 mark2:mark3 mark1-sd:mark3 mark1-cf:mark1; do
        expect 0 dzfs verify "$DZFS_TEST_DATA/images/${image%:*}.img.gz" --strict --machine "${image#*:}"
    done
}

run_tests "$@"
