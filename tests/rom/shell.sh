#!/bin/bash
# The built-in ROM's shell, through `dzfs boot`.
# shellcheck disable=SC2016 # the machine writes hex with a $
# shellcheck source=tests/harness/lib.sh
source "$(dirname "$0")/../harness/lib.sh"

BOOT_OPTIONS=()

# Makes disk.img, with "one" in slot 0 and "two" in slot 1.
make_disk() {
    export SOURCE_DATE_EPOCH=1699557822
    dzfs mkfs disk.img -s 1M -L MAIN >/dev/null
    printf 123456789 | dzfs put disk.img - --as one
    printf second | dzfs put disk.img - --as two --type TXT --load 9000
}

# session LINE...: types the lines, and leaves what followed the first prompt in $OUT.
session() {
    printf '%s\n' "$@" >typed
    expect 0 dzfs boot disk.img --clock 2023-11-09T19:23:42 "${BOOT_OPTIONS[@]}" <typed
    sed -i -n '/^DSK[0-9]*> /,$p' "$OUT"
}

# answers LINE MESSAGE: demands that the line after the command is that message.
answers() {
    session "$1"
    same "$(sed -n 2p "$OUT")" "$2"
}

# patch_entry SLOT OFFSET BYTES: overwrites part of an entry, with printf's escapes.
patch_entry() {
    printf '%b' "$3" | dd of=disk.img bs=1 seek=$((512 + 32 * $1 + $2)) conv=notrunc status=none
}

# refuses MESSAGE LINE...: demands the message, and an untouched disk.
refuses() {
    cp disk.img before.img
    session "${@:2}"
    has "$OUT" "$1"
    cmp disk.img before.img
}

test_cat_has_the_columns_of_dzos() {
    make_disk
    dzfs attr disk.img two --set RSE
    session cat
    has "$OUT" 'File            Type   Last Modified          Load Address   Attributes   Size'
    has "$OUT" 'one             USR    09-11-2023  19:23:42   4420                       9'
    has "$OUT" 'two             TXT    09-11-2023  19:23:42   9000           R SE        6'
}

test_cat_hides_hidden_and_deleted_files() {
    make_disk
    session 'chgattr one,H' 'delete two' cat
    lacks "$OUT" 09-11-2023
    session 'poke 40ac,01' cat
    has "$OUT" '~wo  '
    lacks "$OUT" 'one  '
}

test_the_transcript_is_that_of_real_dzos() {
    need_rom dzOS.2023.11.12.14.50.bin
    make_disk
    local lines=(cat diskinfo 'load one' 'crc16 4420,4428' 'load nosuch' nosuch date 'poke 4420,41'
        'peek 4420' 'rename one,two' 'rename one,uno'
        'chgattr uno,R' 'delete uno' 'delete two' 'dsk 0' 'dsk 1'
        'poke 4186,05' 'screen 0' 'peek 4186' 'screen 1' clsvdp 'peek 4186' 'vpoke 3800,41' clrram 'peek 4420' cat)
    BOOT_OPTIONS=(--snapshot)
    session "${lines[@]}"
    cp "$OUT" built-in
    BOOT_OPTIONS+=(--rom "$ROM")
    session "${lines[@]}"
    diff built-in "$OUT"
}

test_an_unknown_attribute_is_refused() {
    make_disk
    refuses 'Bad attributes: use the letters R, H, S and E' 'chgattr one,RQ'
}

test_load_and_checksum() {
    make_disk
    session 'load one' 'crc16 4420,4428' 'load two' 'peek 9005' 'crc16 FFFF,FFFF'
    has "$OUT" 'File loaded successfully at address: $4420'
    has "$OUT" 'CRC16: 0xFEE8'
    has "$OUT" 'File loaded successfully at address: $9000'
    same "$(grep -A1 'peek 9005' "$OUT" | tail -n 1)" 64
}

