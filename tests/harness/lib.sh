# shellcheck shell=bash
# The harness for end-to-end tests. A script sources this, defines functions named test_*, and ends
# with `run_tests "$@"`. Each runs under `set -e` in an empty folder of its own, and is reported as
# TAP. Arguments pick tests by name. DZFS is the program under test, SOURCE the project's root.
#
# A test cannot pass emptily. It fails if it makes no assertion, or if any command fails unhandled,
# even inside $(...), where the shell would ignore it. Write `|| true` where failure is expected.

: "${DZFS:?set DZFS to the built dzfs program}"
DZFS=$(realpath "$DZFS")
SOURCE=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
PATH=$(dirname "$DZFS"):$PATH:/usr/sbin:/sbin
export DZFS SOURCE PATH LC_ALL=C TZ=UTC
unset DZFS_ROM SOURCE_DATE_EPOCH

SKIPPED=77

fail() {
    printf '%s\n' "$*" >&2
    : >>"$CASE/failed"
    exit 1
}

skip() {
    printf '%s' "$*" >"$CASE/skip"
    exit "$SKIPPED"
}

# need PROGRAM...: skips unless they are installed.
need() {
    local program
    for program; do
        command -v "$program" >/dev/null || skip "$program is not installed"
    done
}

# need_data: skips unless DZFS_TEST_DATA names the reference data.
need_data() {
    [[ -d ${DZFS_TEST_DATA:-} ]] || skip "DZFS_TEST_DATA is not set"
}

# need_rom FILE: sets ROM to the path of that real ROM, or skips.
need_rom() {
    [[ -d ${DZFS_TEST_ROMS:-} ]] || skip "DZFS_TEST_ROMS is not set"
    ROM=$DZFS_TEST_ROMS/$1
    [[ -f $ROM ]] || skip "DZFS_TEST_ROMS has no $1"
}

# defer COMMAND...: runs it when the test ends, however it ends; the latest first.
defer() {
    DEFERRED="$(printf '%q ' "$@") || true; ${DEFERRED:-}"
}

# Notes that the test has checked something. It is a file, so that subshells count too.
asserted() {
    : >"$CASE/asserted"
}

# check COMMAND...: demands that it succeeds, as in `check cmp a b` or `check test -f a`.
check() {
    asserted
    "$@" || fail "not true: $*"
}

# expect STATUS COMMAND...: demands that exact exit code, so that a crash cannot pass as a refusal.
# What the command printed is left in the files $OUT and $ERR.
expect() {
    local wanted=$1 status=0
    shift
    asserted
    "$@" >"$OUT" 2>"$ERR" || status=$?
    [[ $status == "$wanted" ]] ||
        fail "$*: exit $status, not $wanted"$'\n'"$(tail -n 30 "$OUT" "$ERR")"
}

# has FILE TEXT and lacks FILE TEXT: demand that a file holds a fixed string, or does not.
has() {
    asserted
    grep -qaF -- "$2" "$1" || fail "no '$2' in:"$'\n'"$(tail -n 40 "$1")"
}

lacks() {
    local status=0
    asserted
    grep -qaF -- "$2" "$1" || status=$?
    ((status != 0)) || fail "unwanted '$2' in:"$'\n'"$(tail -n 40 "$1")"
    ((status == 1)) || fail "cannot read $1"
}

# same ACTUAL EXPECTED: demands two equal strings.
same() {
    asserted
    [[ $1 == "$2" ]] || fail "got '$1', not '$2'"
}

note_failure() {
    echo "${BASH_SOURCE[1]##*/}:${BASH_LINENO[0]}: failed: $1" >>"$CASE/failed"
}

run_case() {
    OUT=$CASE/stdout
    ERR=$CASE/stderr
    trap 'eval "${DEFERRED:-}"' EXIT
    trap 'note_failure "$BASH_COMMAND"' ERR
    set -Eeuo pipefail
    cd "$CASE/work"
    "$1"
}

run_tests() {
    local names=("$@") name number=0 failures=0 status
    ((${#names[@]})) || mapfile -t names < <(compgen -A function test_)
    echo "1..${#names[@]}"
    for name in "${names[@]}"; do
        number=$((number + 1))
        CASE=$(mktemp -d)
        mkdir "$CASE/work"
        (run_case "$name") >"$CASE/log" 2>&1 </dev/null
        status=$?
        if [[ -e $CASE/failed ]]; then
            cat "$CASE/failed" >>"$CASE/log"
            status=1
        elif ((status == 0)) && [[ ! -e $CASE/asserted ]]; then
            echo "it asserts nothing: use check, expect, has, lacks or same" >>"$CASE/log"
            status=1
        fi
        if ((status == 0)); then
            echo "ok $number - $name"
        elif ((status == SKIPPED)) && [[ -f $CASE/skip ]]; then
            echo "ok $number - $name # SKIP $(<"$CASE/skip")"
        else
            echo "not ok $number - $name"
            sed "s/^/$name: /" "$CASE/log" >&2
            failures=$((failures + 1))
        fi
        rm -rf --one-file-system "$CASE"
    done
    ((failures == 0))
}
