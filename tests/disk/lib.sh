# shellcheck shell=bash
# What the disk commands' tests share.

# shellcheck source=tests/harness/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/../harness/lib.sh"

# random FILE SIZE: bytes that cannot be taken for a program.
random() {
    { printf x && head -c "$2" /dev/urandom; } >"$1"
    truncate -s "$2" "$1"
}

# program FILE: a header that loads at C420, and a ret.
program() {
    printf '\xc3\x25\xc4\x20\xc4\xc9' >"$1"
}

# many FOLDER COUNT: that many small files, f0001 on, each holding its own number.
many() {
    local number name
    mkdir "$1"
    for ((number = 1; number <= $2; number++)); do
        printf -v name f%04d "$number"
        echo "$number" >"$1/$name"
    done
}

# disk [NAME...]: d.img, of 1 MiB, with these files, which stay here too.
disk() {
    local name
    dzfs mkfs -q -s 1M d.img
    for name; do random "$name" 700; done
    (($# == 0)) || dzfs put d.img "$@"
}

# poke FILE OFFSET BYTES, with backslash escapes; poke_entry SLOT OFFSET BYTES does so in d.img's table.
poke() {
    printf '%b' "$3" | dd of="$1" bs=1 seek="$(($2))" conv=notrunc status=none
}

poke_entry() {
    poke d.img "512 + 32 * $1 + $2" "$3"
}

# refused STATUS MESSAGE COMMAND IMAGE...: dzfs must fail so, and leave the image as it was.
refused() {
    local status=$1 message=$2 image=$4 before
    shift 2
    before=$(cksum <"$image")
    expect "$status" dzfs "$@"
    has "$ERR" "$message"
    same "$(cksum <"$image")" "$before"
}

# change COMMAND IMAGE...: dzfs must succeed, and leave nothing for fsck to find.
change() {
    expect 0 dzfs "$@"
    same "$(dzfs fsck --json "$2")" '{"problems":[]}'
}

# fill COMMAND IMAGE...: the same for a change that reaches the sectors which an ASMDC cannot address.
fill() {
    need jq
    expect 0 dzfs "$@"
    has "$ERR" '[far-sector]'
    same "$(dzfs fsck --json "$2" | jq -c '[.problems[].code]')" '["far-sector"]'
}

# names [OPTION...]: d.img's files, on one line.
names() {
    dzfs ls d.img "$@" | paste -sd ' '
}

# field NAME FILTER: part of a file's JSON on d.img.
field() {
    need jq
    dzfs ls d.img --json "$1" | jq -r ".[0] | $2"
}

# holds NAME FILE: the file on d.img has these bytes.
holds() {
    dzfs cat d.img "$1" | cmp - "$2"
}
