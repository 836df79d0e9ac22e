#!/bin/bash
# --symbols, the ROM's own names, and --trace-range.
source "$(dirname "$0")/common.sh"

# evaluates FILE WORD=VALUE...: each word means that value, with the symbols in FILE.
evaluates() {
    local file=$1 pair
    shift
    for pair; do
        printf 'setreg HL %s\ncheckreg HL %s\n' "${pair%=*}" "${pair#*=}"
    done >steps
    follow 0 --debug --symbols "$file" <steps
}

test_each_kind_of_file_is_read() {
    named_program p <<<$'loop: jr loop\nface: db 0'
    evaluates p.sym loop=4429 LOOP=4429 loop+1F=4448 face=FACE
    printf '%s\r\n' "BIOS_NMI_JP      .EQU  \$007f" "Mine .EQU  \$5abc" $'\x1a' >p.exp
    evaluates p.exp Mine=5ABC BIOS_NMI_JP=7F
    printf '%s\n' 'DEF l__CODE 0x0' 'DEF _main 0x4430' 'DEF _far 0x14430' 'LOAD p.ihx' >p.noi
    evaluates p.noi _main=4430 main=4430
    evaluates "$SOURCE/emu/rom/dzos.inc" CR=D
}

test_what_sdcc_writes_is_read() {
    need sdcc
    echo 'int counter; void main(void) { counter++; }' >p.c
    sdcc -mz80 --debug --code-loc 0x5000 --data-loc 0x6000 p.c
    evaluates p.noi counter=6000
    follow 0 --debug --symbols p.noi <<<$'load p.ihx\nlist main'
    has "$OUT" '<_main>'
    has "$OUT" '; _counter'
}

test_files_work_as_people_save_them() {
    printf '\xEF\xBB\xBF; names\r\n\r\n  one:\tequ 0x5000 ; the first  \r\ntwo = 20481' >a.sym
    evaluates a.sym one=5000 two=5001
    tail -c +4 a.sym | iconv -f UTF-8 -t UTF-16 >wide.sym
    evaluates wide.sym one=5000
}

test_a_later_file_wins() {
    echo 'x1 EQU 05000H' >a.sym
    echo 'x1 EQU 06000H' >b.sym
    follow 0 --debug --symbols a.sym --symbols b.sym <<<$'setreg HL x1\ncheckreg HL 6000'
}

test_a_bad_file_is_named_with_its_line() {
    local -A cases=(
        ['x EQU 5000H\nld a,1']='bad:2: expected NAME EQU VALUE' ['x EQU 12G4H']='bad:1: expected a number'
        ['x\033[2J EQU 1']='bad:1: expected a name' ['; nothing']='bad: it holds no symbols'
        ['\xC3\x25\x44\0\0\0']='bad: '
    )
    local text
    for text in "${!cases[@]}"; do
        printf '%b\n' "$text" >bad
        expect 1 boot --symbols bad
        has "$ERR" "${cases[$text]}"
    done
    expect 1 boot --symbols absent
    has "$ERR" 'absent: No such file'
    follow 2 <<<$'type cat\nbreak nowhere'
    has "$ERR" 'script:2: expected a hex address'
}

the_rom_names_its_entries() {
    follow 0 "${MODEL[@]}" <<<$'break cli_promptloop\ntype cat\nlist F_BIOS_SERIAL_CONOUT_A'
    has "$ERR" "Breakpoint at ${PROMPT%h} <cli_promptloop>"
    has "$OUT" '<F_BIOS_SERIAL_CONOUT_A>'
}
with_each_model the_rom_names_its_entries

test_a_rom_with_other_addresses_gets_no_names() {
    printf '\x76\x01' >rom.bin
    follow 2 --rom rom.bin --machine mark3 <<<'break cli_promptloop'
}

test_listings_traces_and_crashes_use_names() {
    named_program p <<<$'SIZE equ 10\n ld bc,SIZE\nshow: ld a,(letter)\n call 3E2Fh\n jp 9000h\nletter: db "x"'
    expect 1 boot d.img -c p --symbols p.sym --trace-range start-letter
    same "$(grep -c '^cpu:' "$ERR")" 4
    check grep -q '^cpu: 442C .* T=[0-9]* <show> ; letter$' "$ERR"
    check grep -q '^    442F .* <show+3> ; F_BIOS_SERIAL_CONOUT_A$' "$ERR"
    lacks "$ERR" SIZE
    follow 0 --symbols p.sym <<<$'type load p\nlist start'
    check grep -q '^442C .* <show> ; letter$' "$OUT"
}

test_a_range_limits_ports_too() {
    program p <<<$' ld a,7\n out (20h),a\n jp exit'
    expect 0 boot d.img -c p --trace ports --trace-range 4420-FFFF
    same "$(grep -v 'out 38' "$ERR")" 'port: out 20 07'
    local range
    for range in 4420 5000-4420 4420-nowhere -; do
        expect 2 boot "--trace-range=$range"
        has "$ERR" 'the lower first'
    done
}

run_tests "$@"
