; The shell's commands for memory.

cmd_run:
        call first_hex
        call newline
; Leaves the shell for the program at HL. If that returns, it returns to the prompt.
start_program:
        ld a,(col_CLI_input)
        call set_colour
        ld sp,program_stack
        ld de,prompt
        push de
        jp (hl)

cmd_peek:
        call first_hex
        call say_info
        db 0
        ld a,(hl)
        jp print_byte

; Out: HL = the first parameter, an address; A = the second, a byte.
address_and_byte:
        call first_hex
        push hl
        call second_hex
        call as_byte
        pop hl
        ret

cmd_poke:
        call address_and_byte
        ld (hl),a
        jp say_ok

; As in dzOS, a byte is stored as soon as its second digit is typed, and Return ends the command.
cmd_autopoke:
        call first_hex
_byte:  ld a,(col_CLI_prompt)
        call say_line_in
        db "$ ", 0
        ld a,(col_CLI_input)
        call set_colour
        call _digit
        ret c
        call to_high_nibble
        ld b,a
        call _digit
        jp c,bad_parameters
        or b
        ld (hl),a
        inc hl
        ld a,h
        or l
        jr nz,_byte
_full:  call _digit                     ; memory has ended: take the rest of the line
        ret c
_rest:  call _digit
        jr nc,_rest
        jp past_memory
_digit: call read_key                   ; A = the next hex digit's value; carry at Return
        cp CR
        scf
        ret z
        ld c,a
        call hex_value
        jr c,_digit
        push af
        ld a,c
        call console_out
        pop af
        ret

cmd_crc16:
        call crc_start
        call first_hex
        push hl
        call second_hex
        pop de
        or a
        sbc hl,de                       ; the count, less one
        jp c,bad_parameters
_byte:  push de
        push hl
        ld a,(de)
        call crc_add
        pop hl
        pop de
        inc de
        ld a,h
        or l
        dec hl
        jr nz,_byte
        call say_info
        db "CRC16: 0x", 0
        ld hl,(MATH_CRC)
        jp print_word

cmd_clrram:
        ld hl,FREERAM_START
        ld bc,FREERAM_END - FREERAM_START + 1
        xor a
        jp fill_memory
