#!/bin/bash
# The debugger's steps, in scripts and from a pipe.
source "$(dirname "$0")/common.sh"

# Adds 3 + 2 + 1 into `total`, and prints the result.
sum_program() {
    named_program sum <<'END'
 ld b,3
 xor a
loop: call addb
after: djnz loop
store: ld (total),a
 add a,'0'
 rst 8
done: jp exit
addb: add a,b
 ret
total: db 0FFh
END
}

breaking_stepping_and_watching() {
    bare_program p <<<$' ld a,5\n call 4430h\n jp '"$PROMPT"$'\n ds 3\n inc a\n ld (6000h),a\n ret'
    follow 0 "${MODEL[@]}" <<'END'
break 4425
watch 5FFF 2
type load p
type run 4420
checkreg PC 4425
step
checkreg A 5
step 2
checkreg PC 4431
continue
checkreg PC 4434
check 6000 06
back 3
checkreg PC 4427
delete
next
checkreg PC 442A
checkreg A 6
continue
type cat
END
    has "$ERR" 'Breakpoint at 4425'
    has "$ERR" 'Watchpoint: 4431 wrote 06 to 6000, which held 00'
}
with_each_model breaking_stepping_and_watching

test_the_other_boards_are_debugged_from_reset() {
    printf ' ld a,1\n inc a\n ld b,a\n halt\n' >rom.asm
    pasmo rom.asm rom.bin
    for machine in rcbus mark1-sd mark3; do
        follow 0 --rom rom.bin --machine $machine --debug <<'END'
checkreg PC 0
break 3
continue
checkreg A 2
step
checkreg B 2
back 2
checkreg A 1
list 0
END
        has "$OUT" '0002  3C           inc a'
    done
}

# there_and_back ROM: the same registers, at the same time, are shown twice.
there_and_back() {
    need_rom "$1"
    follow 0 --rom "$ROM" <<<$'break 0\nreset\ncheckreg PC 0\ndelete\nstep 50000\nregs\nback 40000\nstep 40000\nregs'
    same "$(grep -c '^PC=' "$OUT") $(grep -A1 '^PC=' "$OUT" | sort -u | grep -vc -- '^--')" '2 2'
}

test_romwbw_is_debugged_through_its_paging() {
    there_and_back RCZ80_std.rom
}

test_the_z80_project_is_debugged_too() {
    there_and_back bios.bin
}

test_a_stopped_guest_stays_stopped() {
    sum_program
    follow 0 --symbols sum.sym <<<$'break loop\ntype sum\nwait\nregs\nwait 2\nwait\nregs'
    same "$(grep 'T=' "$OUT" | uniq -c | awk '{ print $1 }')" 2
    follow 1 --symbols sum.sym <<<$'break loop\ntype sum\ntype cat'
    has "$ERR" 'script:3: type cat: input is left: the guest is stopped'
    follow 1 --symbols sum.sym <<<$'break loop\ntype sum\nexpect \\n6'
    has "$ERR" 'not seen: the guest is stopped'
}

test_a_breakpoint_stops_each_pass_once() {
    sum_program
    follow 0 --symbols sum.sym <<'END'
break after
break
type sum
checkreg A 3
continue
checkreg A 5
continue
checkreg A 6
continue
expect \n6
END
    same "$(grep -c 'Breakpoint at 442F <after>' "$ERR")" 3
    has "$OUT" 'break 442F <after>'
}

test_a_block_move_is_one_stop_and_one_next() {
    named_program move <<<$' ld hl,0\n ld de,5000h\n ld bc,4000h\ncopy: ldir\ndone: jp exit'
    follow 0 --symbols move.sym <<<$'break copy\ntype move\nstep\ncheckreg BC 3FFF\nnext\ncheckreg PC done\ncheckreg BC 0'
    same "$(grep -c Breakpoint "$ERR")" 1
}

test_next_passes_over_recursion_and_waits_for_a_key() {
    named_program deep <<'END'
 ld b,5
 call down
ask: rst 10h
asked: jp exit
down: dec b
 ret z
again: call down
up: ret
END
    follow 0 --symbols deep.sym <<'END'
break again
type deep
checkreg B 4
delete again
next
checkreg PC up
step
checkreg PC ask
next
keys x
checkreg PC asked
checkreg A 78
END
}

# 60,000 of these instructions take four frames, so the frame interrupt comes in between.
test_stepping_passes_over_interrupts_unless_asked() {
    named_program count <<<$' ld hl,0\nloop: inc hl\n jp loop'
    follow 0 --symbols count.sym <<<$'break loop\ntype count\ndelete\nstep 60000\ncheckreg HL 7530\nback 50000\ncheckreg HL 1388'
    named_program sleep <<<$'rest: halt\nwoken: nop\n jp exit'
    follow 0 --symbols sleep.sym <<<$'break rest\ntype sleep\nstep 2\ncheckreg PC woken+1'
    follow 0 --symbols sleep.sym <<<$'break rest\ntype sleep\nstepi 2\ncheckreg PC 66'
}

test_a_waiting_loop_is_stepped_pass_by_pass() {
    named_program spin <<<$'loop: ld a,(5000h)\n or a\nlast: jr z,loop'
    follow 0 --symbols spin.sym <<<$'break loop\ntype spin\ndelete\nregs\nstep 30\nregs\nback 30\nregs'
    local times
    mapfile -t times < <(sed -n 's/.* T=//p' "$OUT")
    same "$((times[1] - times[0])) ${times[2]}" "290 ${times[0]}"
}

