#!/bin/bash
# A mounted image that other programs read, change and replace.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

DZOS=dzOS.2023.11.12.14.50.bin

# put_text NAME TEXT [IMAGE]: always with the same time, so that the entry hardly changes.
put_text() {
    mkdir -p host
    echo "$2" >"host/$1"
    touch -d '2021-03-04 05:06:08' "host/$1"
    dzfs put -f "${3:-disk.img}" "host/$1"
}

# other_disk FILE: a disk whose first slot has a file named "other".
other_disk() {
    dzfs mkfs "$1" -s 1M >/dev/null
    put_text other theirs "$1"
}

# stop_with_log TEXT...: unmounts, and demands that the daemon said these things.
stop_with_log() {
    local text
    for text; do
        has daemon.log "$text"
    done
    fusermount3 -u mnt
    wait "$DAEMON" || fail "the daemon exited with $?: $(<daemon.log)"
    expect 0 dzfs fsck disk.img
}

check_changes_show_at_once() {
    local round
    for round in {1..4}; do
        check test ! -e "mnt/x$round"
        put_text "x$round" new
        put_text a "outside $round"
        same "$(cat "mnt/x$round" mnt/a | xargs)" "new outside $round"
        echo "inside $round" | tee mnt/b >/dev/null
        same "$(dzfs cat disk.img b)" "inside $round"
        dzfs rm disk.img "x$round"
        same "$(listed)" "a b"
    done
    finish
}

test_changes_show_at_once() {
    new_mount
    check_changes_show_at_once
}

test_changes_to_a_gzip_image_show_at_once() {
    dzfs mkfs disk.gz -s 1M >/dev/null
    mv disk.gz disk.img
    serve
    check_changes_show_at_once
}

test_every_command_works() {
    need getfattr
    new_mount -s 1M
    echo one >mnt/a
    echo two >mnt/b
    program p 5000
    cp p mnt
    local command
    for command in ls info fsck verify; do
        expect 0 dzfs "$command" disk.img
    done
    dzfs mv disk.img b c
    dzfs rm disk.img a
    dzfs compact disk.img >/dev/null
    dzfs attr disk.img c --set R --load 6000
    same "$(listed) $(<mnt/c) $(properties mnt/c) $(stat -c %a mnt/c)" "c p two USR/R/0x6000 444"
    dzfs resize disk.img "$(disk_of 3)" >/dev/null
    same "$(stat -f -c '%c %d' mnt)" "3 1"
    expect 0 dzfs boot disk.img -c p
    has "$OUT" "Running at 5000"
    dzfs mkfs -f disk.img >/dev/null
    same "$(listed)" ""
    echo fresh >mnt/d
    same "$(stored)" d
    fusermount3 -u mnt
    check wait "$DAEMON"
}

# check_guest_saves [OPTION...]
check_guest_saves() {
    new_mount
    program p 4420
    cp p mnt
    expect 0 dzfs boot disk.img "$@" -c 'load p' -c "save 4420,$(stat -c %s p)" -c copy
    # Some releases of dzOS give the file the wrong name.
    local files=(mnt/[cs]*)
    same "$(listed)" "$(stored)"
    check cmp p "${files[0]}"
    finish
}

test_a_guests_file_shows() { check_guest_saves; }
test_a_file_that_dzos_saves_shows() { need_rom "$DZOS"; check_guest_saves --rom "$ROM"; }

test_an_edit_that_leaves_the_entry_alone_moves_the_times() {
    new_mount
    put_text a one
    put_text b same
    cat mnt/a mnt/b >/dev/null
    local a b
    a=$(stat -c %.9Y mnt/a)
    b=$(stat -c '%i %.9Y %.9Z' mnt/b)
    put_text a two
    check test "$(stat -c %.9Y mnt/a)" != "$a"
    same "$(<mnt/a) $(stat -c '%i %.9Y %.9Z' mnt/b)" "two $b"
    finish
}

test_two_mounts_share_an_image() {
    new_mount
    mkdir other
    defer fusermount3 -uzq "$PWD/other"
    dzfs mount disk.img other
    echo one >mnt/a
    echo two >>other/a
    mv mnt/a mnt/b
    same "$(xargs <other/b)" "one two"
    fusermount3 -u other
    finish
}

