#!/bin/bash
# When a guest counts as waiting for a key: a small program of each shape that real ones have.
source "$(dirname "$0")/../harness/machine.sh"

# say TEXT: code that prints it.
say() {
    local i
    for ((i = 0; i < ${#1}; i++)); do
        printf ' ld a,"%s"\n rst 8\n' "${1:i:1}"
    done
}

# Any key aborts this. Each round is 20,000 tight polls, or a fifth of a second.
countdown() {
    program "$1" <<END
 ld b,$2
round: ld de,20000
poll: rst 18h
 jr nz,abort
 dec de
 ld a,d
 or e
 jr nz,poll
 djnz round
$(say DONE)
 jp exit
abort: rst 10h
$(say ABORTED)
 jp exit
END
}

work_that_any_key_would_abort_finishes() {
    countdown short 1
    countdown long 40
    expect 0 boot d.img -c short
    has "$OUT" DONE
    same "$(<"$ERR")" ''
    expect 0 boot d.img -c short -c long -c 'peek 4420'
    same "$(grep -c DONE "$OUT")" 2
    check grep -qx C3 "$OUT"
}
with_each_rom work_that_any_key_would_abort_finishes

# As BASIC's FOR does, it throws away every key but Ctrl-C. It takes 45 seconds, and prints dots.
test_work_that_ignores_keys_finishes_however_long_it_takes() {
    program job <<'END'
 ld c,20
dot: ld de,5000
work: djnz $
 rst 18h
 call nz,10h
 cp 3
 jp z,exit
 dec de
 ld a,d
 or e
 jr nz,work
 ld a,'.'
 rst 8
 dec c
 jr nz,dot
 jp exit
END
    expect 0 boot d.img -c job -c 'peek 4420'
    has "$OUT" ....................
    check grep -qx C3 "$OUT"
}

test_a_pause_timed_by_interrupts_finishes() {
    program pause <<END
 ld hl,4192h
 ld a,(hl)
 add a,120
 ld c,a
poll: rst 18h
 jp nz,exit
 ld a,(hl)
 cp c
 jr nz,poll
$(say DONE)
 jp exit
END
    expect 0 boot d.img -c pause -c cat
    has "$OUT" DONE
}

test_a_pause_timed_by_the_clock_finishes() {
    program pause <<END
 ld b,2
second: in a,(50h)
 ld c,a
poll: rst 18h
 jp nz,exit
 in a,(50h)
 cp c
 jr z,poll
 djnz second
$(say DONE)
 jp exit
END
    expect 0 boot d.img --clock "$CLOCK" --clock-runs -c pause -c cat
    has "$OUT" DONE
    expect 0 boot d.img -c pause -c cat
    has "$OUT" DONE
}

test_silent_work_before_a_waiting_loop_gets_no_key() {
    program both <<'END'
 ld de,60000
work: rst 18h
 jp nz,exit
 dec de
 ld a,d
 or e
 jr nz,work
poll: inc bc
 rst 18h
 jr z,poll
 rst 10h
 xor 20h
 rst 8
 jp exit
END
    expect 0 boot d.img < <(printf 'both\nq')
    has "$OUT" Q
}

# waits_like CODE: a guest that runs CODE between polls reads keys up to a full stop, and shows them.
waits_like() {
    program guest <<END
 ld hl,5000h
again: push hl
 push bc
$1
 pop bc
 pop hl
 inc bc
 rst 18h
 jr z,again
 rst 10h
 ld (hl),a
 inc hl
 cp '.'
 jr nz,again
 ld (hl),0
 ld hl,5000h
 call 3F1Fh
 jp exit
END
    expect 0 boot d.img --patience "${2:-30}" < <(printf 'guest\nevery key.peek 4420\n')
    has "$OUT" 'every key.'
    check grep -qx C3 "$OUT"
}

test_a_loop_that_counts_in_memory_gets_keys() {
    waits_like $' ld hl,(6000h)\n inc hl\n ld (6000h),hl\n ld b,100\n djnz $'
}

test_a_loop_that_blinks_now_and_then_gets_keys() {
    waits_like $' ld a,b\n and 0Fh\n or c\n jr nz,same\n ld a,"_"\n rst 8\n ld a,8\n rst 8\nsame:' 2
}

test_a_loop_that_never_stops_drawing_gets_keys() {
    waits_like $' ld a,c\n and 3\n add a,"0"\n rst 8\n ld a,13\n rst 8' 2
}

test_a_loop_that_reads_the_clock_gets_keys() {
    waits_like ' call 3E74h' 2
}

test_a_loop_that_polls_once_a_second_gets_keys() {
    waits_like $' ld b,55\nframe: push bc\n call 3EB0h\n pop bc\n djnz frame' 5
}

test_a_waiting_loop_need_not_show_its_keys() {
    program keep <<<$'poll: inc bc\n rst 18h\n jr z,poll\n rst 10h\n ld (5000h),a\n jr poll'
    printf 'type keep\nkeys A\ncheck 5000 41\n' >s
    expect 0 boot d.img --script s
    has "$ERR" 'note: the guest was taken to be waiting for a key'
    has "$ERR" 'raise --patience'
}

# A forecast for each of these keys would take far longer than the time-out.
test_a_loop_is_remembered() {
    program copy <<<$'poll: inc bc\n rst 18h\n jr z,poll\n rst 10h\n rst 8\n cp "."\n jr nz,poll\n jp exit'
    expect 0 boot d.img < <(echo copy && seq 1000 2000 && echo .)
    has "$OUT" "$(seq 1000 2000 | tr -d '\n')."
}

test_patience_overrides_the_rule() {
    countdown job 20
    expect 0 boot d.img --patience 0 -c job -c ''
    has "$OUT" ABORTED
    expect 0 boot d.img --patience 1 -c job -c ''
    has "$OUT" ABORTED
    expect 0 boot d.img --patience 10 -c job -c ''
    has "$OUT" DONE
    expect 2 boot --patience long
    has "$ERR" '--patience takes a number of seconds'
}

test_keys_left_over_are_reported_with_the_way_out() {
    program lines <<<$'again: ld a,10\n rst 8\n rst 18h\n jr z,again\n rst 10h\n jp exit'
    printf 'limit 1\ntype lines\nkeys x\n' >s
    expect 124 boot d.img --script s
    has "$ERR" 'some keys were not delivered'
    has "$ERR" '--patience 0'
    expect 0 boot d.img --script s --patience 0

    expect 124 dzfs boot d.img --timeout 1 < <(printf 'lines\nx')
    has "$ERR" 'some keys were not delivered'
    expect 124 dzfs boot d.img --timeout 1 < <(printf 'lines\r\n')
    lacks "$ERR" 'not delivered'
}

# The copy that looks ahead reaches the write first, and the run ends before the guest does.
test_looking_ahead_writes_nothing() {
    program saver <<'END'
 ld b,40
round: ld de,20000
poll: rst 18h
 dec de
 ld a,d
 or e
 jr nz,poll
 djnz round
 irp code,0B3h,1,100,0
 ld a,code
 call send
 endm
 ld bc,2
fill: ld a,55h
 call send
 djnz fill
 dec c
 jr nz,fill
 jp exit
send: push af
ready: in a,(82h)
 and 4
 jr z,ready
 pop af
 out (83h),a
 ret
END
    cp d.img before
    printf 'limit 3\ntype saver\n' >s
    expect 124 boot d.img --script s --trace disk
    lacks "$ERR" 'disk: write'
    check cmp d.img before
    expect 0 boot d.img -c saver
    expect 1 cmp d.img before
}

test_a_command_may_hold_several_lines() {
    expect 0 boot -c $'poke 5000,41\npeek 5000\r\npeek 5000\n' -c ''
    same "$(grep -cx 41 "$OUT")" 2
    same "$(grep -c 'DSK0>' "$OUT")" 5
}

test_a_time_out_with_a_slow_reader() {
    program flood <<<$'again: ld a,"x"\n rst 8\n jr again'
    mkfifo out
    exec 3<>out
    local status=0
    dzfs boot d.img -c flood --timeout 1 >out 2>errors || status=$?
    same $status 124
    has errors 'timed out'
    lacks errors 'cannot write'
}

run_tests "$@"
