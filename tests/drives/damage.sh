#!/bin/bash
# What boot says when a guest harms a disk, and that it keeps the disk as it was.
source "$(dirname "$0")/guest.sh"

RELEASES=(2022.08.26.8 2022.09.06.4 2022.10.03.4 2022.11.23.18.21 2022.12.24.18.54 2022.12.25.13.07
    2023.01.11.18.28 2023.01.20.17.31 2023.11.12.14.50)

# The disk has `victim` in slot 0, whose data starts at sector 65, and then `program`.
with_victim() {
    dzfs mkfs d.img -s 1M
    bytes 600 1 >victim
    dzfs put d.img victim
    sector_program program
    cp d.img before
}

test_overwritten_data_is_named_and_can_be_brought_back() {
    with_victim <<<"$(read_sector 0; write_sector 66)"
    expect 0 boot d.img -c program
    has "$ERR" 'd.img: the guest has overwritten data in victim'
    has "$ERR" 'the disk as it was is in d.img.before1'
    check cmp d.img.before1 before
    dzfs cp -f d.img.before1 d.img victim
    dzfs cat d.img victim | check cmp - victim
    expect 0 boot d.img -c program
    has "$ERR" d.img.before2
    check cmp d.img.before1 before
}

test_a_snapshot_needs_no_copy() {
    with_victim <<<"$(read_sector 0; write_sector 65)"
    expect 0 boot d.img --snapshot -c program
    has "$ERR" 'overwritten data in victim'
    same "$(echo d.img*)" d.img
}

test_overwritten_entries_are_named() {
    with_victim <<<"$(read_sector 65; write_sector 1)"
    gzip d.img
    expect 0 boot d.img.gz -c program
    has "$ERR" "overwritten the table's entry for victim, program"
    check cmp d.img.gz.before1 before
}

test_data_with_no_entry_is_a_lost_save() {
    with_victim <<<"$(write_sector 193; write_sector 194)"
    expect 0 boot d.img -c program
    same "$(<"$ERR")" \
        "dzfs: warning: d.img: the guest's save was lost: it wrote data for slot 2, but no entry in the table"
}

test_an_entry_with_some_of_its_data_is_named() {
    dzfs mkfs whole.img -s 1M
    bytes 600 1 >victim
    touch program
    cp victim half
    dzfs put whole.img victim program half
    with_victim <<<"$(write_sector 193; read_sector 1000; write_sector 1)"
    dd if=d.img of=d.img bs=512 skip=1 seek=1000 count=1 conv=notrunc status=none
    dd if=whole.img of=d.img bs=32 skip=18 seek=16002 count=1 conv=notrunc status=none
    expect 0 boot d.img -c program
    has "$ERR" 'the guest has saved half wrongly'
    lacks "$ERR" lost
}

test_writes_that_harm_nothing_are_not_mentioned() {
    with_victim <<<"$(read_sector 65; write_sector 65; write_sector 70; read_sector 1; write_sector 1)"
    expect 0 boot d.img -c program
    same "$(<"$ERR")$(echo d.img*)" d.img
}

test_a_later_partition_is_kept_in_its_place() {
    dzfs mkfs d.img --partitions 2
    touch file{01..22}
    dzfs put d.img file* --partition 2
    cp d.img before
    expect 0 boot d.img --partition 2 -c 'formatdsk NEW' -c yes
    has "$ERR" 'formatted the disk, which held file01, file02,'
    has "$ERR" 'file20 and 2 more'
    check cmp -n 32M d.img.before1 before
    check cmp -i $((65537 * 512)) d.img.before1 before
}

test_the_end_of_a_floppy_is_warned_of() {
    dzfs mkfs f.img --floppy hd
    touch file{01..28}
    dzfs put f.img file*
    expect 0 boot --floppy f.img -c 'dsk 0' -c 'load file27'
    same "$(<"$ERR")" ''
    expect 0 boot --floppy f.img -c 'dsk 0' -c 'load file28'
    has "$ERR" "sector 1793 of the floppy, which the ASMDC's firmware would confuse with sector 353"
}

# healthy OPTION...: ordinary work, on a disk with deleted files and old bytes.
healthy() {
    bytes 500000 1 >d.img
    dzfs mkfs d.img -s 1M -f
    bytes 32768 1 >large
    dzfs put d.img large
    expect 0 boot d.img "$@" -c 'save 4420,32768' -c aaaa -c 'save 4420,512' -c bbbb \
        -c 'delete large' -c 'save 4420,1' -c cccc -c 'rename cccc,dddd' -c 'chgattr dddd,H'
    has "$OUT" 'File saved'
    same "$(<"$ERR")$(echo d.img*)" d.img
}

test_healthy_work_is_silent() {
    local machine
    for machine in mark1 mark2 mark3; do
        healthy --machine $machine
    done
    touch file{01..28}
    dzfs mkfs d.img -s 1M -f
    dzfs put d.img file*
    expect 0 boot d.img -c 'save 4420,0' -c a -c 'save 4420,9' -c b -c 'delete file20' \
        -c 'save 4420,32768' -c c -c 'rename c,d'
    same "$(<"$ERR") $(dzfs ls d.img | grep -v file | sort | xargs)" ' a b d'
}

test_healthy_work_is_silent_on_every_release() {
    local version
    for version in "${RELEASES[@]}"; do
        need_rom "dzOS.$version.bin"
        healthy --rom "$ROM"
    done
}

test_real_dzos_misplaces_a_sector() {
    need_rom dzOS.2022.12.25.13.07.bin
    dzfs mkfs d.img
    bytes 32768 1 >large
    touch a b d e f
    dzfs put d.img a b large d e f
    expect 0 boot d.img --rom "$ROM" -c 'save 5000,32768' -c saved
    has "$ERR" 'overwritten data in large'
    has "$ERR" 'saved saved wrongly'
    dzfs cat d.img.before1 large | check cmp - large
}

test_real_dzos_cannot_change_a_later_slot() {
    need_rom dzOS.2022.12.25.13.07.bin
    dzfs mkfs d.img
    touch file{00..16}
    dzfs put d.img file*
    expect 0 boot d.img --rom "$ROM" -c 'save 5000,600' -c saved
    has "$ERR" 'save was lost: it wrote data for slot 17'
    expect 0 boot d.img --rom "$ROM" -c 'delete file16'
    has "$ERR" 'had no effect'
    expect 0 boot d.img --rom "$ROM" -c 'rename file01,abcdefghijklmn'
    has "$ERR" "overwritten the table's entry for file01, file02,"
}

test_a_compactflash_release_empties_the_table_when_it_saves_nothing() {
    need_rom dzOS.2022.10.03.4.bin
    dzfs mkfs d.img
    touch one two
    dzfs put d.img one two
    expect 0 boot d.img --rom "$ROM" -c 'save 4420,0' -c empty
    has "$ERR" "overwritten the table's entry for one, two"
    same "$(dzfs ls d.img.before1 | xargs)" 'one two'
}

test_setting_attributes_again_is_silent() {
    mkdir files
    touch files/f{10..30}
    dzfs mkfs d.img -s 1M --from files -q
    expect 0 boot d.img -c 'chgattr f28,H' -c 'chgattr f28,H'
    same "$(<"$ERR")$(dzfs ls d.img | wc -l)" 20
}

run_tests "$@"