test_partitions_are_followed_apart() {
    dzfs mkfs disk.img --partitions 2 >/dev/null
    serve -o partition=2
    put_text first 1
    dzfs put disk.img --partition 2 host/first
    put_text other 1
    echo 2 >mnt/second
    same "$(listed) / $(stored)" "first second / first other"
    finish
}

replace_by_mv() { mv new.img disk.img; }
replace_by_cp() { cp new.img disk.img; }
replace_by_rm() { rm disk.img && refused "Input/output error" touch mnt/c && cp new.img disk.img; }
replace_by_gzip() { gzip new.img && mv new.img.gz disk.img; }

# check_replacement FUNCTION
check_replacement() {
    echo ours >mnt/a
    same "$(<mnt/a)" ours
    other_disk new.img
    "$1"
    check test ! -e mnt/a
    same "$(<mnt/other)" theirs
    tee mnt/b <<<new >/dev/null
    same "$(stored) $(dzfs cat disk.img b other | xargs)" "b other new theirs"
    has daemon.log "the image was replaced or overwritten; following the new one"
    rm -f new.img mnt/b mnt/other
}

test_a_replaced_image_is_followed() {
    new_mount -s 1M
    local way
    for way in mv cp rm gzip gzip cp; do
        check_replacement "replace_by_$way"
    done
    stop_with_log "cannot use the image for now: No such file"
}

test_an_image_that_is_no_disk_is_left_alone() {
    new_mount -s 1M
    exec 3>mnt/open
    seq 100000 >text
    cp text disk.img
    refused "Input/output error" find mnt
    refused "Input/output error" tee mnt/a <<<x
    exec 3>&-
    check cmp text disk.img
    other_disk new.img
    mv new.img disk.img
    same "$(<mnt/other)" theirs
    stop_with_log "cannot use the image for now: not a DZFS"
}

test_an_open_file_keeps_its_contents_and_takes_no_more() {
    new_mount
    echo old | tee mnt/read mnt/written mnt/removed mnt/untouched >/dev/null
    exec 3<mnt/read 4>>mnt/written 5>>mnt/removed 6>>mnt/untouched
    put_text read new
    put_text written new
    dzfs rm disk.img removed
    dzfs compact disk.img >/dev/null
    same "$(cat <&3) $(<mnt/read)" "old new"
    refused "Input/output error" bash -c 'echo more >&4'
    refused "Input/output error" bash -c 'echo more >&5'
    echo more >&6
    exec 3<&- 4>&- 5>&- 6>&-
    finish
    same "$(stored) / $(dzfs cat disk.img written untouched | xargs)" \
        "read untouched written / new old more"
}

# start_writer: WRITER has opened mnt/a and written "ours". It goes on until descriptor 3 is closed.
start_writer() {
    mkfifo feed
    tee mnt/a <feed >/dev/null 2>errors &
    WRITER=$!
    exec 3>feed
    rm feed
    echo ours >&3
    await grep -qs ours mnt/a
}

check_close_fails() {
    start_writer
    put_text a theirs
    exec 3>&-
    expect 1 wait "$WRITER"
    has errors "Input/output error"
    same "$(<mnt/a) $(dzfs cat disk.img a)" "theirs theirs"
}

test_changes_that_were_overtaken_fail_at_the_close() {
    new_mount
    check_close_fails
    put_text a first
    check_close_fails
    stop_with_log "cannot store a: another program has changed it on the image"
}

test_a_new_file_lands_in_the_new_image() {
    new_mount
    start_writer
    other_disk new.img
    mv new.img disk.img
    echo more >&3
    exec 3>&-
    wait "$WRITER"
    same "$(dzfs cat disk.img a other | xargs)" "ours more theirs"
    stop_with_log "following the new one"
}

test_host_files_may_lie_on_the_mount() {
    new_mount
    seq 5000 >numbers
    cp numbers mnt/a
    dzfs put disk.img mnt/a --as b
    dzfs get disk.img b -C mnt -f
    dzfs cat disk.img b >mnt/c
    dzfs cat disk.img b | tee mnt/d >/dev/null
    dzfs ls disk.img >mnt/list
    dzfs fsck disk.img >mnt/report
    dzfs verify disk.img >mnt/verified
    dzfs boot disk.img -c cat >mnt/transcript
    printf 'type load b\ndump 4420 10 mnt/dumped\n' >script
    dzfs boot disk.img --script script >/dev/null
    dzfs mkfs copy.img --from mnt >/dev/null
    finish
    same "$(stored)" "a b c d dumped list report transcript verified"
    dzfs cat disk.img b c d | check cmp - <(cat numbers numbers numbers)
    dzfs cat copy.img transcript >copied
    has copied verified
}