test_loads_that_would_crash_dzos_are_refused() {
    make_disk
    patch_entry 0 30 '\x1f\x44'
    answers 'load one' 'Cannot load: the file would overwrite the system, below $4420'
    patch_entry 0 30 '\x01\xfe'
    answers one "Cannot load: the file's sectors would wrap past \$FFFF"
    patch_entry 0 30 '\x00\xfe'
    answers 'load one' 'File loaded successfully at address: $FE00'
    patch_entry 1 25 '\x80'
    answers 'load two' "Cannot load: the file's sectors would wrap past \$FFFF"
    patch_entry 1 25 '\x00'
    answers 'load two' "Cannot load: the file's sector count is 0"
}

test_a_sector_past_the_image_matters_only_if_the_file_needs_it() {
    make_disk
    patch_entry 0 23 '\x00\x02\x02\x00\x00\xff\x07' # 512 bytes in two sectors, from the last one
    answers 'load one' 'File loaded successfully at address: $4420'
    patch_entry 0 23 '\x01\x02'
    answers 'load one' 'Disk error: a sector cannot be read'
}

test_programs_get_their_parameters_and_may_return() {
    make_disk
    # Prints the second parameter and then the whole line, and returns.
    printf '\x21\xf7\x40\xcd\x1f\x3f\x21\x27\x41\xc3\x1f\x3f' | dzfs put disk.img - --as show
    session 'show a, abcdefghijklmnopqrstuvwxyz' 'run 4420 x'
    has "$OUT" 'abcdefghijklmnoshow a, abcdefghijklmnopqrstuvwxyz'
    has "$OUT" 'xrun 4420 x'
}

test_autopoke_stops_at_the_end_of_memory() {
    make_disk
    session 'autopoke 4420' '41 zz42' 'save 4420,2' pair 'autopoke FFFF' 4344 'peek FFFF' 'peek 0'
    same "$(dzfs cat disk.img pair)" AB
    has "$OUT" 'That would run past $FFFF'
    same "$(grep -xE '[0-9A-F]{2}' "$OUT" | xargs)" '43 F3'
}

test_bad_parameters_are_refused_with_the_usage() {
    make_disk
    local line
    for line in load peek 'peek 12345' 'peek g' 'poke 4420' 'poke 4420,100' 'run -1' autopoke \
        'crc16 2,1' 'save 4420' 'save 4420,65536' 'save 4420,1a' 'rename one' delete 'chgattr one' \
        'chgattr one,RRRRR' 'dsk 2' 'dsk 257' 'dsk x' formatdsk 'screen 5' 'vpoke 4000,0' \
        'settime 240000' 'settime 006000' 'settime 000060' 'settime 1234' 'settime 12345x' \
        'setdate 2302291' 'setdate 2413011' 'setdate 2400011' 'setdate 2404311' 'setdate 2401001' \
        'setdate 2401010' 'setdate 2401018'; do
        refuses 'Bad parameter(s)' "$line"
        has "$OUT" "Usage: ${line%% *} "
    done
}

test_a_long_line_is_refused_whole() {
    make_disk
    local padding
    padding=$(printf '%52s' '')
    refuses 'Line is too long: the limit is 62 characters' "delete one $padding"
    refuses 'Line is too long' 'save 4420,1' "a$padding$padding"
    answers "delete one$padding" 'File deleted'
}

test_a_flood_of_input_leaves_memory_alone() {
    make_disk
    session 'crc16 4195,421F' 'crc16 4420,FFFF' "$(printf 'x%.0s' {1..4096})" \
        "$(printf 'y%.0s' {1..20}) $(printf 'z%.0s' {1..20}) $(printf 'w%.0s' {1..20})" \
        'crc16 4195,421F' 'crc16 4420,FFFF' 'load one'
    same "$(grep CRC16 "$OUT" | head -n 2)" "$(grep CRC16 "$OUT" | tail -n 2)"
    has "$OUT" 'Line is too long'
    has "$OUT" 'File not found'
    has "$OUT" 'File loaded successfully'
}

test_backspace_edits_the_line() {
    make_disk
    session "$(printf '\b\bload onx\be')" \
        "load two$(printf 'x%.0s' {1..70})$(printf '\b%.0s' {1..70})"
    has "$OUT" 'address: $4420'
    has "$OUT" 'address: $9000'
}

