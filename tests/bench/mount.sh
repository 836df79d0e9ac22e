#!/bin/bash
# Times cp of 1,000 files of 32 KiB into a fresh mount, and cat of them after a remount, for dzfs
# and for fuse2fs in turn. Prints the medians and their ratios, and then, if strace is there, what
# each daemon does for one copied file. RUNS sets the number of rounds.
set -euo pipefail
: "${DZFS:?set DZFS to the built dzfs program}"
DZFS=$(realpath "$DZFS")
export PATH=$PATH:/usr/sbin:/sbin LC_ALL=C
RUNS=${RUNS:-7}
FILES=1000
SKIPPED=77

for program in fuse2fs mkfs.ext4 fusermount3; do
    command -v "$program" >/dev/null || { echo "$program is not installed" && exit "$SKIPPED"; }
done
[[ -w /dev/fuse ]] || { echo "/dev/fuse is missing or not open to this user" && exit "$SKIPPED"; }

work=$(mktemp -d)
trap 'cd / && { fusermount3 -uzq "$work/mnt" || true; } && rm -rf --one-file-system "$work"' EXIT
cd "$work"
mkdir files mnt
head -c $((FILES * 32768)) /dev/urandom | split -b 32768 -d -a 4 - files/f
names=(files/*)
names=("${names[@]/#files/mnt}")

tracer=()
format_dzfs() { "$DZFS" mkfs disk.img >/dev/null; }
serve_dzfs() { "${tracer[@]}" "$DZFS" mount -f disk.img mnt; }
format_fuse2fs() { mkfs.ext4 -q -O ^has_journal -E "root_owner=$(id -u):$(id -g)" disk.img 64M; }
serve_fuse2fs() { "${tracer[@]}" fuse2fs -f disk.img mnt; }

copy_in() { cp files/* mnt; }
read_back() { cat "${names[@]}" >/dev/null; }
check() { cat "${names[@]}" | cmp - <(cat files/*); }

# measure SYSTEM WORK: adds the microseconds that WORK takes on a new mount to the file SYSTEM.WORK,
# and those until the daemon has exited to SYSTEM.WORK.exit.
measure() {
    "serve_$1" >/dev/null &
    local daemon=$! start
    until mountpoint -q mnt; do
        kill -0 "$daemon"
        sleep 0.02
    done
    start=${EPOCHREALTIME/./}
    "$2"
    echo $((${EPOCHREALTIME/./} - start)) >>"$1.$2"
    fusermount3 -u mnt
    wait "$daemon"
    echo $((${EPOCHREALTIME/./} - start)) >>"$1.$2.exit"
}

median() {
    sort -n "$1" | sed -n "$(((RUNS + 1) / 2))p"
}

row() {
    awk -v what="$1" -v ours="$(median "dzfs.$2")" -v theirs="$(median "fuse2fs.$2")" 'BEGIN {
        printf "%-24s dzfs %6.1f ms   fuse2fs %6.1f ms   %.2f times as fast\n",
            what, ours / 1000, theirs / 1000, theirs / ours
    }'
}

for ((run = 0; run < RUNS; run++)); do
    for system in dzfs fuse2fs; do
        rm -f disk.img
        "format_$system" >/dev/null
        sync -f .
        measure "$system" copy_in
        measure "$system" read_back
        ((run > 0)) || measure "$system" check
    done
done

echo "$FILES files of 32 KiB, median of $RUNS runs"
row "cp into a mount" copy_in
row "cp, unmount and sync" copy_in.exit
row "cat after a remount" read_back

strace -o trace true 2>/dev/null || exit 0
tracer=(strace -f -o trace)
for system in dzfs fuse2fs; do
    rm -f disk.img
    "format_$system" >/dev/null
    measure "$system" copy_in
    # A request is a read of over a megabyte that succeeds. Waiting for one is not counted.
    awk -v name="$system" -v files="$FILES" '
        /EAGAIN|sched_yield|ppoll|rt_sigprocmask|<unfinished/ { next }
        { calls++ }
        /read/ && /, [0-9][0-9][0-9][0-9][0-9][0-9][0-9]\) += [0-9]/ { requests++ }
        END { printf "%-8s for each file: %.1f requests, %.1f system calls\n",
            name, requests / files, calls / files }' trace
done
