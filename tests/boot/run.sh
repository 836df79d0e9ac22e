#!/bin/bash
# dzfs run, and booting a folder.
source "$(dirname "$0")/../harness/machine.sh"

# assemble NAME: writes NAME.bin and NAME.ihx from stdin, behind a header. It ends at `exit`.
assemble() {
    {
        printf ' include "dzos.inc"\n org 4420h\n jp start\n dw 4420h\n'
        printf 'exit: ld hl,(CLI_prompt_addr)\n jp (hl)\nstart:\n'
        cat
    } >source.asm
    pasmo -I "$SOURCE/emu/rom" source.asm "$1.bin"
    pasmo -I "$SOURCE/emu/rom" --hex source.asm "$1.ihx"
}

run() {
    dzfs run --timeout 120 "$@"
}

# It prints its two words with no newline, and returns 7.
words() {
    assemble "$1" <<'END'
 ld hl,CLI_buffer_parm1_val
 call F_KRN_SERIAL_WRSTR
 ld hl,CLI_buffer_parm2_val
 call F_KRN_SERIAL_WRSTR
 ld a,7
 jp exit
END
}

# It echoes keys up to a full stop.
echoes() {
    assemble echo <<'END'
 rst 10h
 cp '.'
 jp z,exit
 rst 8
 jr start
END
}

# It saves its own first three bytes as "score".
saves() {
    assemble saves <<'END'
 ld sp,6000h
 ld hl,4420h
 ld bc,3
 ld ix,name
 call F_KRN_DZFS_CREATE_NEW_FILE
 ld sp,401Fh
 jp exit
name: db "score",0
END
}

only_the_programs_output() {
    words hello
    expect 0 run hello.bin Ada Byron
    check cmp "$OUT" <(printf AdaByron)
    same "$(<"$ERR")" ''
    expect 7 run hello.ihx --status -- -x
    check cmp "$OUT" <(printf %s -x)
}
with_each_rom only_the_programs_output

input_goes_to_the_program_alone() {
    echoes
    expect 0 run echo.ihx <<<'abc.halt'
    check cmp "$OUT" <(printf abc)
    expect 0 run echo.ihx -c 'de.date'
    check cmp "$OUT" <(printf de)
    expect 1 run echo.ihx < <(printf abc)
    has "$ERR" 'it is waiting for a key, and the input has ended'
}
with_each_rom input_goes_to_the_program_alone

test_any_file_name_will_do() {
    local name
    words hello
    for name in time 4420 'my long program name' .hidden; do
        cp hello.bin "$name.bin"
        expect 0 run "$name.bin" word
        same "$(<"$OUT")$(<"$ERR")" word
    done
}

crashes_and_time_outs() {
    assemble crash <<<' jp 0'
    expect 1 run crash.bin --status
    has "$ERR" 'the guest crashed'
    same "$(<"$OUT")" ''
    assemble stop <<<$' di\nagain: halt\n jr again'
    expect 1 run stop.bin
    has "$ERR" 'the guest hung'
    assemble loop <<<$' ld hl,6000h\nagain: inc (hl)\n jr again'
    expect 124 dzfs run loop.bin --timeout 0.3
}
with_each_rom crashes_and_time_outs

saved_files_are_named_or_kept() {
    saves
    expect 0 run saves.bin
    same "$(<"$ERR")" 'dzfs: note: the guest saved score, which is discarded; --keep DIR keeps it'
    expect 0 run saves.bin --keep out
    expect 0 run saves.bin --keep out
    has "$ERR" 'kept as out/score.2'
    same "$(echo out/*)" 'out/score out/score.2'
    check cmp out/score <(head -c 3 saves.bin)
}
with_each_rom saved_files_are_named_or_kept

test_a_halt_is_no_return() {
    assemble stop <<<$' di\n halt'
    expect 1 run stop.bin --machine mark1
    has "$ERR" 'it halted'
}

# at_terminal KEYS ARGUMENT...: runs on a terminal, and types the keys once the program shows a >.
at_terminal() {
    need script
    { until grep -qs '>' screen; do sleep 0.02; done && printf %s "$1"; } |
        script -qfec "dzfs run --timeout 120 ${*:2}" screen
}

test_it_is_interactive_at_a_terminal() {
    assemble key <<<$' ld a,">"\n rst 8\n rst 10h\n cp "!"\n jp z,0\n jp exit'
    expect 65 at_terminal A key.bin --status
    same "$(tr -d '\r' <"$OUT" | sed 's/\x1B\[[0-9;?]*[mh]//g')" '>'
    rm screen
    expect 1 at_terminal '!' key.bin
    has "$OUT" 'the guest crashed'
}

test_other_files_come_with_it() {
    assemble find <<'END'
 ld hl,CLI_buffer_parm1_val
 call F_KRN_DZFS_CHECK_FILE_EXISTS
 ld a,0
 jp z,exit
 ld a,(DISK_cur_file_size_bytes)
 jp exit
END
    echo 1234 >data.txt
    expect 5 run find.bin data.txt --status --with data.txt
    expect 0 run find.bin data.txt --status
}

test_what_cannot_be_run() {
    words hello
    expect 1 run source.asm
    has "$ERR" 'this is text, not a program'
    dzfs mkfs -q -s 1M d.img
    expect 2 run d.img
    has "$ERR" 'is a disk, not a program'
    expect 1 run absent
    has "$ERR" 'absent: No such file'
    printf ':01000000C936\n:00000001FF\n' >zero.ihx
    expect 1 run zero.ihx
    has "$ERR" 'it loads at 0000, over the system'
    echo '10 END' >a.bas
    expect 2 run a.bas
    has "$ERR" 'name an interpreter with --basic'
    expect 1 run a.bas --basic hello.bin
    has "$ERR" 'not an MS BASIC interpreter'
    expect 2 run hello.bin "$(printf %060d 0)"
    has "$ERR" 'the words are too long'
    expect 2 run hello.bin $'a\nhalt'
}

