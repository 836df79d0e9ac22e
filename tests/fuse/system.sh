#!/bin/bash
# mount(8), fstab, other users, block devices and a missing /dev/fuse. The tests run in a private
# mount namespace, where files of their own stand in for the machine's, which stays as it was.
if [[ -z ${DZFS_PRIVATE_MOUNTS:-} ]] && ((EUID == 0)) && unshare --mount true 2>/dev/null; then
    DZFS_PRIVATE_MOUNTS=1 exec unshare --mount --propagation private bash "$0" "$@"
fi
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

NOBODY=65534

# Makes a disk, and a copy of the program that any user can reach.
prepare() {
    need_fuse
    need setpriv
    [[ -n ${DZFS_PRIVATE_MOUNTS:-} ]] || skip "it takes root to make a private mount namespace"
    chmod 755 "$CASE" .
    mkdir bin mnt
    cp "$DZFS" bin
    PATH=$PWD/bin:$PATH
    defer abandon_mount
    dzfs mkfs disk.img >/dev/null
}

# cover PATH OURS: puts a file or folder of ours in its place, until the test ends.
cover() {
    mount --bind "$2" "$1" || skip "cannot bind over $1"
    defer umount -l "$1"
}

# mount(8) looks for helpers in /sbin alone.
install_helper() {
    mkdir sbin
    ln -s "$PWD/bin/dzfs" sbin/mount.dzfs
    ln -s "$PWD/bin/dzfs" sbin/mount.fuse.dzfs
    ln -s "$PWD/bin/dzfs" sbin/umount.fuse.dzfs
    [[ $(realpath /sbin) != "$(dirname "$(realpath "$(command -v mount)")")" ]] ||
        skip "mount(8) itself is in /sbin"
    cover /sbin/ sbin
    # mount(8) keeps its notes there.
    mkdir run
    cover /run run
}

# An ordinary user gets the image, the folder, and the /dev/fuse that udev would have made.
prepare_user() {
    [[ -u $(command -v fusermount3) ]] || skip "fusermount3 is not set-user-ID"
    mkdir dev
    mount -t tmpfs tmpfs dev
    defer umount -l "$PWD/dev"
    mknod -m 666 dev/fuse c 10 229 || skip "cannot make a device node"
    cover /dev/fuse dev/fuse
    chown "$NOBODY:$NOBODY" disk.img mnt
}

as_user() {
    setpriv --reuid "$NOBODY" --regid "$NOBODY" --clear-groups "$@"
}

test_mount_by_type() {
    prepare
    install_helper
    local type
    for type in dzfs fuse.dzfs; do
        mount -t "$type" disk.img mnt
        same "$(findmnt -no SOURCE,FSTYPE mnt | xargs)" "$(realpath disk.img) fuse.dzfs"
        echo text >"mnt/$type"
        umount mnt
    done
    same "$(stored)" "dzfs fuse.dzfs"
    refused "No such file" mount -t dzfs missing.img mnt
}

test_umount_returns_after_the_last_sync() {
    prepare
    install_helper
    serve_traced
    echo text >mnt/a
    umount mnt
    is_synced || fail "umount returned first: $(<trace)"
    ! is_mounted || fail "still mounted"
    check wait "$DAEMON"
}

test_umount_copes_with_busy_dead_and_foreign_mounts() {
    prepare
    install_helper
    serve
    exec 3<mnt
    expect 32 umount mnt
    has "$ERR" busy
    exec 3<&-
    kill -9 "$DAEMON"
    expect 137 wait "$DAEMON"
    umount mnt
    prepare_user
    as_user dzfs mount disk.img mnt
    umount "$PWD/mnt"
    ! is_mounted || fail "still mounted"
    flock disk.img true
}

test_umount_passes_a_namespace_on() {
    prepare
    nsenter --mount=/proc/self/ns/mnt test -d "$PWD" || skip "entering a namespace leaves this chroot"
    install_helper
    serve
    expect 0 umount --namespace "$BASHPID" "$PWD/mnt"
    check wait "$DAEMON"
}

test_a_forced_unmount_keeps_a_half_replaced_file_old() {
    prepare
    install_helper
    serve
    echo old >mnt/a
    write_slowly mnt/a half
    umount -fl mnt
    wait "$DAEMON"
    exec 3>&-
    has daemon.log "kept the old a"
    same "$(dzfs cat disk.img a)" old
}

test_fstab() {
    prepare
    install_helper
    echo "$PWD/disk.img $PWD/mnt dzfs defaults,nofail,ro,uid=7,x-gvfs-show 0 0" >fstab
    mount -a --fstab fstab
    mount -a --fstab fstab
    same "$(grep -c " $PWD/mnt " /proc/self/mounts) $(stat -c %u mnt)" "1 7"
    refused "Read-only file system" touch mnt/a
    umount mnt
    flock disk.img true
}

test_an_ordinary_user_mounts() {
    prepare
    prepare_user
    as_user dzfs mount disk.img mnt
    as_user sh -c 'echo text >mnt/a && chmod -w mnt/a'
    same "$(as_user stat -c '%u %g %a' mnt/a)" "$NOBODY $NOBODY 444"
    refused "Permission denied" as_user tee mnt/a
    refused "Permission denied" as_user truncate -s 0 mnt/a
    expect 1 as_user test -w mnt/a
    expect 1 as_user test -x mnt/a
    refused "Permission denied" cat mnt/a
    as_user fusermount3 -u mnt
    same "$(dzfs cat disk.img a)" text
}

