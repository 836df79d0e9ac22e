#!/bin/bash
# --convert: BASIC listings and Intel HEX, both ways.
# shellcheck disable=SC2016 # BASIC's dollar signs
source "$(dirname "$0")/lib.sh"

# lines NAME: the hex of a saved program on d.img, from its first line on.
lines() {
    dzfs cat d.img "$1" | tail -c +37 | od -An -v -tx1 | tr -d ' \n'
}

# tokens TEXT: the stored bytes of line 1 with that text, without its address, number and ends.
tokens() {
    printf '1 %s\n' "$1" | dzfs put d.img - --as t.bas --convert -f
    lines t.bas | sed 's/^........//; s/000000$//'
}

hex_of() {
    printf '%s' "$1" | od -An -v -tx1 | tr -d ' \n'
}

# interpreter FILE WORD...: what passes for a build of BASIC with these keywords after END and FOR.
interpreter() {
    local word
    {
        printf 'code'
        for word in END FOR "${@:2}"; do
            printf '%b%s' "$(printf '\\x%x' $(($(printf %d "'$word") + 128)))" "${word:1}"
        done
        printf '\x80'
    } >"$1"
}

# record TYPE ADDRESS DATA: a line of Intel HEX.
record() {
    local body sum=0 i
    printf -v body %02X%s%s%s $((${#3} / 2)) "$2" "$1" "$3"
    for ((i = 0; i < ${#body}; i += 2)); do sum=$((sum - 16#${body:i:2})); done
    printf ':%s%02X\n' "$body" $((sum & 255))
}

# saved_as_people_do FILE: writes it in many forms, as forms/*.EXTENSION.
saved_as_people_do() {
    local end=${1##*.} encoding
    mkdir forms
    sed 's/$/\r/' "$1" >"forms/crlf.$end"
    tr '\n' '\r' <"$1" >"forms/cr.$end"
    tr '[:upper:]' '[:lower:]' <"$1" >"forms/lower.$end"
    sed G "$1" >"forms/blank.$end"
    sed 's/^/ \t/' "$1" >"forms/indent.$end"
    printf %s "$(<"$1")" >"forms/unended.$end"
    printf '\xEF\xBB\xBF' | cat - "$1" >"forms/bom.$end"
    printf '\x1A\x1Aleft over\0\xE5' | cat "$1" - >"forms/cpm.$end"
    printf '\0\0\0' | cat - "$1" <(printf '\0\0') >"forms/tape.$end"
    printf '; caf\xE9\n# by me\n' | cat - "$1" >"forms/remarks.$end"
    for encoding in UTF-16 UTF-16LE UTF-16BE UTF-32; do
        iconv -t "$encoding" "forms/crlf.$end" >"forms/$encoding.$end"
    done
    printf '\x1A' | cat "forms/UTF-16.$end" - >"forms/dos16.$end"
}

all_forms_give() {
    local form
    change put d.img --convert forms/*
    for form in forms/*; do
        check holds "${form#*/}" "$1"
    done
}

test_a_listing_becomes_what_save_stores() {
    disk
    printf '10 print "Hi":goto 20\n20 END\n' >p.bas
    change put d.img p.bas --convert
    same "$(<"$ERR")" ''
    same "$(field p.bas '"\(.type) \(.load) \(.size)"')" "BAS $((0x80D6)) 60"
    same "$(lines p.bas)" 0a810a009e20224869223a8820323000""1081140080000000
    same "$(dzfs cat d.img p.bas | od -An -N8 -tx1)" ' 12 81 12 81 12 81 f9 80'
    same "$(dzfs cat d.img p.bas --convert)" $'10 PRINT "Hi":GOTO 20\n20 END'

    dzfs get d.img -C text --convert
    dzfs get d.img -C raw
    dzfs put d.img text/p.bas --as again --convert
    dzfs put d.img raw/p.bas --as kept --convert
    dzfs put d.img p.bas --as plain
    check holds again raw/p.bas
    check holds kept raw/p.bas
    same "$(field kept .load)" $((0x80D6))
    check cmp <(dzfs cat d.img plain --convert) p.bas
}

test_keywords_are_found_as_the_interpreter_finds_them() {
    disk
    same "$(tokens 'total=1')" "a8$(hex_of TAL)b631"
    same "$(tokens '?a$;"to?"')" "9e$(hex_of 'A$;"to?"')"
    same "$(tokens 'go  to 5')" "88$(hex_of ' 5')"
    same "$(tokens 'go sub')" "$(hex_of 'GO SUB')"
    same "$(tokens 'rem to:end  ')" "8e$(hex_of ' to:end  ')"
    same "$(tokens 'data to,"a:b",?:end')" "83$(hex_of ' to,"a:b",?:')80"
    same "$(tokens 'x="open end')" "58b6$(hex_of '"open end')"
}

test_lines_behave_as_if_typed() {
    disk
    printf '%s\n' '5 STOP' NEW '30 C=3' '10 A=1' '20 B=2' '10 A=9' 20 99 '4 0END' '0 REM' >p.bas
    change put d.img p.bas --convert
    has "$ERR" 'p.bas: line 2: NEW erases the lines before it'
    same "$(dzfs cat d.img p.bas --convert)" $'0 REM\n10 A=9\n30 C=3\n40 END'
}

test_a_bad_listing_names_its_line_and_changes_nothing() {
    disk
    echo '10 END' >good.bas
    printf '10 A=1\n\nPRINT A\n' >p.bas
    refused 1 'p.bas: line 3: there is no line number before "PRINT A"' put d.img good.bas p.bas --convert
    printf '10 END\n20 REM %065d\n30 REM %066d\n' 0 0 >p.bas
    refused 1 'line 3: line 30 is too long: it has 73 characters' put d.img p.bas --convert
    printf '65529 END\n65530 END\n' >p.bas
    refused 1 'line 2: line numbers end at 65529' put d.img p.bas --convert
    printf '10 PRINT "caf\xC3\xA9"\n' >p.bas
    refused 1 'line 1: BASIC takes only plain ASCII' put d.img p.bas --convert
    seq -f '%g REM 123456789 123456789 1234' 1100 >p.bas
    refused 1 'line 1040: the program is too large' put d.img p.bas --convert
    refused 1 '--convert stores it' put d.img p.bas
    refused 1 'line 1040' mkfs d.img -f --convert --from <(echo p.bas)
    refused 2 '--basic needs --convert' put d.img good.bas --basic p.bas

    change put d.img - --as empty.bas --convert
    has "$ERR" 'the program has no lines'
    printf '10 REM caf\xC3\xA9\n20 ?"a\tb"\n' >p.bas
    change put d.img p.bas --convert
    has "$ERR" 'line 1: BASIC takes only plain ASCII, so the remark has ?'
    same "$(dzfs cat d.img p.bas --convert)" $'10 REM caf?\n20 PRINT"ab"'
}

test_listings_work_as_people_save_them() {
    disk
    printf '10 FOR I=1 TO 3\n20 PRINT I;"*"\n30 NEXT\n' >p.bas
    dzfs put d.img p.bas --convert
    dzfs get d.img p.bas -o saved
    saved_as_people_do p.bas
    all_forms_give saved
}

test_where_the_keywords_come_from() {
    disk
    interpreter one NEXT VPOKE PRINT
    interpreter two PRINT
    echo '1 print' >p.bas
    same "$(tokens print)" 9e
    dzfs put d.img p.bas --convert one
    same "$(lines p.bas) $(tokens print)" '0081010084000000 84'
    dzfs put d.img p.bas -f --convert --basic two
    same "$(lines p.bas)" 0081010082000000
    same "$(dzfs cat d.img p.bas --convert)" '1 NEXT'

    dzfs put d.img two --as other
    expect 0 dzfs cat d.img p.bas --convert
    has "$ERR" 'one and other are different BASICs'
    same "$(dzfs cat d.img p.bas --convert --basic other)" '1 PRINT'
    refused 1 'line 1 holds the byte 84' cat d.img t.bas --convert --basic two
    refused 1 'p.bas: not an MS BASIC interpreter' cat d.img p.bas --convert --basic p.bas
    refused 1 'absent: no such interpreter' cat d.img p.bas --convert --basic absent

    # An earlier build keeps its program elsewhere, and says where in its start-up values.
    printf '\xD2\x62\xFE\xFF\x6F\x62' >>two
    dzfs put d.img p.bas -f --convert --basic two
    same "$(field p.bas .load) $(lines p.bas)" "$((0x624B)) 7562010082000000"
}

test_a_damaged_program_is_not_listed() {
    disk a
    printf '10 END\n20 END\n' >p.bas
    dzfs put d.img p.bas --convert
    poke d.img '(65 + 64) * 512 + 42' '\x01'
    expect 1 dzfs get d.img -C out --convert
    has "$ERR" 'p.bas: this is not a whole BASIC program'
    same "$(ls out)" a
}

test_hex_becomes_a_binary_at_its_address() {
    disk
    { record 00 C428 AA && record 00 C420 C325C420C4C9 && record 01 0000 ''; } >p.ihx
    printf '\xc3\x25\xc4\x20\xc4\xc9\0\0\xAA' >p.bin
    change put d.img p.ihx --convert --bare
    check holds p p.bin
    same "$(field p '"\(.type) \(.attributes) \(.load)"')" "EXE E $((0xC420))"
    { record 02 0000 0500 && record 00 1000 0102 && record 00 0000 ''; } | dzfs put d.img - --as data --convert
    same "$(field data '"\(.type) \(.size) \(.load)"')" "BIN 2 $((0x6000))"
    dzfs put d.img p.ihx --as chosen --convert --type FN6 --load 5000
    same "$(field chosen '"\(.type) \(.load)"')" "FN6 $((0x5000))"
    dzfs rm d.img chosen

    saved_as_people_do p.ihx
    all_forms_give p.bin
}

test_makebins_padding_is_cut_off() {
    disk
    program code
    { head -c $((0xC420)) /dev/zero | tr '\0' '\377' && cat code; } >padded
    change put d.img padded --convert
    check holds padded code
    { head -c 20000 /dev/zero && cat code; } >data
    dzfs put d.img data --convert
    check holds data data
}

test_the_largest_hex_and_bad_ones() {
    need objcopy
    disk
    random big 32768
    objcopy -I binary -O ihex --change-addresses 0x5000 big big.hex
    change put d.img big.hex --convert
    check holds big.hex big
    sed -i '3s/^:10/:11/' big.hex
    refused 1 "big.hex: line 3: the record's length is wrong" put d.img big.hex -f --convert
    { record 00 4420 00 && record 00 C420 00 && record 01 0000 ''; } >p.hex
    refused 1 'its records run from 4420 to C420' put d.img p.hex --convert
    { record 00 FFFF 0000 && record 01 0000 ''; } >p.hex
    refused 1 'line 1: the record lies beyond FFFF' put d.img p.hex --convert
    record 00 4420 00 >p.hex
    refused 1 'it may be cut short' put d.img p.hex --convert
    { record 00 4420 00 | cut -c2- && record 00 4421 00 && record 01 0000 ''; } >p.hex
    refused 1 'line 1: this is not an Intel HEX record' put d.img p.hex --convert
    record 01 0000 '' >p.hex
    refused 1 'hold no data' put d.img p.hex --convert
}

test_a_folder_is_converted_and_its_junk_passed_over() {
    mkdir -p in/.git
    echo '10 print' | tee in/P.BAS in/notes.txt in/listing >/dev/null
    { record 00 5000 C9 && record 01 0000 ''; } >in/code.hex
    echo '12 monkeys' >in/film
    touch in/{.DS_Store,._P.BAS,Thumbs.db,Desktop.ini,'._a very long name'}
    change mkfs d.img -s 1M --from in --convert
    has "$ERR" 'in: passed over .DS_Store, ._P.BAS, ._a very long name, .git, Desktop.ini, Thumbs.db'
    same "$(dzfs ls -l d.img | awk '{ print $NF, $2, $5 }' | paste -sd ,)" \
        'P.BAS BAS 44,code.hex BIN 1,film USR 11,listing BAS 44,notes.txt TXT 9'

    dzfs get d.img -C out --convert --manifest
    same "$(<out/P.BAS)" '10 PRINT'
    dzfs mkfs -q again.img --from out --convert
    check cmp d.img again.img
}

# DZFS_TEST_BASIC names a folder of real interpreters (*.bin) and listings (*.bas).
test_the_real_interpreter_agrees() {
    [[ -d ${DZFS_TEST_BASIC:-} ]] || skip "DZFS_TEST_BASIC is not set"
    local basic listing
    for basic in "$DZFS_TEST_BASIC"/*.bin; do
        for listing in "$DZFS_TEST_BASIC"/*.bas; do
            dzfs mkfs -qf -s 1M d.img
            dzfs put d.img "$basic" --as msbasic
            dzfs put d.img "$listing" --as ours --convert
            (echo msbasic && cat "$listing" && printf '\nSAVE"typed\nNEW\nLOAD"ours\n65000 END\n65000\nSAVE"edited\nLINES 9999\nLIST\n') |
                dzfs boot d.img --timeout 120 >log
            same "$(lines ours)" "$(lines typed)"
            same "$(lines ours)" "$(lines edited)"
            check diff <(dzfs cat d.img ours --convert) <(sed '1,/^LIST$/d; /^[0-9 ]*[0-9]/!d' log)
        done
    done
}

run_tests "$@"
