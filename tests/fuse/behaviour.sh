#!/bin/bash
# Errors, properties, odd disks and the daemon's death, on a real mount.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

test_sizes_read_back() {
    local size sizes=(0 1 511 512 513 32767 32768)
    new_mount
    for size in "${sizes[@]}"; do
        head -c "$size" /dev/urandom >"f$size"
        cp "f$size" mnt
    done
    finish
    same "$(stat -c %s disk.img)" $((33 << 20))
    serve
    for size in "${sizes[@]}"; do
        cmp "f$size" "mnt/f$size"
    done
    stop
}

test_truncate_fills_with_zeros_up_to_the_limit() {
    new_mount
    printf abcdef >mnt/a
    truncate -s 3 mnt/a
    truncate -s 32768 mnt/a
    refused "File too large" truncate -s 32769 mnt/a
    refused "File too large" tee -a mnt/a <<<x
    refused "File too large" fallocate -l 32769 mnt/a
    refused "File too large" fallocate --keep-size -l 32769 mnt/a
    fallocate --keep-size -l 32768 mnt/a
    refused "unsupported" fallocate --punch-hole -l 2 mnt/a
    finish
    dzfs cat disk.img a | cmp - <(printf abc && head -c 32765 /dev/zero)
}

test_cp_leaves_the_part_that_fitted() {
    new_mount
    seq 7000 >numbers
    refused "File too large" cp numbers mnt
    finish
    dzfs cat disk.img numbers | cmp - <(head -c 32768 numbers)
}

test_protection_does_not_stop_mv_or_rm() {
    need getfattr setfattr
    new_mount
    touch mnt/a
    setfattr -n user.dzfs.type -v 15 mnt/a
    setfattr -n user.dzfs.attributes -v RS mnt/a
    mv mnt/a mnt/b
    chown 1234:1234 mnt/b
    same "$(properties mnt/b) $(stat -c %u mnt/b)" "15/RS/0x4420 $(id -u)"
    rm -f mnt/b
    same "$(listed)" ""
    finish
}

test_bad_names_change_nothing() {
    new_mount
    echo text >mnt/a
    sync mnt
    cp disk.img before
    local name
    for name in fifteen-chars-x fourteen-chars~ .myproject.config longer-name.backup \
        .fifteen-chars-x.swp "$(printf '%0255d' 0)"; do
        refused "File name too long" cp mnt/a "mnt/$name"
        refused "File name too long" mv mnt/a "mnt/$name"
    done
    for name in 'a b' a,b '~a' é $'a\tb'; do
        refused "Invalid argument" cp mnt/a "mnt/$name"
        # mv takes EINVAL to mean a folder moved into itself.
        expect 1 mv mnt/a "mnt/$name"
    done
    refused "File name too long" mv mnt/a mnt/.goutputstream-ABC123
    same "$(listed)" a
    stop
    cmp disk.img before
}

test_there_are_only_files() {
    new_mount
    touch mnt/a
    refused "Operation not permitted" mkdir mnt/b
    refused "Operation not permitted" ln mnt/a mnt/b
    refused "Operation not permitted" ln -s a mnt/b
    refused "Operation not permitted" mkfifo mnt/b
    same "$(listed)" a
    finish
}

test_a_full_disk_refuses_early_and_loses_nothing() {
    new_mount -s "$(disk_of 2)"
    echo one >mnt/a
    echo two >mnt/b
    refused "No space left on device" touch mnt/c
    refused "No space left on device" touch mnt/.goutputstream-ABC123
    refused "No space left on device" cp mnt/b mnt/a
    has "$ERR" "cannot create regular file"
    refused "No space left on device" dd of=mnt/a conv=notrunc <<<ONE
    has "$ERR" "writing"
    echo more >>mnt/a
    same "$(<mnt/a)" $'one\nmore'
    rm mnt/b
    echo three >mnt/a
    finish
    same "$(dzfs cat disk.img a)" three
}

