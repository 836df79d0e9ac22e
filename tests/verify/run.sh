#!/bin/bash
# dzfs verify --run: how each program ends, and what the guards find, on every model.
source "$(dirname "$0")/../harness/machine.sh"

# outcomes: each file's name, verdict and outcome, from the JSON in $OUT.
outcomes() {
    jq -r '[.files[] | "\(.name):\(.ok):\(.run)"] | join(" ")' "$OUT"
}

warnings() {
    jq -r '[.warnings[] | "\(.name):\(.code)"] | join(" ")' "$OUT"
}

endings() {
    program quick <<<' jr exit'
    program asks <<<$' rst 10h\n jr exit'
    program polls <<<$'poll: rst 18h\n jr z,poll\n jr exit'
    program busy <<<$'loop: inc hl\n jr loop'
    program stops <<<$' ld a,80h\n out (11h),a\n inc a\n out (11h),a\n di\n halt' # with no frame interrupt
    # Its prompt is the shell's, but the key is its own.
    program mimic <<'END'
 ld hl,prompt
next: ld a,(hl)
 inc hl
 rst 8
 cp ' '
 jr nz,next
 rst 10h
 jr start
prompt: db 13,10,"DSK1> "
END
    echo 'not a program' | dzfs put d.img - --as notes
    expect 0 dzfs verify d.img --run-time 1 --strict --json
    same "$(outcomes)" 'quick:true:returned asks:true:wants-key polls:true:wants-key busy:true:still-running stops:true:halted mimic:true:wants-key notes:true:null'
}
with_each_rom endings

crashes() {
    program wild <<<' jp 9000h'
    program open <<<' ld a,7'
    program restarts <<<' jp 0'
    program fine <<<' jr exit'
    expect 0 dzfs verify d.img
    expect 1 dzfs verify d.img --run --json
    same "$(outcomes)" 'wild:false:crashed open:false:crashed restarts:false:crashed fine:true:returned'
    # Each report ends in the program, not in the ROM.
    same "$(jq -r '.files[0].crash' "$OUT" | grep -ci '4429.*jp .*9000')" 1
    same "$(jq -r '.files[1].crash' "$OUT" | grep -ci '4429.*ld *a,')" 1
}
with_each_rom crashes

guards() {
    program deep <<<$' rept 24\n push hl\n endm\n rept 24\n pop hl\n endm\n rst 10h\n jp exit'
    program scribbles <<<$' ld hl,1000h\n ld b,128\nnext: ld a,(hl)\n ld (hl),a\n inc hl\n djnz next\n jr exit'
    program careful <<<$' ld (old),sp\n ld sp,0F000h\n rept 24\n push hl\n endm\n ld sp,(old)\n jp exit\nold: dw 0'
    dzfs verify d.img --run --json >"$OUT" || true # on real dzOS the overrun may also crash
    same "$(warnings)" 'deep:stack-overrun scribbles:system-write'
    dzfs rm d.img deep
    expect 0 dzfs verify d.img --run
    has "$OUT" 'warning: scribbles: the instruction at 442F writes to 1000'
    expect 1 dzfs verify d.img --run --strict
}
with_each_rom guards

test_a_ret_that_only_the_built_in_rom_survives() {
    program leaves <<<' ret'
    expect 1 dzfs verify d.img --run --strict --json
    same "$(outcomes), $(warnings)" 'leaves:true:returned, leaves:ret-to-shell'
}

test_the_report_says_how_each_program_ended() {
    program quick <<<' jr exit'
    program busy <<<$'loop: inc hl\n jr loop'
    program wild <<<' jp 9000h'
    expect 1 dzfs verify d.img --run-time 2
    has "$OUT" 'ok    quick: runs, and returns to the shell'
    has "$OUT" 'ok    busy: is still running after 2 seconds of machine time'
    has "$OUT" 'FAIL  wild: when it is run, the guest crashed'
    has "$OUT" 'PC=9000'
    has "$OUT" 'FAILED: 2 of 3 files good, 3 programs run (built-in ROM, mark3)'
    expect 1 script -qec 'dzfs verify d.img --run-time 1 -j1' /dev/null
    has "$OUT" 'Running program 3 of 3'
    expect 2 dzfs verify d.img --run-time 0
}

