#!/bin/bash
# dzfs boot with no one at the keyboard: input, crashes, time and traces.
source "$(dirname "$0")/../harness/machine.sh"

runs_a_program_by_name() {
    program hello <<<$' ld a,"h"\n rst 8\n ld a,"i"\n rst 8\n ld a,"!"\n rst 8\n jp exit'
    expect 0 boot d.img -c cat -c hello
    has "$OUT" 'hello           EXE'
    has "$OUT" 'hi!'
    lacks "$OUT" $'\r'
    lacks "$OUT" $'\033'
}
with_each_rom runs_a_program_by_name

test_piped_lines_may_end_any_way() {
    expect 0 boot < <(printf '\xEF\xBB\xBFpoke 5000,41\r\npeek 5000\npoke 5000,42\rpeek 5000\n')
    same "$(grep -x '4.' "$OUT" | tr -d '\n')" 4142
    same "$(grep -c 'DSK0>' "$OUT")" 5
}

test_no_input_gives_the_banner_and_exits() {
    expect 0 boot
    has "$OUT" 'DSK0> '
}

test_a_pipe_sees_the_prompt_before_it_must_answer() {
    mkfifo keys
    boot <keys >seen &
    exec 3>keys
    for _ in {1..1000}; do
        grep -q 'DSK0>' seen && break
        sleep 0.05
    done
    has seen 'DSK0>'
    echo halt >&3
    exec 3>&-
    wait $!
    has seen 'halted'
}