test_an_ordinary_users_redirection_keeps_the_old_file() {
    prepare
    prepare_user
    install -d -o "$NOBODY" copy
    as_user dzfs mount disk.img mnt
    # The daemon has to look at the shell's descriptors to know that this close is not the last.
    as_user bash -c 'echo old >mnt/a && { env true && cp disk.img copy/during; } >mnt/a'
    same "$(dzfs cat copy/during a)" old
    as_user fusermount3 -u mnt
    same "$(dzfs cat disk.img a)" ""
}

test_auto_unmount_serves_an_ordinary_user() {
    prepare
    prepare_user
    setpriv --reuid "$NOBODY" --regid "$NOBODY" --clear-groups \
        dzfs mount -f disk.img mnt -o auto_unmount &
    local daemon=$!
    await is_mounted
    kill -9 "$daemon"
    check await eval '! is_mounted'
}

test_an_ordinary_user_mounts_from_fstab() {
    prepare
    prepare_user
    install_helper
    [[ -u $(command -v mount) && -f /etc/fstab ]] || skip "mount(8) cannot serve users here"
    echo "$PWD/disk.img $PWD/mnt dzfs user,noauto 0 0" >fstab
    cover /etc/fstab fstab
    as_user mount "$PWD/mnt"
    as_user touch mnt/a
    as_user umount "$PWD/mnt"
    same "$(stored)" a
}

test_a_user_is_told_what_is_not_allowed() {
    prepare
    prepare_user
    mkdir roots
    refused "disk.img: cannot mount on roots: " as_user dzfs mount disk.img roots
    has "$ERR" "no write access"
    if ! grep -qs '^ *user_allow_other' /etc/fuse.conf; then
        refused user_allow_other as_user dzfs mount disk.img mnt -o allow_other
    fi
    chmod -w disk.img
    expect 0 as_user dzfs mount disk.img mnt
    has "$ERR" "disk.img: cannot be written, so it is mounted read-only"
    refused "Read-only file system" as_user touch mnt/a
    as_user umount "$PWD/mnt"
    flock disk.img true
}

test_allow_other_lets_others_in_by_mode() {
    prepare
    serve
    echo text >mnt/a
    refused "Permission denied" as_user cat mnt/a
    stop
    serve -o allow_other
    same "$(as_user cat mnt/a)" text
    refused "Permission denied" as_user tee mnt/a
    refused "Permission denied" as_user rm -f mnt/a
    stop
    serve -o "allow_other,uid=$NOBODY"
    as_user rm mnt/a
    finish
}

test_a_missing_fuse_device_is_reported() {
    prepare
    refused "/dev/fuse is missing" unshare --mount sh -c \
        'mount -t tmpfs tmpfs /dev && exec dzfs mount disk.img mnt'
}

test_a_block_device_has_each_file_at_its_close() {
    prepare
    need losetup
    local device
    mv disk.img card
    device=$(losetup --find --show card 2>/dev/null) || skip "no loop device is to be had"
    defer losetup --detach "$device"
    ln -s "$device" disk.img
    serve
    echo arrived >mnt/a
    # The device's cache lies above this file, so only a sync can have put the text there.
    has card arrived
    finish
}

test_a_loop_device_and_its_file_are_one_image() {
    prepare
    need losetup
    losetup --find >/dev/null 2>&1 || skip "no loop device is to be had"
    install_helper
    mount -t dzfs -o loop disk.img mnt
    same "$(listed)" ""
    echo outside >a
    dzfs put disk.img a
    echo inside >mnt/n
    same "$(<mnt/a) $(dzfs cat disk.img n)" "outside inside"
    umount mnt
    same "$(dzfs cat disk.img a n | xargs)" "outside inside"
}

test_a_gzip_image_that_is_a_bind_mount_is_refused_at_once() {
    prepare
    dzfs mkfs packed.gz -s 1M >/dev/null
    cover "$PWD/disk.img" packed.gz
    refused "gzip" dzfs mount disk.img mnt
    ! is_mounted || fail "mounted all the same"
    serve -o ro
    stop
}

test_a_full_host_disk_changes_nothing_on_a_gzip_image() {
    prepare
    mkdir small
    mount -t tmpfs -o size=128k tmpfs small
    defer umount -l "$PWD/small"
    dzfs mkfs small/disk.gz -s 1M >/dev/null
    ln -sf small/disk.gz disk.img
    serve
    echo old | tee mnt/c mnt/d >/dev/null
    expect 1 dd if=/dev/zero of=small/filler
    refused "No space left on device" rm mnt/c
    refused "No space left on device" mv mnt/d mnt/e
    same "$(listed) / $(stored)" "c d / c d"
    rm small/filler
    echo new >mnt/c
    sync mnt/c
    finish
    same "$(stored) / $(dzfs cat disk.img c d | xargs)" "c d / new old"
}

test_a_full_host_disk_fails_the_close() {
    prepare
    install_helper
    mkdir small
    mount -t tmpfs -o size=128k tmpfs small
    defer umount -l "$PWD/small"
    cp --sparse=always disk.img small
    ln -sf small/disk.img disk.img
    serve
    echo old >mnt/a
    expect 1 dd if=/dev/zero of=small/filler
    seq 5000 >numbers
    refused "No space left on device" cp numbers mnt/a
    has "$ERR" "close"
    await grep -q "cannot store a: No space left on device" daemon.log
    same "$(dd if=disk.img bs=512 skip=65 count=1 status=none | tr -d '\0')" old
    refused "still mounted, as changes cannot be stored: No space left on device" umount mnt
    # The new contents wait in memory, and the unmount tries again.
    rm small/filler
    fusermount3 -u mnt
    wait "$DAEMON"
    dzfs cat disk.img a | cmp - numbers
}

run_tests "$@"
