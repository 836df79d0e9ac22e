# shellcheck shell=bash
# shellcheck disable=SC2120 # the functions that mount take optional arguments
# What the tests of real mounts share. Each mounts disk.img on mnt, in the test's own folder.

# shellcheck source=../harness/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/../harness/lib.sh"

need_fuse() {
    [[ ${DZFS_HAS_FUSE:-true} == true ]] || skip "this build has no FUSE"
    [[ -r /dev/fuse && -w /dev/fuse ]] || skip "/dev/fuse is missing or not open to this user"
    need fusermount3 flock
}

is_mounted() {
    grep -qF " $CASE/work/mnt " /proc/self/mounts
}

# await COMMAND...: tries it for up to ten seconds, until it succeeds.
await() {
    local try
    for ((try = 0; try < 1000; try++)); do
        "$@" && return
        sleep 0.01
    done
    fail "timed out waiting for: $*"
}

abandon_mount() {
    ! is_mounted || fusermount3 -uz "$CASE/work/mnt"
}

# serve [OPTION...]: mounts disk.img from a child of this shell, whose process is DAEMON. Unlike a
# daemon in the background, it has an exit code and a stderr (daemon.log) for sanitizers to use.
serve() {
    need_fuse
    mkdir -p mnt
    defer abandon_mount
    dzfs mount -f disk.img mnt "$@" 2>daemon.log &
    DAEMON=$!
    await is_mounted
}

# serve_traced [OPTION...]: the same, with its writes and syncs listed in the file trace.
serve_traced() {
    need_fuse
    need strace
    strace -o trace true 2>/dev/null || skip "strace is not allowed here"
    mkdir -p mnt
    defer abandon_mount
    # Slow syncs, so that whatever does not wait for one is caught out.
    ASAN_OPTIONS=detect_leaks=0 strace -o trace -e trace=fsync,fdatasync,pwrite64 \
        -e inject=fsync,fdatasync:delay_enter=100ms dzfs mount -f disk.img mnt "$@" 2>daemon.log &
    DAEMON=$!
    await is_mounted
}

is_synced() {
    [[ $(grep -E '^(pwrite|f.*sync)' trace | tail -1) == f*sync*'= 0'* ]]
}

# new_mount [MKFS-OPTION...]
new_mount() {
    dzfs mkfs disk.img "$@" >/dev/null
    serve
}

# stop: unmounts, and demands a quiet, successful daemon.
stop() {
    fusermount3 -u mnt
    wait "$DAEMON" || fail "the daemon exited with $?: $(<daemon.log)"
    same "$(<daemon.log)" ""
}

# finish: the same, and a clean disk.
finish() {
    stop
    expect 0 dzfs fsck disk.img
}

# write_slowly FILE LINE...: a program writes the lines one by one, and keeps the file open until
# kill_daemon. Writing from the shell would not do, as each child of it would close a copy.
write_slowly() {
    local file=$1 line
    shift
    mkfifo feed
    cat feed >"$file" 2>/dev/null &
    exec 3>feed
    for line; do
        echo "$line" >&3
        await grep -q "$line" "$file"
    done
}

kill_daemon() {
    kill -9 "$DAEMON"
    exec 3>&-
    wait
    fusermount3 -uz mnt
}

# disk_of SLOTS: the size of an image with room for that many files.
disk_of() {
    echo $(((65 + 64 * $1) * 512))
}

# refused MESSAGE COMMAND...: demands exit code 1 and the text of an errno.
refused() {
    local message=$1
    shift
    expect 1 "$@"
    has "$ERR" "$message"
}

# listed: the names in the mount, and stored: those on the disk, sorted, with spaces between.
listed() {
    find mnt -mindepth 1 -printf '%f\n' | sort | paste -sd' '
}

stored() {
    dzfs ls -a disk.img | sort | paste -sd' '
}

# properties FILE: its type, attributes and load address.
properties() {
    local name
    for name in type attributes load; do
        getfattr --only-values -n "user.dzfs.$name" "$1"
        echo
    done | paste -sd/
}

# program FILE ADDRESS: a Z80 program for that load address, which prints "Running at ADDRESS".
program() {
    local low=$((0x$2 & 255)) high=$((0x$2 >> 8))
    local bytes=(
        0xC3 $((low + 5)) "$high" "$low" "$high" # jp start, and the load address
        0x21 $((low + 15)) "$high"               # ld hl,text
        0xCD 0x1F 0x3F                           # call F_KRN_SERIAL_WRSTR
        0x2A 0xCF 0x40 0xE9                      # ld hl,(CLI_prompt_addr), and jp (hl)
    )
    printf '%bRunning at %s\r\n\0' "$(printf '\\x%02x' "${bytes[@]}")" "$2" >"$1"
}
