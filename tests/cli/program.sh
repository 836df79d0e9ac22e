#!/bin/bash
# What every command shares: dispatch, options and messages.
source "$(dirname "$0")/../harness/lib.sh"

test_the_program_describes_itself() {
    expect 0 dzfs --version
    grep -qxE 'dzfs [0-9]+\.[0-9]+\.[0-9]+' "$OUT"
    expect 0 dzfs help
    has "$OUT" '  verify '
    expect 0 dzfs help ls
    has "$OUT" 'Usage: dzfs ls'
    expect 2 dzfs
    has "$ERR" 'Usage: dzfs COMMAND'
    expect 2 dzfs list
    has "$ERR" "unknown command 'list'"
    expect 2 dzfs umount mnt
    has "$ERR" 'fusermount3 -u'
}

test_options_go_anywhere_and_are_spelt_in_full() {
    dzfs mkfs -fs1M d.img --label=A
    echo text >-x
    dzfs put d.img -- -x
    POSIXLY_CORRECT=1 expect 0 dzfs ls d.img -la
    has "$OUT" ' -x'
    expect 2 dzfs ls d.img --js
    has "$ERR" "Try 'dzfs ls --help'"
    expect 2 dzfs ls d.img -Z
    expect 2 dzfs ls
    expect 2 dzfs info d.img more
    has "$ERR" 'unexpected operand more'
    expect 2 dzfs ls d.img --partition -1
    expect 16 dzfs fsck d.img --nonsense
}

test_messages_stay_text() {
    expect 1 dzfs ls $'caf\xC3\xA9\033[2J\xC2\x9B\xFF\xE2\x82'
    has "$ERR" $'caf\xC3\xA9''\x1B[2J\xC2\x9B\xFF\xE2\x82: No such file'
}

test_a_closed_stream_cannot_become_the_image() {
    dzfs mkfs d.img -s 1M
    cp d.img before
    expect 1 sh -c 'dzfs rm d.img absent 2>&-'
    expect 1 sh -c 'dzfs boot d.img -c cat >&-'
    has "$ERR" 'cannot write to standard output'
    expect 1 sh -c 'dzfs put d.img - --as itself <&-'
    cmp d.img before
}

test_json_stays_json() {
    need jq
    dzfs mkfs d.img -s 1M
    printf '\x3E\x03\xD3\x80\x3E\x01\xD3\x80\xDB\x80\x18\xFC' >$'r"\\\t\xFF' # only polls the keyboard
    dzfs verify d.img --json --machine mark3 --rom $'r"\\\t\xFF' >"$OUT"
    same "$(jq -r .rom "$OUT")" $'r"\\\t\xC3\xBF'
}

run_tests "$@"