# earlier_machine PROMPT OPTION...: a program prints Y, and returns 9 to the prompt at that address.
earlier_machine() {
    printf ' org 5000h\n jp 5005h\n dw 5000h\n ld a,89\n rst 8\n ld a,9\n jp 0%sh\n' "$1" >y.asm
    pasmo y.asm y.bin
    expect 9 run y.bin --status "${@:2}"
    check cmp "$OUT" <(printf Y)
}

test_earlier_machines_builtin() {
    earlier_machine 278D --machine mark1
    earlier_machine 26E2 --machine mark2
}

test_earlier_machines_real() {
    local release
    for release in 2022.08.26.8:278D 2022.09.06.4:278D 2022.10.03.4:278D 2022.11.23.18.21:278D \
        2022.12.24.18.54:267E 2022.12.25.13.07:267E 2023.01.11.18.28:26E2 2023.01.20.17.31:26E2; do
        need_rom "dzOS.${release%:*}.bin"
        earlier_machine "${release#*:}" --rom "$ROM"
    done
}

test_debug_stops_at_the_first_instruction() {
    words hello
    printf 'checkreg pc 4420\nstep\ncheckreg pc 4429\ncontinue\n' >script
    expect 7 run hello.bin Ada --status --debug --script script
    has "$OUT" Ada
}

test_a_trace_starts_with_the_program() {
    assemble quick <<<' jp exit'
    expect 0 run quick.bin --trace cpu
    has <(head -n 1 "$ERR") 'C3 29 44'
}

test_a_script_outlasts_the_program() {
    assemble poke <<<$' ld a,5\n ld (6000h),a\n jp exit'
    echo 'check 6000 05' >script
    expect 5 run poke.bin --status --script script
    same "$(<"$OUT")" ''
    echo 'check 6000 06' >script
    expect 1 run poke.bin --script script
    has "$ERR" '6000 holds 05, not 06'
}

# Enough of an interpreter to be driven: it echoes lines, and answers RUN with its own message.
toy_basic() {
    assemble basic <<END
ready: call fresh
 ld hl,ok
 call print
 rst 10h
 ld c,a
key: rst 8
 rst 10h
 cp 13
 jr nz,key
 ld hl,newline
 call print
 ld a,c
 cp 'R'
 ld hl,message
 call z,print
 jr ready
print: ld a,(hl)
 or a
 ret z
 rst 8
 inc hl
 jr print
fresh: ret
ok: db "Ok"
newline: db 13,10,0
message: db "$1",13,10,0
 db 0C5h,"ND",0C6h,"OR",80h
END
}

test_a_listing_runs_under_an_interpreter() {
    echo '10 END' >a.bas
    toy_basic 'done'
    expect 0 run a.bas --basic basic.ihx
    same "$(<"$OUT")" 'done'
    toy_basic '?SN Error in 10'
    expect 1 run a.bas --with basic.bin
    same "$(<"$OUT")" '?SN Error in 10'
}

real_basic() {
    [[ -d ${DZFS_TEST_BASIC:-} ]] || skip "DZFS_TEST_BASIC is not set"
    local basic
    for basic in "$DZFS_TEST_BASIC"/*.bin; do
        printf '10 input a\n20 print "Ok"\n30 print 84/a\n' >a.bas
        expect 0 run a.bas --basic "$basic" <<<2
        same "$(<"$OUT")" $'? 2\nOk\n 42 '
        expect 1 run a.bas --basic "$basic" <<<0
        has "$OUT" '?/0 Error in 30'
        echo '10 print 1:monitor' >a.bas
        expect 0 run a.bas --basic "$basic"
        same "$(<"$OUT")" ' 1 '
        echo '10 goto 10' >a.bas
        expect 124 dzfs run a.bas --basic "$basic" --timeout 0.5

        # The largest that is accepted.
        { seq -f '%g REM 123456789 123456789 1234' 1038 && echo '2000 print "the very, very, very end"'; } >a.bas
        expect 0 run a.bas --basic "$basic"
        has "$OUT" 'very end'
    done
}
with_each_rom real_basic

test_a_folder_boots_as_a_throwaway_disk() {
    mkdir -p in/src
    words in/hello
    saves
    rm in/hello.bin
    cp saves.bin in/
    bytes 40000 1 >in/large
    touch in/.DS_Store 'in/a very long name'
    local before
    before=$(ls -lAR in)
    expect 0 boot in --bare -c 'hello Ada' -c saves
    has "$OUT" Ada
    has "$ERR" 'in: passed over .DS_Store, a very long name, large, src'
    has "$ERR" 'the guest saved score, which is discarded'
    same "$(ls -lAR in)" "$before"
    expect 0 boot in -c saves.bin --keep out
    check test -f out/score

    expect 1 boot in/src
    has "$ERR" 'it has no _disks.cfg, and no file that a disk can hold'
    dzfs mkfs -q -s 1M d.img
    expect 2 boot d.img --keep out
}

a_restart_that_is_asked_for_ends_the_run() {
    assemble job <<<$' ld a,89\n rst 8\n ld a,3\n jp F_BIOS_WBOOT'
    expect 3 run job.bin --status
    same "$(<"$OUT")" Y
}
with_each_rom a_restart_that_is_asked_for_ends_the_run

test_a_breakpoint_at_the_shell_gives_the_debugger() {
    words hello
    expect 0 at_terminal $'break cli_promptloop\ncontinue\nsetreg bc 1234\nregs\nquit\n' hello.bin --debug
    has "$OUT" BC=1234
}

run_tests "$@"