test_going_back_repeats_no_output() {
    sum_program
    follow 0 --symbols sum.sym <<'END'
break done
type sum
check total 06
break store
back 100
delete done
continue
checkreg PC store
check total FF
continue
END
    same "$(grep -c 6 <(sed -n '/DSK1> sum/,$p' "$OUT" | grep -v 4420))" 1
    lacks "$OUT" 66
}

test_changing_the_past_changes_the_result() {
    sum_program
    follow 0 --symbols sum.sym <<'END'
break store
type sum
step
check total 06
back
setreg A 9
step
check total 09
back 2
checkreg A 6
step
checkreg A 9
delete
continue
expect \n9
END
}

test_back_reaches_across_keys_and_says_where_it_ends() {
    named_program keys <<<$'first: rst 10h\n ld b,a\n rst 10h\nlast: jp exit'
    follow 0 --symbols keys.sym <<<$'break last\ntype keys\nkeys ab\nback 999999999\ncheckreg PC 0\ncontinue\ncheckreg B 61\ncheckreg A 62'
    has "$ERR" 'since the history starts here'
    follow 1 --debug <<<'back'
    has "$ERR" 'no further back'
}

test_every_register_can_be_set_and_checked() {
    local name value=4096
    for name in AF BC DE HL IX IY SP PC "AF'" "BC'" "DE'" "HL'"; do
        printf 'setreg %s %X\n' "$name" $((value += 257))
    done >steps
    printf '%s\n' 'setreg ixl EE' 'setreg i 3F' 'setreg r 85' regs "checkreg h' 1C" 'checkreg B 13' >>steps
    follow 1 --debug <steps
    has "$OUT" 'PC=1808 AF=1101 BC=1202 DE=1303 HL=1404 IX=15EE IY=1606 SP=1707 I=3F'
    has "$OUT" "AF'=1909 BC'=1A0A DE'=1B0B HL'=1C0C R=85 flags -------C"
    has "$ERR" 'script:18: checkreg B 13: B holds 12, not 13'
}

test_deleting() {
    follow 0 <<<$'watch 5000 4\nwatch 5004\nbreak 5002\nbreak 6000\ndelete 5002\nbreak'
    same "$(grep -E '^(break|watch)' "$OUT")" $'watch 5004 1\nbreak 6000'
    follow 1 <<<'delete 5000'
    has "$ERR" 'no breakpoint or watchpoint at 5000'
}

test_a_halted_guest_cannot_be_stepped() {
    follow 1 <<<$'type halt\nstep'
    has "$ERR" 'the guest is halted'
}

# Stops in the shell, in the keyboard's and the disk's interrupts, and while the guest waits.
stopping_changes_nothing() {
    sum_program
    local ending=$'type sum\ndump 0 65536 memory\nregs' plain
    follow 0 <<<$'type load sum\n'"$ending"
    plain=$(cat "$OUT" memory | cksum)
    {
        printf '%s\n' 'keys "load sum"' 'watch 4020 1024' 'break 66' 'keys \r'
        for _ in {1..150}; do
            printf '%s\n' continue 'step 3' next stepi
        done
        printf '%s\n' 'back 500' 'step 20' delete continue "$ending"
    } >steps
    follow 0 <steps
    check test "$(grep -c Watchpoint "$ERR")" -gt 100
    same "$(cat "$OUT" memory | cksum)" "$plain"
    follow 0 --check <<<$'type load sum\n'"$ending"
    same "$(cat "$OUT" memory | cksum)" "$plain"
}
with_each_rom stopping_changes_nothing

test_commands_may_come_from_a_pipe() {
    sum_program
    printf '%s\r\n' regs 'b store' c '# the -c line is typed now' 'checkreg A 6' c 'expect \n6' >commands
    expect 0 boot d.img --debug --symbols sum.sym -c sum <commands
    has "$OUT" 'PC=0000'
    has "$ERR" 'Breakpoint at 4431 <store>'
    expect 1 boot --debug <<<$'checkreg PC 1\nhelp'
    has "$ERR" 'dzfs: checkreg PC 1: PC holds 0000, not 0001'
    has "$OUT" 'step backwards'
    expect 2 boot --debug <<<'frobnicate'
    has "$ERR" 'unknown command'
}

test_a_crash_can_be_examined_where_it_happened() {
    program doomed <<<$' ld bc,1234h\n rst 0'
    expect 1 boot d.img --debug <<<$'continue\ntype doomed\nwait\nback\nregs'
    has "$OUT" 'PC=442C'
    has "$OUT" 'BC=1234'
}

test_the_guide_s_program_is_debugged_under_run() {
    awk '/^```/ && seen { exit } seen; /^```asm/ { seen = 1 }' "$SOURCE/docs/debugging.md" >sum.asm
    pasmo -I "$SOURCE/emu/rom" sum.asm sum sum.sym
    expect 0 dzfs run sum --debug --symbols sum.sym <<<$'checkreg PC 4420\nwatch total\nc\nback 4\nregs\ndelete\nc'
    has "$ERR" 'Watchpoint: 442D <store> wrote 06 to 443B <total>, which held 00'
    has "$OUT" 'PC=4439 AF=0500 BC=0100'
    expect 0 dzfs run sum --symbols sum.sym --script - <<<$'break 4420\nbreak store\ncontinue\ncheckreg A 6'
    expect 1 dzfs run sum --debug <<<$'continue\ncheckreg PC 4420'
}

test_a_silent_pipe_times_out() {
    mkfifo commands
    exec 3<>commands
    expect 124 dzfs boot --debug --timeout 0.2 <commands
}

run_tests "$@"
