#!/bin/bash
# The host's side of the disk commands: what they refuse to overwrite, and what they never wait for.
source "$(dirname "$0")/lib.sh"

mount_disk() {
    [[ ${DZFS_HAS_FUSE:-true} == true && -w /dev/fuse ]] || skip "it needs FUSE"
    mkdir m
    dzfs mount "$1" m
    defer fusermount3 -uz m
}

# spares FILE MESSAGE: no way of writing a host file may replace it.
spares() {
    local before
    before=$(cksum <"$1")
    ln -sf "$1" link.png
    echo "dump 0 16 $1" >script
    refused 1 "$2" get d.img a -f -o "$1"
    refused 1 "$2" get d.img a -f -o link.png
    refused 1 "$2" boot d.img --script script
    ln -sf "$1" link.wav
    refused 1 "$2" boot d.img --wav link.wav
    same "$(cksum <"$1")" "$before"
}

test_no_output_replaces_a_disk_or_a_cards_list() {
    disk a
    dzfs mkfs -q -s 1M other
    spares other 'is a disk image'
    gzip <other >packed
    spares packed 'is a disk image'
    dzfs put other a
    poke other 0 '\0\0\0\0\0\0\0\0\0'
    spares other 'is a disk image'
    truncate -s 1M blank.img
    spares blank.img 'is a disk image'
    echo 'a.img' >_DISKS.CFG
    spares _DISKS.CFG "is a card's list"

    # Neither a superblock alone nor a large file is a disk.
    head -c 512 d.img >sector
    seq 99999 >large
    dzfs get d.img a -f -o sector
    dzfs get d.img a -f -o large
    check cmp a sector
    check cmp a large
}

test_no_output_goes_to_a_block_device() {
    local device
    disk a
    random backing 65536
    device=$(losetup --find --show backing 2>/dev/null) || skip "it needs a loop device"
    defer losetup -d "$device"
    spares "$device" 'a device, pipe or socket is in the way'
}

test_get_goes_on_past_a_file_that_it_cannot_write() {
    disk a b c
    mkdir -p out/b
    expect 1 dzfs get d.img -f -C out
    has "$ERR" 'out/b: a folder is in the way'
    check cmp c out/c

    random big 20000
    dzfs put d.img big
    dzfs put d.img a --as last
    echo old >out/big
    expect 1 bash -c 'ulimit -f 8; dzfs get d.img big last -f -C out'
    has "$ERR" 'out/big: File too large'
    same "$(<out/big) $(find out -mindepth 1 -printf '%f\n' | sort | paste -sd ' ')" 'old a b big c last'
}

test_a_signal_leaves_only_whole_files() {
    need strace
    strace -o /dev/null true 2>/dev/null || skip "strace cannot trace here"
    disk a b
    mkdir out
    echo old | tee out/a >out/b
    expect 143 strace -o /dev/null -e inject=fchmod:signal=TERM dzfs get d.img -f -C out
    same "$(find out -mindepth 1 -printf '%f\n' | sort | paste -sd ' ') $(<out/b)" 'a b old'
    check cmp a out/a
}

test_get_onto_exfat() {
    need mkfs.exfat mount.exfat-fuse
    local device
    disk 'why?' later
    touch -d '2003-04-05 06:07:08' later
    dzfs put d.img later -f
    truncate -s 8M card
    mkfs.exfat card >/dev/null
    device=$(losetup --find --show card 2>/dev/null) || skip "it needs a loop device"
    defer losetup -d "$device"
    mkdir sd
    mount.exfat-fuse "$device" sd >/dev/null || skip "it cannot mount exFAT"
    defer umount sd
    for _ in new replaced; do
        expect 1 dzfs get d.img -f -C sd
        has "$ERR" 'sd/why?: the file system here does not allow this name'
        check cmp later sd/later
        same "$(ls -A sd) $(stat -c %Y sd/later)" "later $(stat -c %Y later)"
    done
}

test_get_onto_a_mount() {
    disk fourteen-chars
    dzfs mkfs -q -s 1M other.img
    mount_disk other.img
    echo old >m/fourteen-chars
    expect 0 dzfs get d.img -C m -f
    check cmp fourteen-chars m/fourteen-chars
    same "$(ls -A m)" fourteen-chars
}

test_host_files_may_lie_on_the_images_own_mount() {
    disk a b
    mount_disk d.img
    expect 0 dzfs get d.img -C m -f
    expect 0 dzfs get d.img a -o m/got
    dzfs cat d.img a >m/printed
    expect 0 dzfs put d.img m/b --as put
    check cmp <(cat a a a b) <(dzfs cat d.img a got printed put)
    expect 0 dzfs mkfs d.img -f --from m -L AGAIN
    check cmp <(cat a b) <(cat m/got m/put)
}

# lets_go COMMAND...: it must have closed d.img by the time that it fills a pipe that nobody reads.
lets_go() {
    "$@" | {
        head -c 1 >/dev/null
        expect 0 dzfs label d.img FREE
        cat >/dev/null
    }
}

test_no_command_holds_the_image_while_a_pipe_is_full() {
    many in 1000
    random in/big 32768
    dzfs mkfs -q d.img --from in
    lets_go dzfs ls d.img --json
    lets_go dzfs cat d.img big big big
    lets_go dzfs cat d.img

    mkfifo pipe
    dzfs put d.img pipe &
    { expect 0 dzfs label d.img FREE && echo data; } >pipe
    wait $!
}

run_tests "$@"