test_the_table_fills_to_what_dzos_sees() {
    new_mount
    touch mnt/{1..1008}
    refused "No space left on device" touch mnt/1009
    echo old >mnt/1
    echo new >mnt/1
    stop
    serve -o all_slots
    touch mnt/{1009..1023}
    refused "No space left on device" touch mnt/1024
    same "$(find mnt -type f -printf '%i\n' | sort -u | wc -l)" 1023
    rm mnt/*
    same "$(listed)" ""
    finish
}

test_modes_are_attributes() {
    need getfattr setfattr
    new_mount
    touch mnt/a
    same "$(stat -c %a mnt mnt/a | xargs)" "755 644"
    chmod 500 mnt/a
    same "$(stat -c %a mnt/a) $(properties mnt/a)" "555 USR/RE/0x4420"
    chmod u+w mnt/a
    same "$(stat -c %a mnt/a)" 755
    setfattr -n user.dzfs.attributes -v sh mnt/a
    same "$(stat -c %a mnt/a)" 644
    chmod +x mnt/a
    setfattr -n user.dzfs.type -v sc2 mnt/a
    setfattr -n user.dzfs.load -v 8000h mnt/a
    finish
    expect 0 dzfs ls -a --json disk.img
    tr -d ' \n' <"$OUT" >entry
    has entry '"type":"SC2","attributes":"HSE","load":32768'
}

test_an_address_has_many_spellings() {
    need getfattr setfattr
    new_mount
    touch mnt/a
    local spelling address
    while read -r spelling address; do
        setfattr -n user.dzfs.load -v "$spelling" mnt/a
        same "$(properties mnt/a)" "USR//$address"
    done <<'EOF'
5000 0x5000
$6000 0x6000
"0x7000" 0x7000
0x8000 0x8000
0x4430 0x4430
0x3000 0x3000
0000 0x0000
EOF
    finish
}

test_bad_extended_attributes_are_refused() {
    need getfattr setfattr
    new_mount
    touch mnt/a
    refused "Invalid argument" setfattr -n user.dzfs.type -v GIF mnt/a
    refused "Invalid argument" setfattr -n user.dzfs.attributes -v RX mnt/a
    refused "Invalid argument" setfattr -n user.dzfs.load -v 10000 mnt/a
    refused "Invalid argument" setfattr -n user.dzfs.load -v "$(printf '%0100d' 0)" mnt/a
    refused "Operation not supported" setfattr -n user.other -v 1 mnt/a
    refused "Operation not supported" setfattr -n user.dzfs.type -v TXT mnt
    refused "No such attribute" setfattr -x user.other mnt/a
    refused "No such attribute" getfattr -n user.other mnt/a
    same "$(getfattr -d mnt/a | tail -n +2 | xargs)" \
        "user.dzfs.attributes= user.dzfs.load=0x4420 user.dzfs.type=USR"
    finish
}

test_new_files_are_as_put_makes_them() {
    mkdir src
    echo text | tee src/{a.bas,b.TXT,c.fn6,d.sc3,e.bin,f} >/dev/null
    program src/g.bin 4420
    program src/h 9000
    new_mount
    cp src/* mnt
    same "$(stat -c %a mnt/h)" 755
    finish
    dzfs mkfs put.img >/dev/null
    dzfs put put.img src/*
    local timeless='s/"(created|modified)": *"[^"]*"//g'
    diff <(dzfs ls --json put.img | sed -E "$timeless") <(dzfs ls --json disk.img | sed -E "$timeless")
}

test_a_rebuilt_program_follows_its_header() {
    need getfattr
    program first 5000
    program second 6000
    new_mount
    cp first mnt/p
    stop
    serve
    cp second mnt/p
    same "$(properties mnt/p)" EXE/E/0x6000
    chmod -x mnt/p
    cp first mnt/p
    same "$(properties mnt/p)" EXE//0x5000
    finish
}

test_inode_numbers_and_root_times_hold_still() {
    new_mount
    touch mnt/a mnt/b mnt/c
    local inode root
    inode=$(stat -c %i mnt/b)
    rm mnt/a
    echo one >mnt/b
    echo two >mnt/b
    mv mnt/b mnt/d
    same "$(stat -c %i mnt/d)" "$inode"
    stop
    serve
    same "$(stat -c %i mnt/d)" "$inode"
    mv mnt/d mnt/c
    same "$(stat -c %i mnt/c)" "$inode"
    root=$(stat -c '%x %y %z' mnt)
    sleep 1.1
    cat mnt/* >/dev/null
    same "$(stat --cached=never -c '%x %y %z' mnt)" "$root"
    finish
}

test_times_are_local_and_clamped() {
    dzfs mkfs disk.img >/dev/null
    TZ=EAST-9 serve
    touch -d '2021-03-04 05:06:08 UTC' mnt/a
    touch -d @0 mnt/early
    same "$(TZ=EAST-9 stat -c %y mnt/early)" "2000-01-01 00:00:00.000000000 +0900"
    finish
    expect 0 dzfs ls --json disk.img a
    has "$OUT" 2021-03-04T14:06:08
}

test_a_closed_file_survives_the_daemon() {
    new_mount
    seq 5000 >numbers
    cp numbers mnt/new
    touch mnt/empty
    echo old | tee mnt/replaced mnt/unfinished >/dev/null
    echo new >mnt/replaced
    write_slowly mnt/unfinished half
    kill_daemon
    expect 0 dzfs fsck disk.img
    same "$(stored)" "empty new replaced unfinished"
    dzfs cat disk.img new | cmp - numbers
    same "$(dzfs cat disk.img replaced unfinished | xargs)" "new old"
}

test_an_emptied_file_is_stored_when_its_opener_closes_it() {
    new_mount
    echo old | tee mnt/closed mnt/open >/dev/null
    # A child keeps each file from being released, which would store it anyway.
    mkfifo feed
    exec 4>mnt/closed 5>mnt/open
    cat feed &
    exec 3>feed 4>&-
    env true
    kill_daemon
    exec 5>&-
    same "$(dzfs cat disk.img closed)" ""
    same "$(dzfs cat disk.img open)" old
}

test_the_image_is_synced_on_request_by_the_clock_and_at_the_end() {
    dzfs mkfs disk.img >/dev/null
    serve_traced
    echo text >mnt/a
    sync mnt/a
    is_synced || fail "fsync returned first: $(<trace)"
    echo text >mnt/b
    await is_synced
    echo text >mnt/c
    stop
    is_synced || fail "the daemon left first: $(<trace)"
}

test_flush_syncs_at_each_close() {
    dzfs mkfs disk.img >/dev/null
    serve_traced -o flush
    echo text >mnt/a
    is_synced || fail "close returned first: $(<trace)"
    rm mnt/a
    is_synced || fail "unlink returned first: $(<trace)"
    finish
}

test_a_signal_unmounts_and_keeps_a_half_replaced_file_old() {
    new_mount
    echo old >mnt/a
    exec 3>mnt/a
    kill -TERM "$DAEMON"
    wait "$DAEMON"
    ! is_mounted || fail "still mounted"
    exec 3>&-
    has daemon.log "disk.img: kept the old a: the new one was still being written"
    same "$(dzfs cat disk.img a)" old
}

test_a_forgotten_temporary_file_is_kept() {
    new_mount
    echo text >mnt/.goutputstream-ABC123
    touch mnt/.goutputstream-EMPTY0
    truncate -s 32769 mnt/.fourteen-chars.swp
    fusermount3 -u mnt
    expect 1 wait "$DAEMON"
    has daemon.log "kept .goutputstream-ABC123 as unsaved-1: a temporary file that was never renamed"
    has daemon.log "dropped .goutputstream-EMPTY0: an empty temporary file"
    has daemon.log "cannot keep the temporary file .fourteen-chars.swp: File too large"
    same "$(stored) $(dzfs cat disk.img unsaved-1)" "unsaved-1 text"
}

# poke OFFSET BYTES
poke() {
    printf '%b' "$2" | dd of=disk.img bs=1 seek="$1" conv=notrunc status=none
}

test_odd_names_are_escaped_and_usable() {
    new_mount
    echo one >mnt/aXb
    echo two >mnt/twin
    echo three >mnt/twiX
    stop
    poke $((512 + 1)) /
    poke $((512 + 64 + 3)) n
    serve
    same "$(listed)" "a%2Fb twin twin,2"
    sed -i s/one/ONE/ mnt/a%2Fb
    mv mnt/a%2Fb mnt/ab
    rm mnt/twin
    echo four >>mnt/twin,2
    mv mnt/twin,2 mnt/other
    finish
    same "$(dzfs cat disk.img ab other | xargs)" "ONE three four"
}

test_a_file_past_the_end_fails_alone() {
    new_mount
    seq 5000 | tee mnt/a mnt/b >/dev/null
    stop
    truncate -s $(($(disk_of 1) + 512)) disk.img
    serve
    has daemon.log "warning: disk.img: the disk is damaged or truncated"
    : >daemon.log
    refused "Input/output error" cat mnt/b
    refused "Input/output error" tee -a mnt/b <<<more
    seq 5000 | cmp - mnt/a
    exec 3<mnt/b
    rm mnt/b
    refused "Input/output error" cat <&3
    exec 3<&-
    finish
}

test_reference_images_read_as_the_tools_read_them() {
    need_data
    local image names
    for image in mark2 like-imgmngr like-makeimgfile; do
        ln -sf "$(realpath "$DZFS_TEST_DATA")/images/$image.img.gz" disk.img
        serve -o ro
        same "$(listed)" "$(stored)"
        names=(mnt/*)
        dzfs cat disk.img "${names[@]#mnt/}" | cmp - <(cat "${names[@]}")
        stop
    done
}

run_tests "$@"
