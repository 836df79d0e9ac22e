# shellcheck shell=bash
# What the tests of a guest's disks share: a guest to talk to, and programs that move sectors.

# shellcheck source=../harness/machine.sh
source "$(dirname "${BASH_SOURCE[0]}")/../harness/machine.sh"

# await COMMAND...: tries it for up to a minute, until it succeeds.
await() {
    local try
    for ((try = 0; try < 6000; try++)); do
        "$@" && return
        sleep 0.01
    done
    fail "timed out waiting for: $*"
}

# hear END: reads what the guest prints, up to that character, into SAID.
hear() {
    IFS= read -r -d "$1" -t 60 SAID <&4
}

# start_guest ARGUMENT...: boots as far as the prompt. Its process is GUEST, its stderr guest.log.
start_guest() {
    rm -f keys screen
    mkfifo keys screen
    dzfs boot --timeout 120 "$@" <keys >screen 2>>guest.log &
    GUEST=$!
    exec 3>keys 4<screen
    hear '>'
}

# say LINE [END]: types it, and waits for the prompt or for that character.
say() {
    printf '%s\n' "$1" >&3
    hear "${2:->}"
}

said() {
    asserted
    [[ $SAID == *"$1"* ]] || fail "no '$1' in: $SAID"
}

# stop_guest STATUS: ends its input, and demands that exit code.
stop_guest() {
    local status=0
    exec 3>&-
    cat <&4 >/dev/null
    wait "$GUEST" || status=$?
    same "$status" "$1"
}

# Assembly for a program: moves the disk buffer from or to a sector, or waits for a key.
read_sector() {
    printf ' ld bc,0\n ld de,%d\n call F_BIOS_DISK_READ_SEC\n' "$1"
}

write_sector() {
    printf ' ld bc,0\n ld de,%d\n call F_BIOS_DISK_WRITE_SEC\n' "$1"
}

ask() {
    printf ' ld a,"?"\n rst 08h\n rst 10h\n'
}

# sector_program NAME: as `program`, for those pieces.
sector_program() {
    program "$1" <<<"F_BIOS_DISK_READ_SEC equ 3E5Fh
F_BIOS_DISK_WRITE_SEC equ 3E62h
$(cat)
 jp exit"
}

need_fuse() {
    [[ ${DZFS_HAS_FUSE:-true} == true ]] || skip "this build has no FUSE"
    [[ -r /dev/fuse && -w /dev/fuse ]] || skip "/dev/fuse is missing or not open to this user"
    need fusermount3
}

is_mounted() {
    grep -qF " $CASE/work/m " /proc/self/mounts
}

unmount() {
    ! is_mounted || fusermount3 -uz "$CASE/work/m"
}

# start_mount IMAGE [OPTION...]: mounts it on m. Its process is DAEMON, its stderr mount.log.
start_mount() {
    mkdir -p m
    dzfs mount -f "$1" m "${@:2}" 2>>mount.log 3>&- 4<&- &
    DAEMON=$!
    await is_mounted
}

stop_mount() {
    fusermount3 -u m
    wait "$DAEMON"
}
