#!/bin/bash
# Crashes that look like clean exits, the reports of crashes, and the guards of --check.
source "$(dirname "$0")/common.sh"

# start STATUS NAME [OPTION...]: loads a program and runs it, in the way that every model has.
start() {
    expect "$1" boot d.img "${MODEL[@]}" -c "load $2" -c 'run 4420' "${@:3}"
}

a_crash_shows_where_control_left_the_program() {
    bare_program copy <<<$' ld bc,1234h\n jp 9000h'
    start 1 copy
    has "$ERR" 'jumped into the copy of the ROM'
    has "$ERR" 'PC=9000'
    has "$ERR" 'BC=1234'
    same "$(tail -n 1 "$ERR")" "    4428  C3 00 90     jp \$9000"

    bare_program restart <<<$' ld bc,2345h\n rst 0'
    start 1 restart
    has "$ERR" 'Control left the program at 4428'
    has "$ERR" 'BC=2345'
    lacks "$ERR" 'ldir'

    bare_program endless <<<' ld de,3456h'
    start 1 endless
    has "$ERR" "4425  11 56 34     ld de,\$3456"
    has "$ERR" 'DE=3456'
    lacks "$ERR" 'ldir'
}
with_each_model a_crash_shows_where_control_left_the_program

the_guards_find_each_fault() {
    bare_program wild <<<' jp 6000h'
    start 1 wild --check
    has "$ERR" 'never loaded or written'
    has "$ERR" 'PC=6000'

    bare_program endless <<<' ld a,1'
    start 1 endless --check
    has "$ERR" 'never loaded or written'
    has "$ERR" 'PC=4427'

    bare_program rude <<<$' ld hl,1000h\n ld b,128\nnext: ld a,(hl)\n ld (hl),a\n inc hl\n djnz next\n jp '"$PROMPT"
    start 0 rude --check
    has "$ERR" "the instruction at 442B writes to 1000, in the system's code"
    same "$(grep -c warning "$ERR")" 1

    # It ends before the stack, or an interrupt's share of it, can do harm.
    bare_program deep <<<$' ld b,17\nmore: push bc\n djnz more\n ld hl,34\n add hl,sp\n ld sp,hl\n jp '"$PROMPT"
    start 0 deep --check
    has "$ERR" "the instruction at 4427 overruns dzOS's 32-byte stack"
    same "$(grep -c warning "$ERR")" 1
}
with_each_model the_guards_find_each_fault

sound_programs_get_no_report() {
    bare_program sound <<END
 ld b,16            ; all of the stack that it was given
more: push bc
 djnz more
 ld hl,32
 add hl,sp
 ld sp,hl
 ld (saved),sp      ; a deep stack of its own
 ld sp,7000h
 ld b,200
deeper: push bc
 djnz deeper
 ld hl,moved        ; code that it moves over the ROM's copy
 ld de,9000h
 ld bc,4
 ldir
 call 9000h
 ld sp,(saved)
 jp $PROMPT
moved: ld a,'@'
 rst 8
 ret
saved: dw 0
END
    start 0 sound --check -c cat -c 'run 4420'
    same "$(grep -c @ "$OUT")" 2
    same "$(<"$ERR")" ''
}
with_each_model sound_programs_get_no_report

a_frame_handler_is_a_documented_hook() {
    program music <<'END'
 ld hl,frame
 ld (80h),hl
 ld a,1
 ld (4184h),a
 call 3E86h
poll: ld a,(count)
 cp 3
 jr c,poll
 xor a
 ld (4184h),a
 jp exit
frame: ld hl,count
 inc (hl)
 jp 3E26h
count: db 0
END
    expect 0 boot d.img --check -c music
    same "$(<"$ERR")" ''
}
with_each_rom a_frame_handler_is_a_documented_hook

