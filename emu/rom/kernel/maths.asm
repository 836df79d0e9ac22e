; Unsigned arithmetic, and CRC-16/BUYPASS.

CRC_POLYNOMIAL  equ $8005

; Out: HL = HL + A. Keeps A.
add_a_to_hl:
        push de
        ld e,a
        ld d,0
        add hl,de
        pop de
        ret

; Out: HL = A * DE. Keeps A.
multiply_a_de:
        push bc
        ld hl,0
        ld b,8
_bit:   add hl,hl
        rlca
        jr nc,_next
        add hl,de
_next:  djnz _bit
        pop bc
        ret

; Out: HL = HL * DE. Changes B.
multiply:
        ld b,l
        ld a,h
        call multiply_a_de
        ld a,b
        ld b,l                          ; only this much of H * DE fits in the result
        call multiply_a_de
        ld a,h
        add a,b
        ld h,a
        ret

; Out: BC = BC / DE, HL = the remainder. Dividing by 0 gives $FFFF.
divide: ld hl,0
        ld a,16
_bit:   sla c
        rl b
        adc hl,hl
        sbc hl,de                       ; HL holds 16 bits of BC at most, so there was no carry
        jr nc,_fits
        add hl,de
        jr _next
_fits:  inc c
_next:  dec a
        jr nz,_bit
        ret

; Out: HL = HL / 10, A = the remainder.
divide_by_ten:
        push bc
        xor a
        ld b,16
_bit:   add hl,hl
        rla
        cp 10
        jr c,_next
        sub 10
        inc l
_next:  djnz _bit
        pop bc
        ret

; Changes HL.
crc_start:
        ld hl,0
        ld (MATH_CRC),hl
        ld hl,CRC_POLYNOMIAL
        ld (MATH_polynomial),hl
        ret

; Adds the byte A to MATH_CRC. Changes B, DE, HL.
crc_add:
        ld hl,(MATH_CRC)
        ld de,(MATH_polynomial)
        xor h
        ld h,a
        ld b,8
_bit:   add hl,hl
        jr nc,_next
        ld a,h
        xor d
        ld h,a
        ld a,l
        xor e
        ld l,a
_next:  djnz _bit
        ld (MATH_CRC),hl
        ret
