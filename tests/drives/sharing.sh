#!/bin/bash
# An image that is booted, while other programs use it.
source "$(dirname "$0")/guest.sh"

SAVING_RELEASES=(2022.10.03.4 2022.11.23.18.21 2022.12.25.13.07)

put_at_the_prompt() {
    local image
    for image in d.img d.img.gz; do
        dzfs mkfs $image -s 1M
        start_guest $image
        say cat
        printf A >note
        dzfs put $image note --load 5000
        say 'load note'
        printf B >note
        dzfs put $image note -f --load 5000
        say 'load note'
        say 'peek 5000'
        said 42
        say 'delete note'
        same "$(dzfs ls $image)" ''
        stop_guest 0
    done
    same "$(<guest.log)" ''
}
with_each_rom put_at_the_prompt

# questions [OPTION...]: another program takes the free slot while the guest waits for an answer.
questions() {
    rm -f d.img* guest.log
    dzfs mkfs d.img -s 1M
    echo text >other
    start_guest d.img "$@"
    say cat
    say 'save 5000,600' '?'
    dzfs put d.img other
    say mine
    same "$(dzfs ls d.img | xargs) $(dzfs cat d.img other) $(<guest.log)" 'other mine text '
}

test_a_change_during_a_question_is_kept() {
    questions
    say 'formatdsk NEW' '?'
    dzfs mv d.img other later
    say yes
    stop_guest 0
    has guest.log 'formatted the disk, which held later, mine'
    same "$(dzfs ls d.img)$(dzfs cat d.img.before1 later)" text
}

test_real_dzos_reads_the_table_after_its_question() {
    local version
    for version in "${SAVING_RELEASES[@]}"; do
        need_rom "dzOS.$version.bin"
        questions --rom "$ROM"
        stop_guest 0
    done
}

test_a_write_from_a_table_that_has_changed_is_refused() {
    local name
    sector_program table <<<"$(read_sector 1; ask; write_sector 1)"
    sector_program data <<<"$(read_sector 1; ask; write_sector 193)"
    echo text >other
    cp d.img start.img
    for name in table data; do
        cp start.img d.img
        start_guest d.img
        say $name '?'
        dzfs put d.img other
        cp d.img expected
        say ''
        stop_guest 1
        check cmp d.img expected
    done
    has guest.log 'cannot write sector 1: another program has changed the disk'
    has guest.log 'cannot write sector 193: another program has changed the disk'
}

test_an_entry_for_data_that_was_overwritten_is_refused() {
    sector_program slow <<<"$(write_sector 129; ask; read_sector 1)
 ld hl,DISK_BUFFER+32+23
 inc (hl)
DISK_BUFFER equ 4220h
$(write_sector 1)"
    echo text >other
    start_guest d.img
    say slow '?'
    dzfs put d.img other
    say ''
    stop_guest 1
    has guest.log 'cannot write sector 1: another program'
    same "$(dzfs cat d.img other)" text
}

# run_forever NAME: starts that program, which must print a dot once it runs.
run_forever() {
    dzfs boot d.img --timeout 120 -c "$1" >screen 2>guest.log &
    GUEST=$!
    defer kill $GUEST
    await grep -q "^\." screen
}

test_a_running_program_lets_others_in() {
    local dot=$' ld a,10\n rst 08h\n ld a,"."\n rst 08h\n' name
    sector_program idle <<<"$dot"$'loop: inc hl\n ld (5000h),hl\n jr loop'
    sector_program polls <<<"${dot}loop:$(read_sector 1)"$'\n jr loop'
    sector_program loads <<<"${dot}loop:$(read_sector 1; read_sector 65)"$'\n jr loop'
    for name in idle polls loads; do
        run_forever $name
        echo $name >"by$name"
        expect 0 dzfs put d.img "by$name"
        kill $GUEST
        wait $GUEST || true
        same "$(<guest.log)" ''
    done
}

