#!/bin/bash
# Temporary names, backups and times: what the mount guesses about programs, and what that risks.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

HELD=(.settings.local1 calendar.bin.part calendar.bin.tmp calendar.bin.new calendar.bin.crdownload
    .calendar.bin.un~ .goutputstream-ABC123)

test_a_held_file_is_on_the_disk_once_it_is_closed() {
    new_mount
    local name
    for name in "${HELD[@]}"; do
        echo "$name" >"mnt/$name"
    done
    same "$(listed)" "$(printf '%s\n' "${HELD[@]}" | sort | xargs)"
    kill_daemon
    expect 0 dzfs fsck disk.img
    same "$(dzfs cat disk.img unsaved-{1..7} | xargs)" "${HELD[*]}"
}

test_fsync_stores_a_held_file_that_is_open_or_empty() {
    dzfs mkfs disk.img >/dev/null
    serve_traced
    write_slowly mnt/.settings.local1 text
    touch mnt/.settings.local2
    sync mnt/.settings.local1 mnt/.settings.local2
    check is_synced
    same "$(stored) $(dzfs cat disk.img unsaved-1)" "unsaved-1 unsaved-2 text"
    exec 3>&-
    wait $!
    rm mnt/.settings.*
    finish
}

test_flush_leaves_nothing_for_the_unmount() {
    dzfs mkfs disk.img >/dev/null
    serve_traced -o flush
    echo text >mnt/.settings.local1
    check is_synced
    cp disk.img before
    fusermount3 -u mnt
    wait "$DAEMON"
    check cmp disk.img before
    has daemon.log "kept .settings.local1 as unsaved-1"
}

test_a_rename_takes_over_the_stand_in() {
    need getfattr
    new_mount
    local name
    for name in "${HELD[@]}"; do
        program "mnt/$name" 5000
        mv "mnt/$name" mnt/calendar.bin
        same "$(stored) $(properties mnt/calendar.bin)" "calendar.bin EXE/E/0x5000"
    done
    finish
}

test_vim_keeps_an_undo_file() {
    need vim
    new_mount
    echo old >mnt/fourteen-c.txt
    local edit=(vim -u NONE -i NONE -N -es -c 'set undofile nowritebackup' -c 'edit mnt/fourteen-c.txt')
    "${edit[@]}" +s/old/new/ +write +quit
    same "$(listed) $(<mnt/fourteen-c.txt)" ".fourteen-c.txt.un~ fourteen-c.txt new"
    "${edit[@]}" +undo +write +quit
    same "$(<mnt/fourteen-c.txt)" old
    rm mnt/.*.un~
    finish
}

test_a_name_that_no_file_could_have_is_too_long() {
    new_mount
    refused "File name too long" stat mnt/fifteen-chars-x
    refused "File name too long" stat mnt/fourteen-chars~
    refused "No such file" stat mnt/fourteen-chars
    refused "No such file" stat mnt/calendar.bin.part
    finish
}

test_a_redirection_is_stored_only_when_it_ends() {
    new_mount
    echo old >mnt/f
    echo part >p
    { cat p && same "$(dzfs cat disk.img f)" old && cat p; } >mnt/f
    same "$(dzfs cat disk.img f | xargs)" "part part"

    exec 3>mnt/f
    cat p >&3
    kill -TERM "$DAEMON"
    wait "$DAEMON"
    exec 3>&-
    has daemon.log "kept the old f"
    same "$(dzfs cat disk.img f | xargs)" "part part"
}

test_a_file_of_the_same_name_elsewhere_holds_nothing_up() {
    new_mount
    echo old >mnt/f
    # The child keeps the file from being released, which would store it anyway.
    mkfifo feed
    exec 4>mnt/f 5>f
    cat feed &
    exec 3>feed
    echo new >&4
    exec 4>&-
    same "$(dzfs cat disk.img f)" new
    exec 3>&- 5>&-
    wait $!
    finish
}

test_times_are_exact_while_mounted() {
    new_mount
    echo 1 >mnt/a
    touch -r mnt/a before
    echo 2 >mnt/a
    check test mnt/a -nt before
    touch -d '2021-03-04 05:06:07.123456789' mnt/a
    local changed
    changed=$(stat -c %.9Z mnt/a)
    same "$(stat -c %y mnt/a)" "2021-03-04 05:06:07.123456789 +0000"
    dzfs put disk.img before
    same "$(stat -c '%y %.9Z' mnt/a)" "2021-03-04 05:06:07.123456789 +0000 $changed"
    chmod +x mnt/a
    check test "$(stat -c %.9Z mnt/a)" != "$changed"
    finish
}

