; Printing on the console. Each model defines print_char, which prints A and keeps it.

; Prints the string at HL. Out: HL = the address of its zero.
print_string:
        ld a,(hl)
        or a
        ret z
        call print_char
        inc hl
        jr print_string

print_string_in:
        call set_colour
        jr print_string

; The `say` routines print the string that follows the call, and return to the byte after it.
; These three start a new line, in the notice colour, the information colour, or colour A.
say_notice:
        ld a,(col_CLI_notice)
        jr say_line_in
say_info:
        ld a,(col_CLI_info)
say_line_in:
        call set_colour
        call newline
say:    ex (sp),hl
        call print_string
        inc hl
        ex (sp),hl
        ret

; Selects colour A, and keeps it. Anything past the eight colours is white.
set_colour:
        push af
        ld a,ESC
        call console_out
        ld a,'['
        call console_out
        ld a,'3'
        call console_out
        pop af
        push af
        cp ANSI_COLR_WHT
        jr c,_known
        ld a,ANSI_COLR_WHT
_known: add a,'0'
        call console_out
        ld a,'m'
        call console_out
        pop af
        ret

clear_console:
        call say
        db ESC, "[H", ESC, "[0J", 0
        ret

newline:
        ld a,CR
        call print_char
        ld a,LF
        jp print_char

; Prints B line ends.
newlines:
        push bc
        inc b
        jr _count
_line:  call newline
_count: djnz _line
        pop bc
        ret

print_space:
        ld a,' '
        jp print_char

print_spaces:
        ld a,' '
; Prints A, B times.
print_repeated:
        push bc
        inc b
        jr _count
_char:  call print_char
_count: djnz _char
        pop bc
        ret

; Prints B characters from HL, or those before a zero. Out: HL = the next address.
print_field:
        push bc
        inc b
        jr _count
_char:  ld a,(hl)
        or a
        jr z,_done
        call print_char
        inc hl
_count: djnz _char
_done:  pop bc
        ret

; Prints B bytes from DE, zeros included. Out: DE = the next address.
print_raw:
        push bc
        inc b
        jr _count
_byte:  ld a,(de)
        call console_out
        inc de
_count: djnz _byte
        pop bc
        ret

; Prints HL in hex.
print_word:
        ld a,h
        call print_byte
        ld a,l
; Prints A in hex.
print_byte:
        push af
        call high_nibble
        call print_nibble
        pop af
print_nibble:
        call hex_digit
        jp print_char

; Prints the last two decimal digits of A.
print_two_digits:
        call to_bcd
        jr print_byte

; Prints A in decimal. Changes HL.
print_small:
        ld l,a
        ld h,0
; Prints HL in decimal. Changes HL.
print_decimal:
        call divide_by_ten
        push af
        ld a,h
        or l
        call nz,print_decimal
        pop af
        jr print_nibble

; Prints the six ASCII digits at IX, less leading zeros. Out: IX = the next address. Changes B.
print_six_digits:
        ld b,6
_skip:  ld a,(ix+0)
        cp '0'
        jr nz,_digit
        inc ix
        djnz _skip
        jp print_char                   ; all six were zeros
_digit: ld a,(ix+0)
        call print_char
        inc ix
        djnz _digit
        ret