test_control_and_arrow_keys_do_not_spoil_a_line() {
    make_disk
    answers $'\e[Alo\4ad\e[1;5D\eOP\t\etwo\e[' 'File loaded successfully at address: $9000'
    same "$(head -1 "$OUT")" 'DSK1> load two'
    session 'autopoke 5000' $'\e[A12' 'peek 5000'
    same "$(grep -A1 peek "$OUT" | tail -1)" 12
}

test_ctrl_c_cancels_a_line_or_a_question() {
    make_disk
    refuses 'DSK1> delete one^C' $'delete one\3'
    refuses 'filename? new^C' 'save 4420,1' $'new\3'
    refuses 'yes^C' 'formatdsk NEW' $'yes\3'
}

test_save_refuses_what_it_cannot_store() {
    make_disk
    refuses 'File is too big: the limit is 32768 bytes' 'save 4420,32769' big
    refuses 'That would run past $FFFF' 'save FFFF,2' wrapped
    refuses 'New filename already exists' 'save 4420,1' two
    refuses 'Bad filename' 'save 4420,1' fifteen---chars
    session 'poke FFFF,21' 'save FFFF,1' top
    same "$(dzfs cat disk.img top)" '!'
}

test_save_spares_a_file_whose_data_is_in_the_free_slot() {
    make_disk
    local message="Another file's data lies in the free slot: repair the disk with dzfs fsck"
    patch_entry 0 28 '\x00\x01' # the last sector of slot 2
    refuses "$message" 'save 4420,1' new
    patch_entry 0 25 '\x02\x00\x00\xc0\x00' # ends on its first sector
    refuses "$message" 'save 4420,1' new
    patch_entry 0 25 '\x01'
    patch_entry 1 25 '\x41' # makeimgfile's 65 sectors
    session 'save 4420,1' new
    has "$OUT" 'File saved'
}

# fill_slots SIZE: fills slots 0 to 5, with SIZE bytes that are not blank in slot 2.
fill_slots() {
    make_disk
    head -c "$1" /dev/zero | tr '\0' x | dzfs put disk.img - --as big
    touch three four five
    dzfs put disk.img three four five
}

# leave_sector NUMBER: puts data there, as a file from before the disk was formatted would.
leave_sector() {
    printf leftover | dd of=disk.img bs=512 seek="$1" conv=notrunc status=none
}

is_clean() {
    expect 0 dzfs fsck disk.img
    lacks "$OUT" warning
}

test_a_full_save_leaves_no_false_stray_below_it() {
    local size
    for size in 1 32256; do
        rm -f disk.img
        fill_slots $size
        leave_sector 256
        session clrram 'save 5000,32768' full
        has "$OUT" 'File saved'
        is_clean
        same "$(dzfs cat disk.img big | tr -d x | wc -c)" 0
    done
}

test_a_full_save_keeps_the_end_of_a_file_below_it() {
    fill_slots 32257
    session clrram 'save 5000,32768' full
    same "$(dzfs cat disk.img big | tr -d '\0' | wc -c)" 32257
    rm disk.img
    fill_slots 1
    leave_sector 256
    patch_entry 0 28 '\x00\x01' # "one" now lies in that sector
    session clrram 'save 5000,32768' full
    same "$(dzfs cat disk.img one | head -c 8)" leftover
}

test_a_shorter_save_leaves_no_false_stray_in_its_own_block() {
    fill_slots 32768
    session clrram 'save 5000,32768' full 'delete big' 'save 5000,32000' shorter
    is_clean
    rm disk.img
    fill_slots 32768
    session clrram 'save 5000,32768' full 'delete big' 'save 5000,1' tiny
    is_clean
    rm disk.img
    fill_slots 1
    leave_sector 255
    leave_sector 256
    session clrram 'save 5000,32768' full 'delete big' 'save 5000,32000' longer
    is_clean
}

test_save_spares_a_possible_stray() {
    fill_slots 1
    session clrram 'save 5000,32768' full 'delete big'
    leave_sector 256
    refuses 'may hold the end of another file' 'save 5000,32768' over
    session 'save 5000,32256' beside
    has "$OUT" 'File saved'
    same "$(dd if=disk.img bs=512 skip=256 count=1 status=none | head -c 8)" leftover
}

