#!/bin/bash
# dzfs view.
# shellcheck source=media.sh
source "$(dirname "$0")/media.sh"

# bytes FILE OFFSET TEXT: writes bytes, given as for printf, into a file.
bytes() {
    printf '%b' "$3" | dd of="$1" bs=1 seek=$(($2)) conv=notrunc status=none
}

# view FILE [OPTION...]: puts it on a new disk, and draws it as out.png.
view() {
    dzfs mkfs disk.img -f
    dzfs put disk.img "$1"
    expect 0 dzfs view disk.img "$@" -o out.png
}

test_graphics_1() {
    bytes a.sc1 '0x800 + 9 * 8' '\xc1'
    bytes a.sc1 0x1421 '\x09'
    bytes a.sc1 0x2000 '\x00\x2f'
    bytes a.sc1 0 '\xf0' # a sprite's pattern, and its attributes
    bytes a.sc1 0x1000 '\x63\x10\x00\x08\xd0'
    view a.sc1
    pixels out.png 7 8 122FFFFF21
    pixels out.png 15 100 188881
    same "$("$PROBE" png out.png | wc -lw | xargs)" "192 $((256 * 192))"
}

test_graphics_2_is_a_bitmap_whatever_its_names_say() {
    truncate -s 16384 a.sc2
    bytes a.sc2 0x17ff '\x0f'
    bytes a.sc2 0x37ff '\x7d'
    view a.sc2
    pixels out.png 247 191 1DDDD7777
    pixels out.png 247 183 111111111
}

test_graphics_2_with_no_colours_is_white_on_black() {
    bytes a.sc2 8 '\xa0'
    view a.sc2
    pixels out.png 7 0 1F1F1
}

test_multicolour() {
    bytes a.sc3 '0x800 + 5 * 8' '\x2f\x90'
    bytes a.sc3 0x1400 '\x05'
    view a.sc3
    pixels out.png 0 3 2222FFFF4
    pixels out.png 0 4 999944444
}

test_fonts() {
    bytes a.fn8 '0x41 * 8 + 7' '\x87'
    cp a.fn8 a.fn6
    view a.fn8
    pixels out.png 19 57 1F1111FFF1
    view a.fn6
    pixels out.png 19 57 5F5555F555
}

test_the_largest_file_is_safe_as_every_type() {
    local type
    seq 100000 | head -c 32768 >big || true
    for type in sc1 SC2 sc3 fn6 fn8; do
        view big --type $type
        "$PROBE" png out.png >/dev/null
    done
}

test_an_msx_header_gets_a_warning() {
    truncate -s $((7 + 0x3800)) a.sc2
    bytes a.sc2 0 '\xfe\x00\x00\xff\x37'
    view a.sc2
    has "$ERR" "a.sc2: starts with an MSX header"
}

test_standard_output() {
    echo font >a.fn8
    view a.fn8
    dzfs view disk.img a.fn8 -o - | cmp - out.png
}

test_refusals() {
    echo text >a.txt
    : >empty.sc1
    dzfs mkfs disk.img
    dzfs put disk.img a.txt empty.sc1
    expect 1 dzfs view disk.img a.txt -o out.png
    has "$ERR" "disk.img: a.txt: type TXT is not a picture or a font"
    expect 1 dzfs view disk.img empty.sc1 -o out.png
    has "$ERR" "empty.sc1: the file is empty"
    expect 1 dzfs view disk.img missing -o out.png
    has "$ERR" "disk.img: missing: no such file"
    expect 2 dzfs view disk.img a.txt
    has "$ERR" "name the PNG to write with -o"
    expect 2 dzfs view disk.img a.txt --type exe -o out.png
    has "$ERR" "--type must be SC1, SC2, SC3, FN6 or FN8, not 'exe'"
    [[ ! -e out.png ]] || fail "a refusal made the PNG"
}

test_bad_destinations() {
    echo font >a.fn8
    view a.fn8
    cp disk.img before.img
    expect 1 dzfs view disk.img a.fn8 -o disk.img
    has "$ERR" "disk.img: is the image"
    expect 1 dzfs view disk.img a.fn8 -o before.img
    has "$ERR" "before.img: exists and is not a .png file"
    cmp disk.img before.img
    expect 1 dzfs view disk.img a.fn8 -o /dev/full
    has "$ERR" "/dev/full: cannot write: No space left on device"
    expect 1 dzfs view disk.img a.fn8 -o missing/out.png
    has "$ERR" "missing/out.png: cannot write: No such file or directory"
}

run_tests "$@"
