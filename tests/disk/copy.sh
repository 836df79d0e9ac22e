#!/bin/bash
# cp and diff, between two disks.
source "$(dirname "$0")/lib.sh"

test_cp_keeps_everything_about_a_file() {
    disk plain
    program code
    touch -d '2003-04-05 06:07:08' code
    dzfs put d.img code --attr RH --type 12 --load 5000
    touch -d '2010-01-01 01:01:02' code
    dzfs put d.img code -f --attr RH --type 12 --load 5000
    dzfs mkfs -q -s 1M to.img.gz
    expect 0 dzfs cp d.img to.img.gz
    same "$(dzfs ls -a --json to.img.gz)" "$(dzfs ls -a --json d.img)"
    check cmp <(dzfs cat to.img.gz plain code) <(cat plain code)

    dzfs put to.img.gz plain --as code -f
    dzfs rm to.img.gz plain
    expect 1 dzfs cp d.img to.img.gz
    has "$ERR" 'code: a file of that name is already on the disk; use -f'
    same "$(dzfs ls -a to.img.gz)" code
    expect 0 dzfs cp -f d.img to.img.gz 'c*'
    same "$(dzfs ls -a --json to.img.gz | tr -d '\n')" "$(dzfs ls -a --json d.img code)"
}

test_cp_is_all_or_nothing() {
    disk a b
    dzfs mkfs -q -s 66048 one.img
    cp one.img before
    expect 1 dzfs cp d.img one.img
    has "$ERR" 'has room for 1 more, not 2'
    expect 1 dzfs cp d.img one.img a absent
    has "$ERR" 'd.img: absent: no such file'
    expect 1 dzfs cp d.img absent.img
    check test ! -e absent.img
    check cmp one.img before
}

test_cp_and_diff_between_partitions() {
    random a 700
    dzfs mkfs -q d.img --partitions 2 -s 33M
    dzfs put d.img a
    cp d.img before.img
    change cp d.img d.img --to-partition 2
    check cmp a <(dzfs cat d.img a --partition 2)
    expect 1 dzfs diff before.img d.img
    same "$(<"$OUT")" 'partition 2: added    a'
    expect 0 dzfs diff before.img d.img --partition 1
}

test_diff_shows_each_kind_of_difference() {
    need jq
    export SOURCE_DATE_EPOCH=1700000000
    disk gone edited marked same
    cp d.img old.img
    dzfs mkfs -q -s 2M other.img
    dzfs cp d.img other.img same marked
    dzfs cp d.img other.img gone edited
    expect 0 dzfs diff d.img other.img
    same "$(<"$OUT")" ''
    same "$(dzfs diff d.img other.img --json)" '{"differences":[],"same":true}'

    poke edited 0 y
    dzfs put d.img edited -f
    dzfs put d.img same --as new --attr H
    dzfs rm d.img gone
    dzfs attr d.img marked --set R --type BIN --load 5000
    dzfs label d.img NEW
    expect 1 dzfs diff old.img d.img
    check diff - "$OUT" <<'END'
label    "DZFS" -> "NEW"
removed  gone
changed  edited: contents from offset 0
changed  marked: type USR -> BIN, attributes - -> R, load 4420 -> 5000
added    new
END
    expect 1 dzfs diff old.img d.img --json
    same "$(jq -c '[.same, (.differences[2:][] | [.change, .name, .fields, .old.type, .new.type])]' "$OUT")" \
        '[false,["changed","edited",["contents"],"USR","USR"],["changed","marked",["type","attributes","load"],"USR","BIN"],["added","new",null,null,"USR"]]'
    expect 2 dzfs diff d.img same
    has "$ERR" 'same: '
    expect 2 dzfs diff d.img absent
    expect 2 sh -c 'dzfs diff old.img d.img >/dev/full'
}

test_the_recipe_for_git_diff() {
    need git
    export GIT_CONFIG_GLOBAL=/dev/null
    git init -q .
    # shellcheck disable=SC2016 # Markdown's fences
    sed -n '/^## Disks in git/,$p' "$SOURCE/docs/files.md" | sed -n '/^```sh$/,/^```$/{/```/!p}' | sh -e
    echo '10 PRINT "old"' >'a*.bas'
    printf 'ab\0' >-x
    dzfs mkfs -q -s 1M d.img
    dzfs put d.img --convert -- 'a*.bas' -x
    git add d.img
    echo '10 PRINT "new"' >'a*.bas'
    printf 'ac\0' >-x
    dzfs put d.img --convert -f -- 'a*.bas' -x
    expect 0 git diff d.img
    has "$OUT" '-10 PRINT "old"'
    has "$OUT" '+10 PRINT "new"'
    has "$OUT" '+000000 61 63 00'
}

run_tests "$@"
