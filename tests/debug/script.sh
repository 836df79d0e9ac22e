#!/bin/bash
# dzfs boot --script.
source "$(dirname "$0")/../harness/machine.sh"

test_a_program_is_loaded_run_and_checked() {
    printf ' org 5000h\n ld a,(6000h)\n add a,a\n ld (6001h),a\n ld hl,(40CFh)\n jp (hl)\n' >p.asm
    pasmo p.asm 'my prog.bin'
    cat >s <<'END'
# Doubles a byte.
load $5000 "my prog.bin"
poke 0x6000 21 ff

type run 5000
check 6000h 21 42
dump 6000 2
dump 5fff 3 out.bin
END
    expect 0 boot --script s
    has "$OUT" '6000: 21 42'
    same "$(od -An -tx1 out.bin)" ' 00 21 42'
}

test_scripts_work_as_people_save_them() {
    printf '\xEF\xBB\xBFtype poke 5000,41  \r\n\r\n  expect OK\r\ncheck 5000 41' >s
    expect 0 boot --script s
    tail -c +4 s | iconv -f UTF-8 -t UTF-16 >wide
    expect 0 boot --script wide
    expect 0 boot --script - <s
}

test_escapes_and_quotes() {
    printf '%s\n' 'keys "pokx\be\x20"' 'keys 5000,7E\r' 'expect "OK\n"' 'expect "DSK0> "' 'check 5000 7E' >s
    expect 0 boot --script s
}

test_each_expectation_moves_on() {
    printf 'type peek 0\nexpect F3\nexpect F3\n' >s
    expect 1 boot --script s
    has "$ERR" 's:3: expect F3: not seen: the guest is waiting for a key'
    has "$ERR" '| DSK0> peek 0'
}

test_a_failed_check_names_the_byte() {
    printf 'poke 5000 01 02\ncheck 5000 01 03\n' >s
    expect 1 boot --script s
    has "$ERR" 's:2: check 5000 01 03: 5001 holds 02, not 03'
}

test_a_step_times_out_in_machine_time() {
    program busy <<<$' ld hl,5000h\nloop: inc (hl)\n jr loop'
    printf 'type busy\nlimit 2\nexpect done\n' >s
    expect 124 boot d.img --script s
    has "$ERR" 's:3: expect done: timed out'
}

test_wait_passes_machine_time_and_reset_restarts() {
    program busy <<<$' ld hl,0\n ld (4192h),hl\n jr $'
    printf 'type busy\nwait 3\ndump 4192 1 jiffies\nreset\ntype peek 4420\nexpect C3\n' >s
    expect 0 boot d.img --script s
    (($(od -An -tu1 jiffies) > 160 && $(od -An -tu1 jiffies) <= 180))
}

test_press_does_not_wait() {
    program deaf <<<$' ld hl,5000h\nloop: inc (hl)\n jr loop'
    printf 'type deaf\nwait 1\npress abc\nwait 0.1\ncheck 4064 03\nreset\n' >s
    expect 0 boot d.img --script s
}

test_files_that_cannot_be_used() {
    bytes 100 1 >file
    local -A cases=(
        ['load 5000 absent']='absent: No such file' ['load FFF0 file']='runs past FFFF'
        ['load 5000 .']='Is a directory' ['dump 0 1 no/where']='no/where: No such file'
        ['dump 0 9 /dev/full']='No space left'
    )
    local line
    for line in "${!cases[@]}"; do
        expect 1 boot --script - <<<"$line"
        has "$ERR" "${cases[$line]}"
    done
    expect 1 boot --script absent
    has "$ERR" 'absent: No such file'
}