a_restart_is_a_crash_unless_it_was_asked_for() {
    program asks <<<' jp 3E20h'
    expect 0 boot d.img --check -c asks
    same "$(<"$ERR")" ''
    # Nothing is assembled here, so real dzOS would slide on into the same restart.
    program slides <<<' jp 3DE0h'
    expect 1 boot d.img -c slides
    has "$ERR" "jp \$3DE0"
    expect 1 boot -c 'run 9000'
    has "$ERR" 'jumped into the copy of the ROM'
}
with_each_rom a_restart_is_a_crash_unless_it_was_asked_for

the_system_is_blamed_only_for_what_a_program_asks_of_it() {
    program filler <<<$' ld hl,3F06h\n ld bc,1\n ld a,(hl)\n call 3F5Eh\n jp exit'
    expect 0 boot d.img --check -c filler
    has "$ERR" 'the instruction at 4430 writes to 3F06'
}
with_each_rom the_system_is_blamed_only_for_what_a_program_asks_of_it

test_padding_counts_as_unloaded_over_an_earlier_program() {
    program long <<<$' jp exit\n ds 100\n jp exit'
    program short <<<' ld a,1'
    expect 1 boot d.img --check -c long -c short
    has "$ERR" 'PC=442B'
}

test_a_program_on_the_stack_of_dzos_is_guarded_too() {
    program moved <<<$' ld sp,401Fh\n ld b,18\nmore: push bc\n djnz more\n jp exit'
    expect 0 boot d.img --check -c moved
    has "$ERR" '[stack-overrun]'
    same "$(grep -c warning "$ERR")" 1
}

the_routines_that_a_program_calls_share_its_stack() {
    program near <<<$' ld b,15\nmore: push bc\n djnz more\n call 3E2Fh\n ld hl,30\n add hl,sp\n ld sp,hl\n jp exit'
    expect 0 boot d.img --check -c near
    has "$ERR" "the instruction at 442E overruns dzOS's 32-byte stack"
}
with_each_rom the_routines_that_a_program_calls_share_its_stack

test_ending_with_ret_is_a_warning() {
    program back <<<$' call inner\ninner: ret'
    expect 0 boot d.img --check -c back
    has "$ERR" 'the instruction at 442C ends the program with a RET'
    same "$(grep -c warning "$ERR")" 1
}

test_what_a_script_stores_counts_as_loaded() {
    follow 0 --check <<<$'poke 5000 C3 E3 26\ntype run 5000'
    follow 1 --check <<<$'poke 5000 00\ntype run 5000'
    has "$ERR" 'PC=5001'
}

test_the_chips_warn_through_the_guards() {
    program probe <<<$' in a,(0F0h)\n in a,(0F0h)\n jp exit'
    expect 0 boot d.img --check -c probe
    has "$ERR" 'the instruction at 442B reads port F0'
    expect 0 boot d.img -c probe
    same "$(<"$ERR")" ''
}

test_a_hang_in_the_rom_shows_the_call_that_led_there() {
    program deaf <<<$' ld de,4567h\n call 3E2Ch'
    expect 1 boot d.img -c deaf
    has "$ERR" 'hung'
    has "$ERR" 'Control left the program at 442C'
    has "$ERR" '; F_BIOS_SERIAL_CONIN_B'
    has "$ERR" 'DE=4567'
}

test_a_trail_survives_keys_the_clock_and_disk_writes() {
    program saver <<'END'
 rst 10h
 ld hl,4420h
 ld bc,100
 ld ix,name
 call 3FC7h
 ld bc,5678h
 jp 0
name: db "saved", 0
END
    expect 1 boot d.img -c saver -c ''
    has "$ERR" "ld bc,\$5678"
    expect 0 dzfs cat d.img saved
}

test_a_crash_during_a_timed_wait_fails_that_step() {
    program copy <<<' call 0A000h'
    follow 1 <<<$'type copy\nwait 5\ntype cat'
    has "$ERR" 'script:2: wait 5: the guest crashed'
}

test_check_is_refused_where_it_could_find_nothing() {
    printf '\x76\x01' >rom.bin
    expect 2 boot --rom rom.bin --machine rcbus --check
    has "$ERR" 'rcbus does not run'
}

run_tests "$@"
