#!/bin/bash
# What sets the built-in ROMs of the Mark I and Mark II apart, and how they agree with their dzOS.
# shellcheck disable=SC2016 # the machine writes hex with a $
# shellcheck source=tests/harness/lib.sh
source "$(dirname "$0")/../harness/lib.sh"

declare -A RELEASES=([mark1]=2022.09.06.4 [mark2]=2023.01.20.17.31 [mark3]=2023.11.12.14.50)
declare -A INCLUDES=([mark1]=dzos-mark1.inc [mark2]=dzos-mark2.inc [mark3]=dzos.inc)

# make_disk MODEL: makes disk.img, with two files and a program that prints its second word.
make_disk() {
    export SOURCE_DATE_EPOCH=1699557822
    dzfs mkfs disk.img -f -s 1M -L MAIN >/dev/null
    printf 123456789 | dzfs put disk.img - --as one
    printf second | dzfs put disk.img - --as two --type TXT --load 9000
    cat >show.asm <<END
        include "${INCLUDES[$1]}"
        org FREERAM_START
        ld hl,CLI_buffer_parm2_val
        call F_KRN_SERIAL_WRSTR
        jp cli_promptloop
END
    pasmo -I "$SOURCE/emu/rom" show.asm show
    dzfs put disk.img show
    BOOT_OPTIONS=(--machine "$1")
}

# session LINE...: types the lines, and leaves what followed the first prompt in $OUT.
session() {
    printf '%s\n' "$@" >typed
    expect 0 dzfs boot disk.img --clock 2023-11-09T19:23:42 "${BOOT_OPTIONS[@]}" <typed
    sed -i -En '/^(DSK1)?> /,$p' "$OUT"
}

# patch_entry SLOT OFFSET BYTES: overwrites part of an entry, with printf's escapes.
patch_entry() {
    printf '%b' "$3" | dd of=disk.img bs=1 seek=$((512 + 32 * $1 + $2)) conv=notrunc status=none
}

test_run_takes_a_name_or_an_address() {
    local model
    for model in mark1 mark2; do
        make_disk $model
        session show 'run show by-name' 'run 4420 by-address' 'run C000' reset halt
        has "$OUT" 'Command unknown'
        same "$(grep -x 'by-.*' "$OUT" | xargs)" 'by-name by-address'
        has "$OUT" 'File not found'
        has "$OUT" 'built-in ROM for the dastaZ80 Mark I'
    done
}

test_each_verifies_a_disk_and_writes_beyond_slot_16() {
    local model
    touch file{1..20}
    for model in mark1 mark2; do
        make_disk $model
        dzfs put disk.img file{1..20}
        expect 0 dzfs verify disk.img --machine $model --write
        has "$OUT" "23 of 23 files good, and writing works (built-in ROM, $model)"
    done
}

test_each_loads_address_zero_as_its_dzos_does() {
    make_disk mark2
    patch_entry 0 30 '\x00\x00'
    patch_entry 1 30 '\x1a\x44'
    session 'load one' 'load two'
    has "$OUT" 'at address: $441B'
    has "$OUT" 'would overwrite the system, below $441B'
    BOOT_OPTIONS=(--machine mark1)
    session 'load one'
    has "$OUT" 'would overwrite the system, below $4420'
}

test_the_mark2_uses_the_asmdcs_clock_and_floppy() {
    make_disk mark2
    dzfs mkfs floppy.img --floppy dd
    BOOT_OPTIONS+=(--floppy floppy.img)
    session date 'setdate 2402295' 'settime 235800' 'load one' 'dsk 0' 'save 4420,9' copy
    has "$OUT" 'Today: 09/11/2023 Thu'
    same "$(dzfs cat floppy.img copy)" 123456789
    expect 0 dzfs ls floppy.img --json
    has "$OUT" 2024-02-29T23:58:00
}

test_the_mark1s_clock_stays_where_it_is_set() {
    make_disk mark1
    session date time 'setdate 2402295' 'settime 235800' 'save 4420,1' new cat
    has "$OUT" 'Today: 12/08/2022'
    has "$OUT" 'Now: 16:24:45'
    has "$OUT" 'new             29-02-2024  23:58:00  29-02-2024  23:58:00  1      E        4420'
}

test_the_mark1_saves_no_name_that_it_could_not_find() {
    make_disk mark1
    session 'save 4420,1' fourteen-chars 'save 4420,1' thirteen-char 'load thirteen-char'
    has "$OUT" 'Bad filename: use 1 to 13 characters'
    has "$OUT" 'File loaded successfully'
    same "$(dzfs ls disk.img | sort | xargs)" 'one show thirteen-char two'
}

test_a_mark1_with_no_card_says_so() {
    expect 0 dzfs boot --machine mark1 -c 'formatdsk NEW,1' -c yes
    has "$OUT" 'CompactFlash, missing or not formatted'
    has "$OUT" 'Cannot format'
}

