#!/bin/bash
# System calls on a real mount, chosen and random, and what the machine then makes of the disk.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

BUILT=$(dirname "$DZFS")/../tests/fuse
DZOS=dzOS.2023.11.12.14.50.bin

test_chosen_calls() {
    new_mount
    (cd mnt && expect 0 "$BUILT/calls_test")
    finish
    same "$(stored)" "doomed limit mapped shared size sparse target x.txt"
    same "$(dzfs cat disk.img mapped)" bbbaaa
}

test_random_calls_match_a_host_folder() {
    need_fuse
    # On a real medium the run would be spent waiting for syncs, which power_test checks.
    local memory
    memory=$(mktemp -d -p /dev/shm 2>/dev/null || mktemp -d)
    defer rm -rf "$memory"
    mkdir "$memory/host"
    dzfs mkfs "$memory/disk.img" >/dev/null
    ln -s "$memory/disk.img" disk.img
    serve
    expect 0 "$BUILT/shuffle" mnt "$memory/host" "${DZFS_TEST_SEED:-1}" 100000
    has "$OUT" "of 100000 calls succeeded"
    finish

    serve
    diff -r "$memory/host" mnt
    same "$(cd mnt && stat -c '%n %a' -- *)" "$(cd "$memory/host" && stat -c '%n %a' -- *)"
    stop
    expect 0 dzfs verify disk.img
    [[ ! -f ${DZFS_TEST_ROMS:-}/$DZOS ]] || expect 0 dzfs verify disk.img --rom "$DZFS_TEST_ROMS/$DZOS"
}

# check_host_errors IMAGE [flush]
check_host_errors() {
    need_fuse
    local memory
    memory=$(mktemp -d -p /dev/shm 2>/dev/null || mktemp -d)
    defer rm -rf "$memory"
    mkdir mnt "$memory/model"
    defer abandon_mount
    expect 0 "$BUILT/faults" "$memory/$1" "$PWD/mnt" "$memory/model" "${@:2}"
    has "$OUT" "calls were refused"
}

test_host_errors_change_nothing() { check_host_errors disk.img; }
test_host_errors_change_nothing_with_flush() { check_host_errors disk.img flush; }
test_host_errors_change_nothing_on_gzip() { check_host_errors disk.img.gz; }

# check_program_runs [OPTION...]: for dzfs boot and dzfs verify.
check_program_runs() {
    program low.bin 4420
    program high.bin 9000
    new_mount
    cp low.bin mnt/hello
    cp low.bin mnt/rebuilt
    cp -p high.bin mnt/rebuilt
    touch mnt/empty
    finish
    expect 0 dzfs boot disk.img -c cat -c hello -c rebuilt "$@"
    has "$OUT" empty
    has "$OUT" "Running at 4420"
    has "$OUT" "Running at 9000"
    expect 0 dzfs verify disk.img "$@"
}

test_a_program_copied_in_runs_under_our_rom() {
    check_program_runs
}

test_a_program_copied_in_runs_under_dzos() {
    need_rom "$DZOS"
    check_program_runs --rom "$ROM"
}

run_tests "$@"
