#!/bin/bash
# Follows the pages that show commands with their output, and demands that output.
source "$(dirname "$0")/../harness/lib.sh"
PATH=$SOURCE/sdcc:$PATH

need_mount() {
    [[ ${DZFS_HAS_FUSE:-true} == true && -w /dev/fuse ]] || skip "it needs FUSE"
    defer fusermount3 -uq "$PWD/mnt"
}

# follow PAGE [FUNCTION]: saves the files that the page names, and runs its console blocks. It calls
# the function with each command, once that has run.
follow() {
    local line
    awk '
        match($0, /Save this as `[^`]+`/) { file = substr($0, RSTART + 14, RLENGTH - 15) }
        /^```/ { language = substr($0, 4); next }
        language == "asm" || language == "c" { print > file }
        language == "console" { print > "expected" }
    ' "$SOURCE/$1"
    while read -r line; do
        echo "$ $line"
        eval "${line//\/usr\/share\/dzfs/\"\$SOURCE/emu/rom\"}" </dev/null 2>"$ERR"
        cat "$ERR"
        "${2:-true}" "$line"
    done < <(sed -n 's/^\$ //p' expected) >actual
    # The times are those of the run.
    local mask='s/ *$//; s/[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9:]+/TIME/'
    check diff <(sed -E "$mask" expected) <(sed -E "$mask" actual)
}

await_screen() {
    local tries
    for ((tries = 0; tries < 600; tries++)); do
        tmux -S "$CASE/tmux" capture-pane -p >screen
        ! grep -qF "$1" screen || return 0
        sleep 0.05
    done
    has screen "$1"
}

second_terminal() {
    case $1 in
    'dzfs mount'*)
        tmux -S "$CASE/tmux" -f /dev/null new-session -d 'dzfs boot disk.img'
        defer tmux -S "$CASE/tmux" kill-server
        await_screen 'DSK1>'
        ;;
    cp*)
        tmux -S "$CASE/tmux" send-keys hello Enter
        await_screen Hello
        ;;
    esac
}

test_the_readme() {
    need tmux
    need_mount
    pasmo -I "$SOURCE/emu/rom" "$SOURCE/examples/hello.asm" hello.bin
    mkdir mnt
    follow README.md second_terminal
    same "$(grep -A2 '^DSK1> hello' screen)" "$(grep -A2 '^DSK1> hello' "$SOURCE/README.md")"
}

test_the_tutorial() {
    need_mount
    follow docs/tutorial.md
}

test_the_page_on_c() {
    need sdcc
    follow docs/c.md
}

run_tests "$@"
