; Reading lines and picking them apart, without overrunning a buffer.

LINE_SIZE       equ 64
LINE_LIMIT      equ LINE_SIZE - 2       ; a command keeps its CR and a zero
WORD_SIZE       equ 16
CTRL_C          equ 3
TAB_KEY         equ 9

line:   defs LINE_SIZE                  ; the last line typed, as a string

; Out: A = the next character, Return or Backspace. Other control keys, and the sequences that
; arrow and function keys send, are passed over. Ctrl-C cancels the command.
read_key:
        call console_in
_sort:  cp ' '
        ret nc
        cp CR
        ret z
        cp BSPACE
        ret z
        cp CTRL_C
        jr z,_cancel
        cp ESC
        jr z,_escape
        cp TAB_KEY
        jr nz,read_key
        ld a,' '
        ret
_escape:
        call console_in
        cp 'O'
        jr z,_sequence
        cp '['
        jr nz,_sort                     ; the Esc key alone
_sequence:
        call console_in
        cp ' '
        jr c,_sort                      ; it was cut short
        cp '@'
        jr c,_sequence                  ; a parameter, before the final character
        jr read_key
_cancel:
        call say
        db "^C", 0
        jp unwind

; Reads and echoes a line, or fails if it is too long. Typing goes on past the limit, counted but
; not stored, so that no part of a long line is ever acted on. Out: HL = line.
read_line:
        ld a,(col_CLI_input)
        call set_colour
        ld de,0                         ; characters typed
_key:   call read_key
        cp CR
        jr z,_ended
        cp BSPACE
        jr z,_erase
        call console_out
        call _place
        jr c,_count
        ld (hl),a
_count: bit 7,d
        jr nz,_key                      ; the count must not wrap
        inc de
        jr _key
_erase: ld a,d
        or e
        jr z,_key
        dec de
        call say
        db BSPACE, ' ', BSPACE, 0
        jr _key
_ended: call console_out
        call _place
        jp c,long_line
        ld (hl),0
        ld hl,line
        ret
_place: ld hl,-(LINE_LIMIT + 1)         ; HL = where character DE goes; carry if past the limit
        add hl,de
        ret c
        ld hl,line
        add hl,de
        ret

; Reads a line into the variables where commands and programs find it: whole, and as three words.
read_command:
        call read_line
        ld hl,CLI_buffer_cmd
        ld bc,CLI_buffer_full_cmd + LINE_SIZE - CLI_buffer_cmd
        xor a
        call fill_memory
        ld hl,line
        call text_length
        ld hl,line
        ld de,CLI_buffer_full_cmd
        call copy_counted
        ld a,CR
        ld (de),a
        ld hl,line
        ld de,CLI_buffer_cmd
        call take_word
        call skip_separators
        ld (arguments),hl
        ld de,CLI_buffer_parm1_val
        call take_word
        ld de,CLI_buffer_parm2_val
; Copies the next word from HL to the zeroed buffer at DE. A long one is cut to 15 characters,
; which is still too long to pass for a name or a number. Out: HL = the rest of the line.
take_word:
        call skip_separators
        ld b,WORD_SIZE - 1
_char:  ld a,(hl)
        or a
        ret z
        call is_separator
        ret z
        inc hl
        inc b
        dec b
        jr z,_char
        ld (de),a
        inc de
        dec b
        jr _char

arguments:
        dw 0                            ; the line after its first word

skip_separators:
        ld a,(hl)
        call is_separator
        ret nz
        inc hl
        jr skip_separators

; Each of these fails if the parameter is missing. Out: HL = its text, B = its length. Changes C.
first_text:
        ld hl,CLI_buffer_parm1_val
        jr parameter_text
second_text:
        ld hl,CLI_buffer_parm2_val
parameter_text:
        push hl
        xor a
        call text_length
        pop hl
        cp b
        ret nz
        jp bad_parameters

; Out: HL = the parameter's value, from up to four hex digits. Changes BC, DE.
first_hex:
        call first_text
        jr hex_parameter
second_hex:
        call second_text
hex_parameter:
        ld a,b
        cp 5
        jp nc,bad_parameters
        ex de,hl
        call hex_number
        ret nc
        jp bad_parameters

; Out: HL = the parameter's value, from up to five decimal digits. Changes BC, DE.
first_decimal:
        call first_text
        jr decimal_parameter
second_decimal:
        call second_text
decimal_parameter:
        ld a,b
        cp 6
        jp nc,bad_parameters
        ex de,hl
        call decimal_value
        ret nc
        jp bad_parameters

; Out: A = HL, which must fit in it.
as_byte:
        ld a,h
        or a
        ld a,l
        ret z
        jp bad_parameters

; Asks before destroying a disk. Out: Z if the answer is yes.
confirm:
        ld a,(col_CLI_warning)
        call say_line_in
        db "Every file on this disk will be lost.", CR, LF
        db "Go ahead? (yes/no) ", 0
        call read_line
        ld de,_yes
        jp compare_strings
_yes:   db "yes", 0