test_git_and_make_see_quick_edits() {
    need git make
    new_mount
    local git=(git --git-dir=repository --work-tree=mnt) round
    git init -q --bare repository
    printf 'copy: mnt/a\n\tcp mnt/a copy\n' >Makefile
    for round in 1 2 3; do
        echo "$round" >mnt/a
        "${git[@]}" add a
        same "$("${git[@]}" show :a)" "$round"
        make -s
        same "$(<copy)" "$round"
    done
    finish
}

# old_file NAME: with properties that no guess would give.
old_file() {
    echo old >"mnt/$1"
    setfattr -n user.dzfs.attributes -v HS "mnt/$1"
    setfattr -n user.dzfs.load -v 5000 "mnt/$1"
}

test_only_a_backup_passes_properties_on() {
    need getfattr setfattr perl
    new_mount
    local backup wanted
    while read -r backup wanted; do
        old_file log
        perl -e 'rename("mnt/log", "mnt/$ARGV[0]") && open(my $log, ">", "mnt/log") or die' "$backup"
        same "$backup $(properties mnt/log)" "$backup $wanted"
    done <<'END'
log~ USR/HS/0x5000
log.bak USR/HS/0x5000
logo USR//0x4420
log.bas USR//0x4420
END
    old_file log
    sed -i.any s/old/new/ mnt/log
    same "$(properties mnt/log)" USR/HS/0x5000
    finish
}

test_shortened_backups_count_and_keep_the_creation_time() {
    need getfattr setfattr patch
    dzfs mkfs disk.img >/dev/null
    echo old >fourteen-chars
    SOURCE_DATE_EPOCH=1600000000 dzfs put disk.img fourteen-chars --load 5000
    serve
    printf '@@ -1 +1 @@\n-old\n+new\n' | patch -sb mnt/fourteen-chars
    cp -b fourteen-chars mnt
    same "$(cat mnt/fourteen-*~ | sort | xargs) $(properties mnt/fourteen-chars)" "new old USR//0x5000"
    finish
    expect 0 dzfs ls --json disk.img fourteen-chars
    tr -d ' ' <"$OUT" >entry
    has entry '"created":"2020-09-13'
}

test_a_save_may_span_threads() {
    need getfattr setfattr perl
    perl -Mthreads -e 1 2>/dev/null || skip "this perl has no threads"
    new_mount
    old_file f
    perl -Mthreads -e 'threads->create(sub { rename("mnt/f", "mnt/f~") })->join or die;
        threads->create(sub { open(my $f, ">", "mnt/f") })->join or die'
    same "$(properties mnt/f)" USR/HS/0x5000
    finish
}

test_a_draft_is_the_same_whoever_made_it() {
    need getfattr setfattr
    new_mount
    local name
    for name in here earlier put; do
        old_file "$name"
    done
    echo new | tee put.new >mnt/earlier.new
    stop
    serve
    echo new >mnt/here.new
    chmod 644 mnt/here.new
    setfattr -n user.dzfs.load -v 4420 mnt/here.new
    dzfs put disk.img put.new
    for name in here earlier put; do
        mv "mnt/$name.new" "mnt/$name"
        same "$name $(<"mnt/$name") $(properties "mnt/$name")" "$name new USR/HS/0x5000"
    done
    finish
}

test_noeditors_turns_every_guess_off() {
    need getfattr setfattr
    dzfs mkfs disk.img >/dev/null
    serve -o noeditors
    local name
    for name in "${HELD[@]}" .fourteen-chars.swp; do
        refused "File name too long" touch "mnt/$name"
    done
    old_file a
    echo new >mnt/a.tmp
    mv mnt/a.tmp mnt/a
    old_file b
    sed -i.bak s/old/new/ mnt/b
    same "$(properties mnt/a) $(properties mnt/b)" "USR//0x4420 USR//0x4420"
    { echo early && env true && same "$(dzfs cat disk.img a)" early; } >mnt/a
    finish
}

test_rsync_may_remove_extended_attributes() {
    need rsync getfattr setfattr
    mkdir src
    echo text >src/fourteen-c.txt
    program src/p 5000
    new_mount
    rsync -aX src/ mnt
    expect 0 rsync -aiX --filter='-x user.dzfs.*' src/ mnt
    same "$(<"$OUT")" ""
    same "$(properties mnt/p) $(properties mnt/fourteen-c.txt)" "EXE/E/0x5000 TXT//0x4420"
    chmod -w mnt/p
    same "$(properties mnt/p)" EXE/RE/0x5000
    chmod +w mnt/p
    chmod -x mnt/p
    same "$(properties mnt/p)" EXE//0x5000

    old_file a.bas
    setfattr -n user.dzfs.type -v SC1 mnt/a.bas
    for name in type attributes load; do
        setfattr -x "user.dzfs.$name" mnt/a.bas
    done
    same "$(properties mnt/a.bas)" BAS//0x4420
    finish
}

run_tests "$@"