test_the_time_limit_starts_with_the_program() {
    # About 1.4 seconds of work, after 3 seconds of loading.
    program late <<'END'
 ld d,6
outer: ld bc,0
inner: dec bc
 ld a,b
 or c
 jr nz,inner
 dec d
 jr nz,outer
 jp 9000h+4000h
 ds 32000
END
    expect 0 dzfs verify d.img --run-time 1 --json
    same "$(outcomes)" late:true:still-running
    expect 1 dzfs verify d.img --run-time 2 --json
    same "$(outcomes)" late:false:crashed
}

# Each program changes the table's first sector through the disk controller, and then asks for it.
test_programs_change_neither_the_image_nor_each_other() {
    program wipes <<'END'
 ld a,0B3h
 call send
 ld a,1
 call send
 ld a,1
 call send
 ld de,513
zero: xor a
 call send
 dec de
 ld a,d
 or e
 jr nz,zero
 jp exit
send: out (83h),a
 ld b,60
 djnz $
 ret
END
    program after <<<' jr exit'
    cp d.img before
    expect 0 dzfs verify d.img --run --json -j1
    same "$(outcomes)" 'wipes:true:returned after:true:returned'
    check cmp d.img before
    cp "$OUT" one-thread
    expect 0 dzfs verify d.img --run --json -j2
    check cmp one-thread "$OUT"
}

# Programs for the Mark I and II leave through the shell's own loop, which differs between them.
older_model() {
    local machine=$1 loop=$2 name
    shift 2
    for name in quick 9lives time; do
        program "$name" <<<" jp $loop"
    done
    program asks <<<$' rst 10h\n'" jp $loop"
    program wild <<<' jp 0D000h'
    expect 1 dzfs verify d.img --run --write --json --machine "$machine" "$@"
    same "$(outcomes)" 'quick:true:returned 9lives:true:returned time:true:returned asks:true:wants-key wild:false:crashed'
    same "$(jq -c '[.writes[].ok] | all' "$OUT")" "${WRITES:-true}"
}

test_mark1_builtin() { older_model mark1 278Dh; }
test_mark2_builtin() { older_model mark2 26E2h; }

test_mark1_real() {
    need_rom dzOS.2022.09.06.4.bin
    older_model mark1 278Dh --rom "$ROM"
}

# This release names a saved file wrongly if its name is typed while the command runs.
test_mark2_real() {
    need_rom dzOS.2023.01.20.17.31.bin
    WRITES=false older_model mark2 26E2h --rom "$ROM"
}

names_that_the_shell_would_not_run() {
    program time <<<' jp 9000h'
    program 9lives <<<' jr exit'
    expect 1 dzfs verify d.img --run --json
    same "$(outcomes), $(warnings)" 'time:false:crashed 9lives:true:returned, time:command-name'
}
with_each_rom names_that_the_shell_would_not_run

what_a_program_leaves_behind() {
    program deaf <<<$' di\n jr exit'
    program moved <<<$' ld a,i\n inc a\n di\n ld i,a\n ei\n jr exit'
    program hooked <<<$' ld hl,frame\n ld (80h),hl\n ld a,1\n ld (4184h),a\n jr exit\nframe: jp 3E26h'
    program tidy <<<$' di\n ld hl,5000h\n ld (80h),hl\n ei\n jr exit'
    expect 1 dzfs verify d.img --run --strict --json
    same "$(warnings)" 'deaf:interrupts-left moved:interrupts-left hooked:frame-hook-left'
}
with_each_rom what_a_program_leaves_behind

test_a_program_that_breaks_the_disk_driver_fails() {
    # Channel B stops receiving, so the next command waits for the disk for ever.
    program breaks <<<$' ld a,3\n out (82h),a\n xor a\n out (82h),a\n jr exit'
    expect 1 dzfs verify d.img --run
    has "$OUT" 'FAIL  breaks: it leaves the system broken'
}

test_a_mode_routine_that_damages_real_dzos_is_noticed() {
    need_rom "$MARK3"
    program harms <<<$' ld bc,0F010h\n call 3E95h\n jr exit'
    program careful <<<$' ld bc,0\n call 3E95h\n jr exit'
    expect 1 dzfs verify d.img --run --rom "$ROM" --json
    same "$(outcomes)" 'harms:false:returned careful:true:returned'
}

test_a_name_that_an_early_model_takes_for_an_address() {
    program 2048 <<<' jr exit'
    expect 1 dzfs verify d.img --strict --json --machine mark2
    same "$(warnings)" 2048:number-name
    expect 0 dzfs verify d.img --strict
}

run_tests "$@"