test_memdump_pauses_after_a_page_and_ends_with_memory() {
    make_disk mark1
    session 'load one' 'memdump 4420,4421' 'memdump 5000,6000' ' q' 'memdump FFE8,FFFF' \
        'memdump 2,1'
    has "$OUT" '4420: 31 32 33 34 35 36 37 38 39 00 00 00 00 00 00 00   123456789.......'
    same "$(grep -c '^5...: ' "$OUT")" 40
    same "$(grep -c '^[F0]...: ' "$OUT")" 2
    has "$OUT" 'Usage: memdump FIRST,END'
}

test_formatdsk_clears_the_table_of_every_partition() {
    make_disk mark1
    cp disk.img small.img
    session 'formatdsk NEW' 'formatdsk NEW,4' 'formatdsk NEW,2' yes 'load one'
    has "$OUT" 'Usage: formatdsk'
    has "$OUT" 'Bad number of partitions'
    has "$OUT" 'Cannot format: the disk is missing, or too small for its table'
    has "$OUT" 'File loaded successfully'
    check cmp disk.img small.img

    truncate -s 128188416 disk.img
    local sector
    for sector in 64 65537 65600 131073; do
        printf junk | dd of=disk.img bs=512 seek=$sector conv=notrunc status=none
    done
    session 'formatdsk NEW,3' yes 'save 4420,1' first diskinfo
    has "$OUT" 'Partitions : 03'
    same "$(dzfs ls disk.img)" first
    for sector in 64 65537 65600 131073; do
        check cmp -i $((sector * 512)):0 -n 512 disk.img /dev/zero
    done
}

test_help_and_the_manual_list_the_same_commands() {
    local model column=4
    for model in mark1 mark2 mark3; do
        make_disk $model
        session help
        same "$(awk '/^  / { print $1 }' "$OUT" | sort)" \
            "$(sed -n '/^| Command/,/^$/p' "$SOURCE/docs/rom.md" |
                awk -F '|' -v column=$column '$column ~ /yes/ { print $2 }' |
                grep -oE '`[a-z][a-z0-9]+' | tr -d '`' | sort)"
        column=$((column + 1))
    done
}

# With the real releases

# dzOS puts one more space after an E in `cat`, so runs of spaces count as one.
test_the_transcripts_are_those_of_real_dzos() {
    local model lines=(cat diskinfo 'load one' 'crc16 4420,4428' 'load nosuch' nosuch date time
        'run nosuch' 'run show word' 'poke 4420,41' 'peek 4420' 'rename one,two' 'rename one,uno'
        'chgattr uno,R' 'save 4420,5' save 'delete uno' 'delete two' clrram 'peek 4420' cat)
    local -A extra=([mark1]='memdump 4420,4445' [mark2]='vpoke 3800,41')
    for model in mark1 mark2; do
        need_rom "dzOS.${RELEASES[$model]}.bin"
        make_disk $model
        BOOT_OPTIONS+=(--snapshot)
        session "${lines[@]}" "${extra[$model]}"
        cp "$OUT" built-in
        BOOT_OPTIONS+=(--rom "$ROM")
        session "${lines[@]}" "${extra[$model]}"
        check diff -b built-in "$OUT"
    done
}

test_verify_agrees_with_real_dzos_on_a_damaged_disk() {
    need jq
    local model verdicts='[.files[] | .name + "=" + (.ok | tostring)] | join(" ")'
    for model in mark1 mark2; do
        need_rom "dzOS.${RELEASES[$model]}.bin"
        make_disk $model
        head -c 600 /dev/urandom | tee fourteen-chars padded zero at8080 short twice hole >behind
        dzfs put disk.img fourteen-chars padded zero at8080 short twice hole behind
        patch_entry "$(slot_of padded)" 6 '\0\0\0\0\0\0\0\0'
        patch_entry "$(slot_of zero)" 30 '\0\0'
        patch_entry "$(slot_of at8080)" 30 '\x80\x80'
        patch_entry "$(slot_of short)" 25 '\x01'
        patch_entry "$(slot_of twice)" 0 'one  '
        patch_entry "$(slot_of hole)" 0 '\0'
        expect 1 dzfs verify disk.img --machine $model --json
        jq -r "$verdicts" "$OUT" >built-in
        has built-in 'two=true'
        expect 1 dzfs verify disk.img --rom "$ROM" --json
        same "$(jq -r "$verdicts" "$OUT")" "$(<built-in)"
    done
}

slot_of() {
    dzfs ls -l disk.img "$1" | awk '{ print $1 }'
}

# Any text of two words or more that a ROM shares with its dzOS must be listed in the manual.
test_the_manual_lists_all_the_wording_shared_with_dzos() {
    need strings
    local model text shared=0
    for model in mark1 mark2 mark3; do
        need_rom "dzOS.${RELEASES[$model]}.bin"
        pasmo --alocal -I "$SOURCE/emu/rom" "$SOURCE/emu/rom/$model.asm" built-in.rom
        while read -r text; do
            grep -qaF -- "$text" built-in.rom || continue
            has <(tr -s ' ' <"$SOURCE/docs/rom.md") "$(tr -s ' ' <<<"$text")"
            shared=$((shared + 1))
        done < <(strings "$ROM" | grep -E '[A-Za-z]{3} +[A-Za-z(]{2}')
    done
    check test $shared -gt 30
}

run_tests "$@"
