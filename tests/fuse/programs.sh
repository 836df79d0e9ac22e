#!/bin/bash
# Everyday programs on a real mount.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

# A name that leaves room for a temporary file's affixes, and one that leaves none.
NAMES=(a.txt fourteen-c.txt)

# check_save FUNCTION: it must turn "old" into "new" in $1, and change nothing else.
check_save() {
    need getfattr setfattr
    export HOME=$PWD
    new_mount
    local name
    for name in "${NAMES[@]}"; do
        echo old >"mnt/$name"
        setfattr -n user.dzfs.type -v BAS "mnt/$name"
        setfattr -n user.dzfs.attributes -v HSE "mnt/$name"
        setfattr -n user.dzfs.load -v 5000 "mnt/$name"
    done
    stop
    serve
    for name in "${NAMES[@]}"; do
        "$1" "mnt/$name"
        same "$(<"mnt/$name")" new
        same "$(properties "mnt/$name")" BAS/HSE/0x5000
    done
    same "$(listed)" "${NAMES[*]}"
    finish
    same "$(stored)" "${NAMES[*]}"
    serve
    for name in "${NAMES[@]}"; do
        same "$(<"mnt/$name") $(properties "mnt/$name")" "new BAS/HSE/0x5000"
    done
    stop
}

# run_vim FILE SETTINGS COMMAND...: with a swap file and a backup, as at a terminal.
run_vim() {
    local file=$1 settings=$2
    shift 2
    vim -u NONE -i NONE -N -es -c "set backupskip= swapfile updatecount=200 writebackup $settings" \
        -c "edit $file" "${@/#/+}"
}

save_with_sed() { sed -i s/old/new/ "$1"; }
save_with_perl() { perl -i -pe s/old/new/ "$1"; }
save_with_vim() { run_vim "$1" backupcopy=auto s/old/new/ write quit; }
save_with_vim_copying() { run_vim "$1" backupcopy=yes s/old/new/ write quit; }
save_with_gio() { echo new | gio save "$1"; }
save_with_shell() { echo new >"$1"; }
save_with_mv() { echo new >mnt/x.tmp && mv mnt/x.tmp "$1"; }
save_with_rsync() { echo new >new && rsync -I new "$1"; }

save_with_patch() {
    printf '@@ -1 +1 @@\n-old\n+new\n' >change
    patch "$1" change
}

save_with_nano() {
    # Cut the line, type another, save and exit, once nano has the terminal.
    { await test -e "mnt/.${1#mnt/}.swp" && await grep -q Exit screen && printf '\013new\017\r\030'; } |
        TERM=xterm script -qefc "nano --ignorercfiles --locking $1" screen >/dev/null
    rm screen
}

test_sed_saves() { check_save save_with_sed; }
test_perl_saves() { need perl; check_save save_with_perl; }
test_vim_saves() { need vim; check_save save_with_vim; }
test_vim_saves_in_place() { need vim; check_save save_with_vim_copying; }
test_nano_saves() { need nano script; check_save save_with_nano; }
test_gio_saves() { need gio; check_save save_with_gio; }
test_patch_saves() { need patch; check_save save_with_patch; }
test_the_shell_saves() { check_save save_with_shell; }
test_a_script_saves_by_renaming() { check_save save_with_mv; }
test_rsync_updates() { need rsync; check_save save_with_rsync; }

test_patch_works_under_any_name_but_cp_cannot_pass_for_it() {
    need patch
    new_mount
    cp "$(command -v patch)" gpatch
    cp "$(command -v cp)" patch
    echo 0 | tee mnt/fourteen-chars mnt/results >/dev/null
    refused "File name too long" ./patch mnt/results mnt/results.old2023
    local round
    for round in {1..20}; do
        printf '@@ -1 +1 @@\n-%d\n+%d\n' $((round - 1)) "$round" | ./gpatch -s mnt/fourteen-chars
    done
    printf -- '--- /dev/null\n+++ fourteen-c.new\n@@ -0,0 +1 @@\n+made\n' | ./gpatch -s -d mnt
    finish
    same "$(stored)" "fourteen-c.new fourteen-chars results"
    same "$(dzfs cat disk.img fourteen-chars fourteen-c.new | xargs)" "20 made"
}

test_patch_keeps_its_rejects() {
    need patch
    new_mount
    echo other >mnt/prog.bas
    printf '@@ -1 +1 @@\n-old\n+new\n' >change
    expect 1 patch mnt/prog.bas change
    has mnt/prog.bas.rej +new
    finish
    same "$(stored)" "prog.bas prog.bas.orig prog.bas.rej"
}

test_vim_has_room_to_swap_the_largest_file() {
    need vim
    new_mount
    seq 6700 >mnt/a.bas
    run_vim mnt/a.bas "" '%s/1/x/' preserve '!stat -c \%s mnt/.a.bas.swp >size' write quit
    (($(<size) > 32768)) || fail "the swap file had only $(<size) bytes"
    seq 6700 | sed s/1/x/ | cmp - mnt/a.bas
    same "$(listed)" a.bas
    finish
}

