#!/bin/bash
# Moving bytes in and out of a machine: --raw, flow control, XMODEM and --nvram.
source "$(dirname "$0")/../boards/boards.sh"

MACHINE=rcbus

all_bytes() {
    printf '%b' "$(printf '\\x%02x' {0..255} 13 10)"
}

echo_program() {
    program <<<$'wait: in a,(80h)\n rra\n jr nc,wait\n in a,(81h)\n call putc\n jr wait'
}

test_raw_passes_every_byte_both_ways() {
    echo_program
    { printf '\xEF\xBB\xBF' && all_bytes; } >sent
    expect 0 boot --raw <sent
    check cmp "$OUT" sent
    expect 0 boot --raw -c first -i <sent
    check cmp "$OUT" <(printf 'first\r' && cat sent)
}

# The guest repeats its call until it is answered, and then gives up, as XMODEM's receiver does.
test_a_raw_guest_runs_while_the_pipe_is_empty() {
    program <<'END'
        ld d,100
again:  ld a,'C'
        call putc
        ld bc,0
wait:   in a,(80h)
        rra
        jr c,answer
        dec bc
        ld a,b
        or c
        jr nz,wait
        dec d
        jr nz,again
        halt
answer: in a,(81h)
        call hex
END
    mkfifo keys
    local calls
    # shellcheck disable=SC2094 # a conversation
    boot --raw <keys | { read -rN2 calls && printf '\x06' && printf %s "$calls" >seen && cat >>seen; } >keys
    check grep -qx 'CC*C06 ' seen
}

test_raw_reports_input_that_is_left() {
    program </dev/null
    expect 1 boot --raw <<<x
    has "$ERR" 'input is left: the guest halted'
}

# The guest takes each key with RTS off, and is slow about it.
test_press_obeys_rts() {
    program <<'END'
wait:   ld a,6Ah
        call rts
poll:   in a,(80h)
        rra
        jr nc,poll
        ld a,68h
        call rts
        ld bc,4
delay:  djnz delay
        dec c
        jr nz,delay
        in a,(81h)
        call putc
        jr wait
rts:    ld b,5
        ld c,80h
        out (c),b
        out (c),a
        ret
END
    printf 'wait\npress %s\n' "$(seq -s, 40)" >script
    expect 0 boot --script script
    same "$(<"$OUT")" "$(seq -s, 40)"
}

test_press_fills_a_long_line_of_romwbw() {
    need_rom RCZ80_std.rom
    printf 'type C\nwait\npress "%s\\r"\n' "$(seq -s- 30)" >script
    expect 0 dzfs boot --rom "$ROM" --script script --timeout 100
    has "$OUT" "B>$(seq -s- 30)"
}

# xmodem COMMAND HOST-COMMAND...: RomWBW's XM on the console, against lrzsz.
xmodem() {
    local command=$1
    shift
    rm -f line && mkfifo line
    # shellcheck disable=SC2094 # a conversation
    dzfs boot cpm.img --rom "$ROM" --clock 2023-11-09T19:23:42 --clock-runs --timeout 100 \
        --raw -i -c C -c "$command" <line |
        { sed -un '/To cancel/q' && "$@" && exec >&- && cat >/dev/null; } >line
}

test_xmodem_both_ways_with_romwbw() {
    need_rom RCZ80_std.rom
    need sx rx
    head -c 1M /dev/zero | tr '\0' '\345' >cpm.img
    truncate -s 8320K cpm.img
    { all_bytes && all_bytes; } | head -c 512 >sent
    xmodem 'XM R C:FILE' sx -q sent
    xmodem 'XM S C:FILE' rx -q -c returned
    check cmp sent returned
}

# The guest shows the last byte of NVRAM, and stores the next key there.
nvram_program() {
    program <<'END'
        ld a,0C0h+2*30+1
        call begin
        call take
wait:   in a,(80h)
        rra
        jr nc,wait
        ld a,0C0h+2*30
        call begin
        in a,(81h)
        call give
        halt
        include "ds1302.inc"
END
}

test_nvram_lasts_between_runs() {
    nvram_program
    expect 0 boot --nvram saved < <(printf A)
    same "$(<"$OUT")" '00 '
    expect 0 boot --nvram saved --snapshot < <(printf B)
    same "$(<"$OUT")" '41 '
    expect 0 boot --nvram saved
    same "$(<"$OUT")" '42 '
    expect 0 boot
    same "$(<"$OUT")" '00 '
}

test_nvram_replaces_no_other_file() {
    nvram_program
    echo notes >notes
    expect 1 boot --nvram notes
    has "$ERR" "is not rcbus's battery-backed memory, which is 31 bytes"
    same "$(<notes)" notes
    expect 1 boot --nvram test.rom
    has "$ERR" 'is the ROM'
    expect 1 boot --nvram no/such/folder
    has "$ERR" 'No such file'
    expect 2 dzfs boot --nvram saved
    has "$ERR" 'mark3 has no battery-backed memory'
}

run_tests "$@"