test_output_never_replaces_an_image_the_rom_or_the_script() {
    dzfs mkfs d.wav -s 1M
    ln -s d.wav link.png
    printf '\x76\x01' >rom.bin
    local -A cases=(['dump 0 1 ./d.wav']='is one of the disks' ['dump 0 1 rom.bin']='is the ROM'
        ['dump 0 1 s']='is the script' ['screenshot link.png']='is one of the disks')
    local line run=(boot d.wav --rom rom.bin --machine mark3) before
    before=$(cksum d.wav rom.bin)
    for line in "${!cases[@]}"; do
        echo "$line" >s
        expect 1 "${run[@]}" --script s --snapshot
        has "$ERR" "${cases[$line]}"
    done
    for line in --wav=d.wav --screenshot=link.png; do
        expect 1 "${run[@]}" "$line"
        has "$ERR" 'is one of the disks'
    done
    expect 1 dzfs view d.wav picture -o link.png
    has "$ERR" 'link.png: is the image'
    same "$(cksum d.wav rom.bin)" "$before"
}

test_a_later_crash_is_not_blamed_on_a_met_expectation() {
    program doomed <<<$' ld a,"@"\n rst 8\n jr $'
    printf 'type doomed\nexpect @\n' >s
    expect 1 boot d.img --script s
    has "$ERR" 'dzfs: the guest hung'
    has "$ERR" '| @'
}

test_typefile_types_each_line() {
    printf '\xEF\xBB\xBFpoke 5000,41\r\n\r\npoke 5001,42' >lines
    expect 0 boot --script - <<<$'typefile lines\ncheck 5000 41 42'
    same "$(grep -c 'DSK0>' "$OUT")" 4
    expect 1 boot --script - <<<'typefile absent'
    has "$ERR" 'absent: No such file'
}

test_quit_ends_a_guest_that_runs_for_ever() {
    program busy <<<$' ld a,"@"\n rst 8\n ld hl,5000h\nloop: inc (hl)\n jr loop'
    expect 0 boot d.img --script - <<<$'type busy\nexpect @\nquit\ntype cat'
    expect 0 boot d.img --script - <<<$'limit 2\ntype busy\nquit'
    has "$OUT" '@'
    program wild <<<' jp 9000h'
    expect 1 boot d.img --script - <<<$'type wild\nquit'
}

test_intel_hex_loads_where_it_says() {
    printf ':02500000414229\r\n:01500300446B\r\n:00000001FF\r\n' >bad.hex
    sed s/4229/422B/\;s/446B/4468/ bad.hex >p.hex
    expect 0 boot --script - <<<$'poke 5002 7E\nload p.hex\ncheck 5000 41 42 7E 44\nload 5000 p.hex'
    expect 1 boot --script - <<<'load 6000 p.hex'
    has "$ERR" 'loads at 5000'
    expect 1 boot --script - <<<'load bad.hex'
    has "$ERR" 'bad.hex: line 1: '
    bytes 10 1 >p.bin
    expect 1 boot --script - <<<'load p.bin'
    has "$ERR" 'give an address'
}

test_dump_never_replaces_another_disk() {
    dzfs mkfs other.img -s 1M
    cp other.img before
    expect 1 boot --script - <<<'dump 0 16 other.img'
    expect 1 boot --debug <<<'dump 0 16 other.img'
    check cmp other.img before
}

test_a_mistake_stops_the_script_before_it_starts() {
    local -A cases=(
        ['tpye cat']='unknown command' ['expect']='expected some text' ['keys a\q']='unknown escape'
        ['expect \x00']='no NUL' ['wait -1']='seconds' ['limit']='seconds' ['load 5000']='file name'
        ['poke 10000 0']='hex address' ['poke 0 100']='hex bytes' ['check FFFF 1 2']='past FFFF'
        ['dump 0 0']='count of bytes' ['dump 1 65536']='past FFFF' ['joystick 3']='1 or 2'
        ['joystick 1 jump']='any of up' ['reset now']='nothing after'
        ['step 0']='count of instructions' ['watch FFFF 2']='past FFFF' ['break 1 2']='more on the line'
        ['setreg Q 1']='expected a register' ['checkreg A 100']='only a byte' ['typefile']='file name'
    )
    local line
    for line in "${!cases[@]}"; do
        printf 'type cat\n%s\n' "$line" >s
        expect 2 boot --script s
        has "$ERR" 's:2: '
        has "$ERR" "${cases[$line]}"
        check test ! -s "$OUT"
    done
}

run_tests "$@"
