; Characters and strings.

; Out: A in upper case.
to_upper:
        cp 'a'
        ret c
        cp 'z' + 1
        ret nc
        sub 'a' - 'A'
        ret

; Out: carry if A is printable ASCII. Keeps A.
is_printable:
        cp ' '
        ccf
        ret nc
        cp '~' + 1
        ret

; Out: carry if A is a decimal digit. Keeps A.
is_digit:
        cp '0'
        ccf
        ret nc
        cp '9' + 1
        ret

; Out: Z if A separates the words of a command. Keeps A.
is_separator:
        cp ' '
        ret z
        cp ','
        ret

; Compares the A bytes at HL with the B bytes at DE: by length, and then by content.
; Out: Z if they are the same, carry if the first is less. Changes B, DE, HL.
compare_counted:
        cp b
        ret nz
        or a
        ret z
        ex de,hl
_char:  ld a,(de)
        cp (hl)
        ret nz
        inc de
        inc hl
        djnz _char
        ret

; Out: Z if the strings at HL and DE are the same. Changes DE, HL.
compare_strings:
        ld a,(de)
        cp (hl)
        ret nz
        or a
        ret z
        inc de
        inc hl
        jr compare_strings

; Copies B bytes from HL to DE. Out: HL and DE = the next addresses.
copy_counted:
        ld a,b
        or a
        ret z
        push bc
        ld c,b
        ld b,0
        ldir
        pop bc
        ret

text_length:
        ld b,255
; Counts the bytes at HL before one that equals A, up to B. Out: B = the count, HL = where it
; stopped. Keeps A. Changes C.
text_length_within:
        ld c,b
        inc c
        ld b,0
_char:  dec c
        ret z
        cp (hl)
        ret z
        inc hl
        inc b
        jr _char

; Looks for B in the text at HL, which ends with D. Out: carry if it is there, E = its position.
position_of_char:
        push hl
        ld e,0
_char:  ld a,(hl)
        cp d
        jr z,_done
        cp b
        scf
        jr z,_done
        inc hl
        inc e
        jr _char
_done:  pop hl
        ret

; Looks for E in the text at HL, which ends with D. Out: carry if it is there, HL = its address.
find_char:
        ld a,(hl)
        cp e
        scf
        ret z
        cp d
        ret z
        inc hl
        jr find_char

; The same, for its Bth occurrence. Changes B.
find_nth_char:
        call find_char
        ret nc
        dec b
        ret z
        cp d
        ret z
        inc hl
        jr find_nth_char
