#!/bin/bash
# The mount command: its options, its refusals, and the daemon in the background.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

prepare() {
    need_fuse
    mkdir mnt
    defer abandon_mount
    dzfs mkfs disk.img "$@" >/dev/null
}

test_a_build_without_fuse_says_so() {
    [[ ${DZFS_HAS_FUSE:-true} == false ]] || skip "this build has FUSE"
    refused "disk.img: cannot mount: this build has no FUSE" dzfs mount disk.img mnt
}

test_bad_options_are_usage_errors() {
    local option message
    while read -r option message; do
        expect 2 dzfs mount disk.img mnt -o "ro,$option"
        has "$ERR" "$message"
    done <<'EOF'
colour unknown mount option 'colour'
uid=no-such-user uid= takes a user's name or number, not 'no-such-user'
gid=-1 gid= takes a group's name or number, not '-1'
umask=8 umask= takes an octal number up to 777, not '8'
partition partition= takes a number from 1 to 3, not ''
remount unmount it and mount it again
EOF
    expect 2 dzfs mount disk.img
    has "$ERR" "expected IMAGE DIR"
}

test_bad_images_and_folders_are_reported_at_once() {
    prepare
    head -c 1000 disk.img >short.img
    head -c 100000 /dev/zero >blank.img
    seq 100000 >text.img
    refused "missing.img: No such file" dzfs mount missing.img mnt
    refused "short.img: " dzfs mount short.img mnt
    has "$ERR" truncated
    refused "blank.img: " dzfs mount blank.img mnt
    has "$ERR" unformatted
    refused "text.img: " dzfs mount text.img mnt
    has "$ERR" "not a DZFS"
    refused "partition" dzfs mount disk.img mnt -o partition=2
    refused "cannot mount on nowhere: No such file or directory" dzfs mount disk.img nowhere
    refused "cannot mount on text.img: Not a directory" dzfs mount disk.img text.img
    ! is_mounted || fail "mounted all the same"
}

test_a_command_straight_after_unmounting_is_not_busy() {
    prepare
    local round
    for round in {1..10}; do
        # A daemon that kept the pipe would hang this.
        same "$(dzfs mount disk.img mnt 2>&1)" ""
        echo "$round" >mnt/a
        fusermount3 -u mnt
        same "$(dzfs cat disk.img a)" "$round"
    done
}

test_read_only() {
    new_mount
    echo text >mnt/a
    stop
    cp disk.img before
    serve -o ro
    same "$(<mnt/a) $(stored)" "text a"
    refused "Read-only file system" touch mnt/b
    refused "Read-only file system" tee -a mnt/a
    refused "Read-only file system" rm mnt/a
    refused "Read-only file system" mv mnt/a mnt/b
    refused "Read-only file system" chmod +x mnt/a
    stop
    cmp disk.img before
}

test_deleted_files_can_be_viewed() {
    new_mount
    local name
    for name in kept gone bone; do
        echo "$name" >"mnt/$name"
    done
    rm mnt/gone mnt/bone
    stop
    serve -o deleted,rw
    same "$(listed)" "kept ~one ~one,2"
    same "$(cat mnt/~one mnt/~one,2 | xargs)" "gone bone"
    refused "Read-only file system" rm mnt/kept
    stop
}

test_owner_and_umask() {
    new_mount
    touch mnt/a
    same "$(stat -c '%u %g' mnt/a)" "$(id -u) $(id -g)"
    stop
    serve -o uid=1234,gid=5678 -o umask=002
    same "$(stat -c '%u %g %a' mnt mnt/a | xargs)" "1234 5678 775 1234 5678 664"
    stop
    serve -o "uid=$(id -un),gid=$(id -gn),umask=077"
    same "$(stat -c '%u %g %a' mnt/a)" "$(id -u) $(id -g) 600"
    stop
}

test_partitions() {
    prepare --partitions 2
    serve -o partition=2
    echo second >mnt/a
    stop
    serve --partition 1
    same "$(listed)" ""
    finish
    same "$(dzfs cat disk.img --partition 2 a)" second
}

test_sync_stores_each_write() {
    prepare
    serve -o sync
    # The second write starts only when the first has returned.
    write_slowly mnt/a one two
    kill_daemon
    expect 0 dzfs cat disk.img a
    has "$OUT" one
}

test_all_slots_has_a_flag_too() {
    prepare
    serve --all-slots
    same "$(stat -f -c %c mnt)" 1023
    finish
}

test_closed_standard_streams_do_not_cost_the_image() {
    prepare
    dzfs mount disk.img mnt <&- >&- 2>&-
    echo text >mnt/a
    fusermount3 -u mnt
    same "$(dzfs cat disk.img a)" text
}

test_a_dead_mount_is_explained() {
    new_mount
    kill -9 "$DAEMON"
    expect 137 wait "$DAEMON"
    refused "an earlier mount there has died; clear it with 'fusermount3 -u'" dzfs mount disk.img mnt
}

test_auto_unmount() {
    prepare
    serve -o auto_unmount
    touch mnt/a
    kill -9 "$DAEMON"
    wait "$DAEMON" || true
    await eval '! is_mounted'
    same "$(dzfs mount disk.img mnt -o auto_unmount 2>&1)" ""
    same "$(listed)" a
    fusermount3 -u mnt
    flock disk.img true
}

test_a_gzip_image_is_written_at_each_close() {
    prepare -s 1M
    gzip disk.img
    mv disk.img.gz disk.img
    serve
    echo text >mnt/a
    touch mnt/b
    kill_daemon
    gzip -t <disk.img
    same "$(stored) $(dzfs cat disk.img a)" "a b text"
}

test_an_image_inside_its_own_mount_point() {
    prepare -s 1M
    gzip <disk.img >mnt/packed
    refused "cannot mount on mnt: that would hide the gzip image" dzfs mount mnt/packed mnt
    mv disk.img 'mnt/a, b.img'
    dzfs mount 'mnt/a, b.img' mnt
    same "$(findmnt -no SOURCE mnt)" "$(realpath .)/mnt/a, b.img"
    touch mnt/a
    fusermount3 -u mnt
    same "$(dzfs ls 'mnt/a, b.img')" a
}

test_the_helper_takes_what_mount_passes() {
    prepare
    mount.dzfs disk.img mnt -f
    ! is_mounted || fail "-f mounted it"
    refused "missing.img" mount.dzfs missing.img mnt -f
    expect 2 mount.dzfs disk.img mnt -o colour
    mount.dzfs disk.img mnt -s -n -v -t fuse.dzfs \
        -o rw,colour,noexec,nosuid,nodev,nofail,noauto,user=me,_netdev,relatime,x-systemd.automount
    findmnt -no OPTIONS mnt >options
    has options rw,nosuid,nodev,noexec
    fusermount3 -u mnt
    flock disk.img true
}

run_tests "$@"