test_a_load_is_never_half_old_and_half_new() {
    head -c 8192 /dev/zero | tr '\0' A >a
    tr A B <a >b
    cp a file
    dzfs mkfs d.img -s 1M
    dzfs put d.img file
    local sector reads=''
    for sector in {66..80}; do
        reads+=$(read_sector "$sector")$'\n'
    done
    sector_program compare <<<" ld a,10
 rst 08h
 ld a,'.'
 rst 08h
loop:$(read_sector 1; read_sector 65)
 ld a,(4220h)
 ld (5000h),a
$reads ld a,(4220h)
 ld hl,5000h
 cp (hl)
 jr z,same
 ld a,'!'
same: rst 08h
 jp loop"
    run_forever compare
    for _ in {1..5}; do
        cp b file && dzfs put d.img file -f
        cp a file && dzfs put d.img file -f
    done
    cp b file && dzfs put d.img file -f
    await grep -q 'B$' screen
    lacks screen '!'
}

test_a_replaced_image_is_followed() {
    local way
    echo text >theirs
    for way in 'mv new.img d.img' 'cp new.img d.img' 'gzip <new.img >d.img' \
        'rm d.img; dzfs mkfs d.img -s 2M; dzfs put d.img theirs'; do
        rm -f ./*.img guest.log
        dzfs mkfs d.img -s 1M
        dzfs mkfs new.img -s 2M
        dzfs put new.img theirs
        start_guest d.img
        say cat
        eval "$way"
        say 'save 5000,9' '?'
        say mine
        stop_guest 0
        has guest.log 'has replaced the image'
        same "$(dzfs ls d.img | xargs)" 'theirs mine'
    done
}

test_a_missing_or_half_copied_image_fails_the_run_but_not_the_guest() {
    local way
    dzfs mkfs whole.img -s 1M
    for way in 'rm d.img' 'head -c 20000 whole.img >d.img'; do
        cp whole.img d.img
        start_guest d.img
        eval "$way"
        say 'save 5000,9' '?'
        say lost
        check test "${SAID/File saved/}" = "$SAID"
        cp whole.img d.img
        say 'save 5000,9' '?'
        say kept
        stop_guest 1
        same "$(dzfs ls d.img)" kept
    done
    has guest.log 'No such file'
    has guest.log 'beyond the end of the image'
}

test_a_stuck_holder_gives_busy() {
    need flock
    dzfs mkfs d.img -s 1M
    start_guest d.img
    exec 5<d.img
    flock 5
    say cat
    exec 5<&-
    has guest.log 'cannot read sector 1: busy'
    stop_guest 1
}

test_a_snapshot_follows_the_image() {
    dzfs mkfs d.img -s 1M
    echo text >theirs
    start_guest d.img --snapshot
    say 'save 5000,9' '?'
    say mine
    dzfs put d.img theirs
    say cat
    said theirs
    stop_guest 0
    has guest.log 'the snapshot starts again'
    same "$(dzfs ls d.img)" theirs
}

test_partitions_and_resizing_take_part() {
    dzfs mkfs card.img --partitions 2
    echo text >theirs
    start_guest card.img --partition 2
    say cat
    dzfs put card.img theirs --partition 2
    say 'rename theirs,mine'
    stop_guest 0
    same "$(dzfs ls card.img --partition 2)" mine

    dzfs mkfs d.img -s 66048
    dzfs put d.img theirs
    start_guest d.img
    say cat
    dzfs resize d.img 1M
    say 'save 5000,9' '?'
    say mine
    stop_guest 0
    same "$(dzfs ls d.img | xargs)$(<guest.log)" 'theirs mine'
}

test_another_systems_disk_stays_locked() {
    bytes 100000 1 >d.img
    start_guest d.img
    need flock
    expect 1 flock -n d.img true
    stop_guest 0
}

test_a_mount_stands_for_its_image() {
    need_fuse
    defer unmount
    dzfs mkfs d.img --partitions 2
    start_mount d.img --partition 2
    echo text >m/note
    expect 0 boot m -c 'rename note,memo'
    same "$(ls m) $(<m/memo)" 'memo text'
    stop_mount
    start_mount d.img -o ro
    expect 0 boot m -c 'save 5000,9' -c refused
    has "$ERR" 'refused: the image is open read-only'
    stop_mount
}

need_loop() {
    need losetup
    LOOP=$(losetup --find --show "$@" 2>/dev/null) || skip "loop devices are not allowed here"
    defer losetup -d "$LOOP"
}

test_a_loop_device_and_its_file_are_one_image() {
    dzfs mkfs d.img -s 1M
    need_loop d.img
    echo text >theirs
    start_guest "$LOOP"
    say cat
    dzfs put d.img theirs
    say 'save 5000,9' '?'
    say mine
    same "$(dzfs ls d.img | xargs) $(dzfs ls "$LOOP" | xargs)" 'theirs mine theirs mine'
    stop_guest 0
    check cmp d.img "$LOOP"
    expect 1 boot d.img "$LOOP"
    has "$ERR" 'two drives'
    expect 1 dzfs resize "$LOOP" 2M
}

test_a_loop_device_may_show_part_of_a_file() {
    dzfs mkfs d.img -s 1M
    bytes 4096 1 >margin
    cat margin d.img margin >outer
    need_loop outer --offset 4096 --sizelimit 1M
    SOURCE_DATE_EPOCH=1700000000 dzfs put "$LOOP" margin
    SOURCE_DATE_EPOCH=1700000000 dzfs put d.img margin
    cat margin d.img margin | check cmp - outer
}

test_a_gzip_image_that_is_a_mount_point_is_never_harmed() {
    dzfs mkfs d.img.gz -s 1M
    cp d.img.gz before
    touch bound.gz
    mount --bind d.img.gz bound.gz 2>/dev/null || skip "bind mounts are not allowed here"
    defer umount "$PWD/bound.gz"
    expect 0 boot bound.gz -c cat
    expect 1 dzfs put bound.gz before
    has "$ERR" 'mount point'
    check cmp d.img.gz before
    same "$(echo bound*)" bound.gz
}

# ramfs moves its times only with the clock's tick, so quick changes share one.
test_changes_are_seen_where_file_times_are_coarse() {
    mkdir coarse
    mount -t ramfs none coarse 2>/dev/null || skip "mounting ramfs is not allowed here"
    defer umount -l "$PWD/coarse"
    dzfs mkfs new.img -s 200K
    echo text >theirs
    dzfs put new.img theirs
    cp new.img coarse/d.img
    start_guest coarse/d.img
    for _ in {1..20}; do
        say 'rename theirs,mine'
        said renamed
        dd if=new.img of=coarse/d.img conv=notrunc status=none
    done
    stop_guest 0
    same "$(grep -c 'has replaced' guest.log)" 19
}

has_filled_its_pipe() {
    (($(sed -n 's/^wchar: //p' "/proc/$GUEST/io") > 32768)) && grep -q '^State:.S' "/proc/$GUEST/status"
}

test_a_reader_that_pauses_does_not_keep_the_image_busy() {
    mkdir files
    touch files/{1..100} new
    dzfs mkfs d.img --from files -q
    start_guest d.img
    printf 'cat\n%.0s' {1..30} >&3
    await has_filled_its_pipe
    expect 0 dzfs put d.img new
    stop_guest 0
}

test_a_queue_of_writers_is_not_a_stuck_holder() {
    local writer writers=()
    dzfs mkfs d.img.gz -s 8M -q
    touch {1..20}
    for writer in {1..20}; do
        dzfs put d.img.gz "$writer" &
        writers+=($!)
    done
    for writer in "${writers[@]}"; do
        check wait "$writer"
    done
    same "$(dzfs ls d.img.gz | wc -l)" 20
}

test_a_disk_that_was_garbage_for_a_while_is_shared_again() {
    dzfs mkfs d.img -s 1M -q
    cp d.img good.img
    start_guest d.img
    bytes 500000 1 >d.img
    say diskinfo
    cp good.img d.img
    expect 0 dzfs ls d.img
    stop_guest 0
}

run_tests "$@"