test_a_stuck_holder_gives_busy() {
    new_mount
    echo text >mnt/a
    exec 3<disk.img
    flock 3
    refused "Device or resource busy" rm mnt/a
    exec 3<&-
    same "$(<mnt/a)" text
    stop_with_log "cannot use the image for now"
}

is_stored() {
    [[ $(stored) == "$1" ]]
}

test_a_file_that_missed_the_image_is_stored_when_it_is_back() {
    new_mount
    start_writer
    mv disk.img away.img
    exec 3>&-
    expect 1 wait "$WRITER"
    await grep -q "cannot store a" daemon.log
    mv away.img disk.img
    await is_stored a
    same "$(dzfs cat disk.img a)" ours
    stop_with_log
}

wakings() {
    grep ctxt_switches "/proc/$DAEMON/status"
}

is_at_rest() {
    local before
    before=$(wakings)
    sleep "$1"
    [[ $(wakings) == "$before" && $(</proc/"$DAEMON"/stat) == *') S '* ]]
}

test_an_idle_mount_holds_no_lock_and_never_wakes() {
    new_mount
    echo text >mnt/a
    sync mnt
    await is_at_rest 0.05
    check flock -n disk.img true
    check is_at_rest 1.2
    finish
}

test_the_folder_names_its_disk() {
    need getfattr
    new_mount
    same "$(getfattr --only-values -n user.dzfs.image mnt)" "$(realpath disk.img)"
    same "$(getfattr --only-values -n user.dzfs.partition mnt)" 1
    program mnt/p 5000
    expect 0 dzfs boot mnt -c p -c 'save 5000,10' -c saved
    has "$OUT" "Running at 5000"
    same "$(listed)" "p saved"
    finish
}

test_a_link_that_comes_to_lead_elsewhere_is_followed() {
    dzfs mkfs first.img -q
    other_disk second.img
    ln -s first.img disk.img
    serve
    ln -sfn second.img disk.img
    echo text >mnt/new
    same "$(dzfs ls second.img | xargs)/$(dzfs ls first.img)" 'other new/'
    stop_with_log replaced
}

test_a_folder_above_the_image_may_be_renamed() {
    local name
    need_fuse
    mkdir mnt
    defer abandon_mount
    for name in disk.img disk.gz; do
        mkdir before
        dzfs mkfs "before/$name" -s 1M -q
        dzfs mount "before/$name" mnt
        mv -T before "after-$name"
        echo text | tee mnt/a
        put_text b more "after-$name/$name"
        same "$(cat mnt/b) $(dzfs cat "after-$name/$name" a)" 'more text'
        fusermount3 -u mnt
    done
}

test_a_restored_backup_is_announced() {
    new_mount
    put_text a old
    cp -p disk.img backup
    put_text b new
    same "$(listed)" 'a b'
    cp -p backup disk.img
    same "$(listed)" a
    stop_with_log replaced
}

test_a_stray_sector_and_its_neighbour_both_survive() {
    seq 9000 >numbers
    head -c 32768 numbers >full
    head -c 32000 numbers >long
    { head -c 32256 numbers && head -c 512 /dev/zero; } >saved
    dzfs mkfs disk.img -s 1M -q
    local slot
    for slot in {0..5}; do
        dzfs put disk.img long --as "f$slot"
    done
    dzfs put disk.img saved
    printf 'the true ending' | dd of=disk.img bs=512 seek=256 conv=notrunc status=none
    serve
    expect 1 cp full mnt/f2
    has daemon.log "dzfs fsck"
    check cmp long mnt/f2
    echo short >mnt/f2
    expect 1 dzfs put disk.img full --as f2 -f
    expect 1 dzfs fsck -y disk.img
    has mnt/rescued0006 'the true ending'
    expect 0 cp full mnt/f2
    stop_with_log
}

run_tests "$@"