test_sed_keeps_a_backup_or_refuses() {
    need getfattr setfattr
    new_mount
    echo old | tee mnt/a mnt/fourteen-chars >/dev/null
    setfattr -n user.dzfs.load -v 6000 mnt/a
    sed -i.bak s/old/new/ mnt/a
    same "$(<mnt/a) $(<mnt/a.bak) $(properties mnt/a)" "new old USR//0x6000"
    expect 4 sed -i.bak s/old/new/ mnt/fourteen-chars
    has "$ERR" "File name too long"
    same "$(<mnt/fourteen-chars)" old
    same "$(listed)" "a a.bak fourteen-chars"
    finish
}

copy_with_cp() { cp -p src/* mnt; }
copy_with_cp_archive() { cp -a src/. mnt; }
copy_with_install() { install -p src/* mnt; }
copy_with_tar() { tar -c -C src --owner=1234 --group=1234 . | tar -x -C mnt; }
copy_with_rsync() { rsync -a src/ mnt; }
copy_with_mv() { cp -a src moved && mv moved/* mnt && rmdir moved; }

# check_copy FUNCTION ATTRIBUTES: twice over, it must bring contents and times, and leave a program
# fit to run. A text file gets ATTRIBUTES.
check_copy() {
    need getfattr
    mkdir src
    seq 3000 >src/fourteen-c.txt
    program src/p 5000
    program src/fourteen-c.bin 6000
    touch -d '2021-03-04 05:06:07' src/*
    new_mount
    "$1"
    "$1"
    finish
    serve
    diff -r src mnt
    same "$(stat -c %y mnt/* | uniq)" "2021-03-04 05:06:06.000000000 +0000"
    same "$(properties mnt/p) $(properties mnt/fourteen-c.bin)" "EXE/E/0x5000 EXE/E/0x6000"
    same "$(properties mnt/fourteen-c.txt)" "TXT/$2/0x4420"
    stop
}

test_cp_preserves() { check_copy copy_with_cp ""; }
test_cp_archives() { check_copy copy_with_cp_archive ""; }
test_install_copies() { check_copy copy_with_install E; }
test_tar_extracts() { check_copy copy_with_tar ""; }
test_rsync_archives() { need rsync; check_copy copy_with_rsync ""; }
test_mv_moves_in() { check_copy copy_with_mv ""; }

test_a_second_rsync_copies_nothing() {
    need rsync
    mkdir src
    echo text | tee src/fourteen-chars src/a >/dev/null
    touch -d '2021-03-04 05:06:07.9' src/*
    new_mount
    expect 0 rsync -rti --modify-window=1 src/ mnt
    has "$OUT" ">f+++++++++ fourteen-chars"
    expect 0 rsync -rti --modify-window=1 src/ mnt
    same "$(<"$OUT")" ""
    stop
    serve
    expect 0 rsync -rtiO --modify-window=1 src/ mnt
    same "$(<"$OUT")" ""
    same "$(listed)" "a fourteen-chars"
    finish
}

lists() {
    [[ $(listed) == "$1" ]]
}

test_rsync_reports_what_does_not_fit() {
    need rsync
    new_mount
    echo text >fifteen-chars-x
    expect 23 rsync fifteen-chars-x mnt
    has "$ERR" "File name too long"
    echo old >mnt/fourteen-chars
    head -c 32769 /dev/zero >fourteen-chars
    expect 11 rsync fourteen-chars mnt
    has "$ERR" "File too large"
    await lists fourteen-chars
    same "$(<mnt/fourteen-chars)" old
    # rsync's other half may still be in the folder.
    await fusermount3 -uq mnt
    wait "$DAEMON"
}

test_a_copy_carries_properties_between_disks() {
    need getfattr setfattr
    new_mount
    echo text >mnt/a
    setfattr -n user.dzfs.type -v FN6 mnt/a
    setfattr -n user.dzfs.attributes -v RH mnt/a
    cp -a mnt/a mnt/b
    same "$(properties mnt/b)" FN6/RH/0x4420
    finish
}

test_df_tells_the_truth() {
    new_mount
    touch mnt/a mnt/b mnt/c
    rm mnt/b
    same "$(df -B1 --output=size,used,avail mnt | tail -1 | xargs)" \
        "$((1008 * 32768)) $((2 * 32768)) $((1006 * 32768))"
    same "$(df --output=itotal,iused,iavail,fstype mnt | tail -1 | xargs)" "1008 2 1006 fuse.dzfs"
    same "$(du -s -B1 mnt | cut -f1)" $((2 * 32768))
    same "$(getconf NAME_MAX mnt)" 14
    finish
}

test_many_processes_at_once() {
    new_mount
    local worker workers=()
    for worker in 1 2 3 4; do
        for round in {1..25}; do
            echo "$worker $round" >>mnt/log
            seq "$round" >"mnt/$worker.tmp"
            mv "mnt/$worker.tmp" mnt/shared
            [[ $(head -1 mnt/shared) == 1 ]]
        done &
        workers+=($!)
    done
    for worker in "${workers[@]}"; do
        wait "$worker"
    done
    finish
    same "$(stored)" "log shared"
    same "$(dzfs cat disk.img log | sort -u | wc -l)" 100
    dzfs cat disk.img shared | cmp - <(seq 25)
}

run_tests "$@"