test_a_wrong_entry_number_does_not_reach_another_file() {
    make_disk
    patch_entry 1 26 '\x00'
    answers 'delete two' 'File deleted'
    same "$(dzfs ls disk.img)" one
}

test_rename_undeletes() {
    make_disk
    session 'delete two' 'rename ~wo,back'
    same "$(dzfs cat disk.img back)" second
}

test_formatdsk_makes_what_mkfs_makes() {
    truncate -s 1M disk.img
    refuses 'This disk is unformatted' cat
    refuses 'This disk is unformatted' 'save 4420,1'
    refuses 'Bad label: use up to 16 printable characters' 'formatdsk seventeen-letters'
    refuses 'Go ahead? (yes/no)' 'formatdsk Games' yess
    session 'formatdsk sixteen, spaces!' yes 'save 4420,1' new
    has "$OUT" 'The disk is formatted and empty'
    same "$(dzfs label disk.img)" 'sixteen, spaces!'
    same "$(dzfs ls disk.img)" new
    expect 0 dzfs fsck disk.img
    dzfs mkfs host.img -L 'sixteen, spaces!'
    cmp -n 11 disk.img host.img
    cmp -i 15 -n 17 disk.img host.img
    cmp -i 46 -n 466 disk.img host.img
}

test_the_floppy() {
    make_disk
    answers 'dsk 0' 'No disk in FDD drive'
    answers erasedisk 'Only the floppy can be erased: change to it with dsk 0'
    dzfs mkfs floppy.img --floppy dd
    BOOT_OPTIONS=(--floppy floppy.img)
    session 'load one' 'dsk 0' 'save 4420,9' copy
    has "$OUT" 'DSK0> '
    same "$(dzfs cat floppy.img copy)" 123456789
    session 'dsk 0' erasedisk yes cat
    has "$OUT" 'This disk is unformatted'
    same "$(tr -d '\366' <floppy.img | wc -c)" 0
}

test_fifteen_images() {
    make_disk
    local unit
    for unit in {2..15}; do
        dzfs mkfs "d$unit.img" -s 2M -L "UNIT$unit"
        BOOT_OPTIONS+=("d$unit.img")
    done
    session disklist 'dsk 15' diskinfo
    has "$OUT" 'DISK15 d15.img       2 MB'
    has "$OUT" 'DSK15> diskinfo'
    has "$OUT" ': UNIT15 '
}

test_the_clock() {
    make_disk
    session date 'setdate 2402295' 'settime 235800' date time 'save 4420,1' leap
    has "$OUT" 'Today: 09/11/2023 Thu'
    has "$OUT" 'Today: 29/02/2024 Thu'
    has "$OUT" 'Now: 23:58:0'
    expect 0 dzfs ls disk.img leap --json
    has "$OUT" '2024-02-29T23:58:0'
}

test_the_screen_commands() {
    make_disk
    # Prints the byte at $1400 in VRAM, which is the first cell in Graphics I.
    printf '\x21\x00\x14\xcd\x80\x3e\xcd\xaa\x3e\xc3\x2e\x3f' | dzfs put disk.img - --as cell
    session 'screen 1' 'peek 4185' 'vpoke 1400,5A' cell clsvdp cell 'screen 4' 'peek 4185'
    same "$(grep -xE '[0-9A-F]{2}' "$OUT" | xargs)" '01 5A 00 04'
}

test_help_shows_what_a_command_takes() {
    make_disk
    session help
    has "$OUT" '  save ADDRESS,BYTES       save memory; BYTES is decimal'
}

test_a_file_called_help_runs_as_in_dzos() {
    make_disk
    printf '\x3e\x21\xcf\xc9' | dzfs put disk.img - --as help # prints !
    session help
    same "$(sed -n 3p "$OUT")" '!'
}

test_halt_ends_the_session() {
    make_disk
    session halt
    has "$OUT" 'Computer was halted'
    same "$(grep -c DSK "$OUT")" 1
}

run_tests "$@"
