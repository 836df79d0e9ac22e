; Conversions between binary, BCD, hex and decimal text.

; Out: A = its top four bits.
high_nibble:
        rept 4
        rrca
        endm
        and $0F
        ret

; Out: A = its low four bits, moved to the top.
to_high_nibble:
        rept 4
        add a,a
        endm
        ret

; Out: A = the hex digit for its low four bits.
hex_digit:
        and $0F
        add a,'0'
        cp '9' + 1
        ret c
        add a,'A' - '9' - 1
        ret

; Out: A = the value of the hex digit A, in either case; carry if it is not one.
hex_value:
        call to_upper
        sub '0'
        ret c
        cp 10
        ccf
        ret nc
        sub 'A' - '0'
        ret c
        add a,10
        cp 16
        ccf
        ret

; Out: A = the value of the hex digits H and L.
byte_from_hex:
        push hl
        ld a,h
        call hex_value
        call to_high_nibble
        ld h,a
        ld a,l
        call hex_value
        or h
        pop hl
        ret

; Out: HL = the value of the four hex digits at IX. Keeps A.
word_from_hex:
        push af
        push bc
        push de
        push ix
        pop de
        ld b,4
        call hex_number
        pop de
        pop bc
        pop af
        ret

; Out: HL = the value of the B hex digits at DE; carry if one is not a digit. Changes B, DE.
hex_number:
        ld hl,0
_digit: ld a,(de)
        call hex_value
        ret c
        rept 4
        add hl,hl
        endm
        or l
        ld l,a
        inc de
        djnz _digit
        ret

; Out: H and L = the hex digits of A.
byte_to_hex:
        ld l,a
        call high_nibble
        call hex_digit
        ld h,a
        ld a,l
        call hex_digit
        ld l,a
        ret

; Out: A = the value of the two decimal digits at HL, HL = the next address.
two_digits:
        push bc
        ld a,(hl)
        call to_high_nibble
        ld b,a
        inc hl
        ld a,(hl)
        and $0F
        or b
        inc hl
        pop bc
; Out: A = the value of the BCD byte A.
from_bcd:
        push bc
        ld c,a
        call high_nibble
        add a,a                         ; each ten was counted as 16, so take 6 back
        ld b,a
        ld a,c
        sub b
        sub b
        sub b
        pop bc
        ret

; Out: A = its last two decimal digits, in BCD.
to_bcd: sub 100
        jr nc,to_bcd
        add a,100
        push bc
        ld b,a
_ten:   sub 10                          ; each ten counts as 16 in BCD, so add 6 for it
        jr c,_done
        ld c,a
        ld a,b
        add a,6
        ld b,a
        ld a,c
        jr _ten
_done:  ld a,b
        pop bc
        ret

; Out: HL = A in BCD. Changes BC.
byte_to_bcd:
        push de
        ld l,a
        ld h,0
        call word_to_bcd
        ex de,hl
        pop de
        ret

; Out: C, D and E = HL in BCD, by dividing the digits off from the lowest. Changes B, HL.
word_to_bcd:
        call _pair
        ld e,a
        call _pair
        ld d,a
        ld c,l                          ; a single digit is left
        ret
_pair:  call divide_by_ten
        ld b,a
        call divide_by_ten
        call to_high_nibble
        or b
        ret

; Stores the BCD number in C, H and L as six digits at DE. Out: DE = the next address.
store_six_digits:
        ld a,c
        call store_bcd
        ld a,h
        call store_bcd
        ld a,l
; Stores the BCD byte A as two digits at DE. Out: DE = the next address.
store_bcd:
        push af
        call high_nibble
        call store_digit
        pop af
store_digit:
        call hex_digit
        ld (de),a
        inc de
        ret

; Out: A = D bits of E, from bit A up. Changes B, E.
extract_bits:
        ld b,a
        inc b
        jr _shifts
_shift: srl e
_shifts:
        djnz _shift
        xor a
        ld b,d
        inc b
        jr _bits
_bit:   scf
        rla
_bits:  djnz _bit
        and e
        ret

; Stores signed DE in CLI_buffer_pgm, as a length byte and decimal text.
signed_to_text:
        call guarded
        ex de,hl
        ld de,CLI_buffer_pgm + 1
        bit 7,h
        jr z,_unsigned
        ld a,'-'
        ld (de),a
        inc de
        call negate
_unsigned:
        call _digits
        ld a,e
        sub low (CLI_buffer_pgm + 1)
        ld (CLI_buffer_pgm),a
        ret
_digits:
        call divide_by_ten
        push af
        ld a,h
        or l
        call nz,_digits
        pop af
        jr store_digit

; Out: HL = -HL.
negate: xor a
        sub l
        ld l,a
        sbc a,a
        sub h
        ld h,a
        ret

; Reads a length byte at HL, then decimal text with an optional sign. Out: HL = its value; carry
; if it is not a number. Changes BC, DE.
signed_from_text:
        ex de,hl
        ld a,(de)
        ld b,a
        inc de
        or a
        jr z,decimal_value
        ld a,(de)
        cp '+'
        jr z,_signed
        cp '-'
        jr nz,decimal_value
        call _signed
        ret c
        call negate
        or a
        ret
_signed:
        inc de
        dec b
; Out: HL = the value of the B decimal digits at DE; carry if there are none, if one is not a
; digit, or if they pass 65535. Changes B, DE.
decimal_value:
        ld hl,0
        ld a,b
        cp 1
        ret c
_digit: ld a,(de)
        call is_digit
        ccf
        ret c
        sub '0'
        push de
        call _times_ten
        pop de
        call nc,add_a_to_hl
        ret c
        inc de
        djnz _digit
        ret
_times_ten:
        ld d,h
        ld e,l
        add hl,hl
        ret c
        add hl,hl
        ret c
        add hl,de
        ret c
        add hl,hl
        ret