# dribble TEXT: a byte at a time, as a slow program might write it.
dribble() {
    local i
    for ((i = 0; i < ${#1}; i++)); do
        printf '%s' "${1:i:1}"
        sleep 0.03
    done
}

test_a_piped_run_does_not_depend_on_when_the_bytes_arrive() {
    program n <<<$'poll: inc bc\n rst 18h\n jr z,poll\n ld (5000h),bc\n rst 10h\n jp exit'
    local keys=$'\xEF\xBB\xBFn\r\nxpeek 5000\npeek 5001\nhalt\ncat\n'
    printf '%s' "$keys" >keys
    expect 1 boot d.img --clock "$CLOCK" <keys
    has "$ERR" 'input is left: the guest halted'
    mv "$OUT" at_once
    expect 1 boot d.img --clock "$CLOCK" < <(dribble "$keys")
    cmp "$OUT" at_once
}

test_input_that_cannot_be_typed() {
    expect 1 boot < <(echo cat | iconv -t UTF-16)
    has "$ERR" "cannot read standard input: it is UTF-16; convert it with 'iconv"
    expect 1 boot <.
    has "$ERR" 'cannot read standard input: Is a directory'
}

input_waits_out_a_silent_computation() {
    expect 0 boot -c 'crc16 0000,3FFF' -c 'poke 5000,5A' -c 'peek 5000' --clock "$CLOCK" "$(empty_disk)"
    grep -qx 5A "$OUT"
}
with_each_rom input_waits_out_a_silent_computation

empty_disk() {
    dzfs mkfs e.img -s 1M >/dev/null
    echo e.img
}

# Each of these guests reads two keys in its own way, and prints them with their case flipped.
guests_get_keys_however_they_wait() {
    local echo=$' xor 20h\n rst 8\n dec e\n jr nz,again\n jp exit'
    local name wait
    local -A waits=(
        [blocking]=$' rst 10h'
        [seeding]=$'poll: inc bc\n rst 18h\n jr z,poll\n rst 10h'
        [halting]=$'poll: halt\n rst 18h\n jr z,poll\n rst 10h'
        [framed]=$'poll: call 3EB0h\n inc d\n rst 18h\n jr z,poll\n rst 10h'
        [port]=$' di\npoll: in a,(80h)\n rra\n jr nc,poll\n in a,(81h)\n ei'
    )
    for name in "${!waits[@]}"; do
        wait=${waits[$name]}
        program "$name" <<<$' ld e,2\nagain:\n'"$wait"$'\n'"$echo"
        expect 0 boot d.img < <(printf '%s\nqzpeek 4420\n' "$name")
        has "$OUT" QZ
        grep -qx C3 "$OUT"
    done
}
with_each_rom guests_get_keys_however_they_wait

a_check_for_break_does_not_eat_input() {
    program basic <<'END'
 ld de,20000
work: ld b,100
 djnz $
 rst 18h
 call nz,10h
 dec de
 ld a,d
 or e
 jr nz,work
 jp exit
END
    expect 0 boot d.img -c basic -c 'peek 4420'
    grep -qx C3 "$OUT"
}
with_each_rom a_check_for_break_does_not_eat_input

a_wild_jump_is_reported_with_its_trail() {
    program wild <<<$' ld bc,1234h\n jp 0FFC0h'
    expect 1 boot d.img -c wild -c cat
    has "$ERR" 'the guest crashed'
    has "$ERR" 'BC=1234'
    has "$ERR" "4429  01 34 12     ld bc,\$1234"
    has "$ERR" 'nop   (64 times)'
}
with_each_rom a_wild_jump_is_reported_with_its_trail

test_circling_through_empty_memory_is_a_crash() {
    program lost <<<$' ld a,0C9h\n ld (0F000h),a\nagain: inc bc\n call 0D000h\n jr again'
    expect 1 boot d.img -c lost
    has "$ERR" 'the guest crashed: it is running through empty memory'
    has "$ERR" "call \$D000"
    program padded <<<$' ld bc,3000\nagain: ds 1000\n dec bc\n ld a,b\n or c\n jp nz,again\n jp exit'
    expect 0 boot d.img -c padded
}

a_program_may_switch_the_rom_off_again() {
    program pager <<<$' ld a,1\n out (38h),a\n jp exit'
    expect 0 boot d.img -c pager
    program restart <<<' jp 0'
    expect 1 boot d.img -c restart
    has "$ERR" "it ran into the ROM's start-up code"
}
with_each_rom a_program_may_switch_the_rom_off_again

test_a_hang_is_told_from_a_long_wait() {
    program spin <<<' jr $'
    expect 1 boot d.img -c spin
    has "$ERR" 'hung in a loop'
    has "$ERR" "jr \$4429"
    program pause <<<$' ld de,60*45\nnext: call 3EB0h\n dec de\n ld a,d\n or e\n jr nz,next\n jp exit'
    expect 0 boot d.img -c pause
}

# With the NMI off, it clears all memory up to its own LDIR.
test_wiping_memory_is_a_crash() {
    program wipe <<<$' di\n ld a,80h\n out (11h),a\n inc a\n out (11h),a\n ld hl,done\n ld de,done+1\n ld bc,0\n ldir\ndone: nop'
    expect 1 boot d.img -c wipe
    has "$ERR" 'ran off the end of memory'
}

test_a_busy_guest_times_out() {
    program busy <<<$' ld hl,5000h\nloop: inc (hl)\n jr loop'
    expect 124 dzfs boot d.img -c busy --timeout 0.5
    has "$ERR" 'timed out'
}

test_an_idle_pipe_times_out() {
    mkfifo keys
    exec 3<>keys
    expect 124 dzfs boot --timeout 0.3 <keys
    has "$ERR" 'timed out'
}

test_halting_with_input_left_fails() {
    expect 0 boot -c halt
    expect 1 boot -c halt -c cat
    has "$ERR" 'input is left: the guest halted'
}

test_the_clock_is_held_or_runs() {
    printf 'wait 61\ntype time\n' >s
    expect 0 boot --clock "$CLOCK" --script s
    has "$OUT" 'Now: 19:23:42'
    expect 0 boot --clock "${CLOCK}Z" --clock-runs --script s
    has "$OUT" 'Now: 19:24:43'
    TZ=UTC-14 expect 0 boot -c date
    has "$OUT" "$(TZ=UTC-14 date +%d/%m/%Y)"
}

test_a_run_repeats_exactly() {
    program count <<<$'poll: inc bc\n rst 18h\n jr z,poll\n ld (5000h),bc\n ld a,r\n ld (5002h),a\n rst 10h\n jp exit'
    printf 'type count\nkeys x\ndump 0 65536 ram\n' >s
    expect 0 boot d.img --clock "$CLOCK" --script s
    mv ram first
    expect 0 boot d.img --clock "$CLOCK" --script s --trace ports
    cmp ram first
}

test_traces() {
    program tiny <<<' jp exit'
    expect 0 boot d.img -c tiny --trace disk
    has "$ERR" 'disk: read unit 1 sector 65'
    lacks "$ERR" 'port:'
    expect 0 boot --trace ports,cpu
    has "$ERR" 'port: out 38 01'
    grep -qE '^cpu: 0000  F3 +di +AF=FFFF .* T=0$' "$ERR"
}

test_a_guest_cannot_send_control_codes() {
    program rude <<<$' ld hl,text\n call 3F1Fh\n jp exit\ntext: db "<",1Bh,"]0;x",7,1Bh,"[6n",9Bh,0Eh,">",0'
    expect 0 boot d.img -c rude
    has "$OUT" '<0;x\x9B>'
}

test_a_full_stdout_fails() {
    local status=0
    boot -c help >/dev/full 2>errors || status=$?
    same $status 1
    has errors 'cannot write to standard output'
}

test_usage_errors() {
    local -A cases=(
        ['--clock 2023-02-30']='--clock takes' ['--clock 1999-01-01']='--clock takes'
        ['--clock-runs']='needs --clock' ['--timeout soon']='--timeout takes'
        ['--trace disk,all']='--trace takes' ['--machine mark4']="unknown machine 'mark4'"
        ['--write-protect']='needs --floppy' ['--interactive']='needs a terminal'
        ['--partition 4']='from 1 to 3' ['--serial-b port d.img']='name none here'
        ['--snap']='unknown option --snap' ['--rom']='--rom needs a value'
    )
    local words
    dzfs mkfs d.img -s 1M
    for words in "${!cases[@]}"; do
        # shellcheck disable=SC2086 # several words
        expect 2 dzfs boot $words
        has "$ERR" "${cases[$words]}"
    done
}

run_tests "$@"
