; Fills 256 bytes from a shift register, sorts them by insertion and takes their CRC, for ever:
; calls, index registers, shifts, and branches that are hard to predict.
DATA    equ $4000

        org $100
        ld sp,$F000
again:  ld hl,DATA
fill:   call random
        ld (hl),a
        inc l
        jr nz,fill

        ld c,1
outer:  ld ix,DATA
        ld b,0
        add ix,bc
        ld b,c
        ld a,(ix)
inner:  ld e,(ix - 1)
        cp e
        jr nc,place
        ld (ix),e
        dec ix
        djnz inner
place:  ld (ix),a
        inc c
        jr nz,outer

        ld de,(crc)
sum:    ld a,(hl)
        call crc16
        inc l
        jr nz,sum
        ld (crc),de
        jr again

random: push hl
        ld hl,(seed)
        ld b,8
step:   add hl,hl
        sbc a,a
        and $2D
        xor l
        ld l,a
        djnz step
        ld (seed),hl
        pop hl
        ret

crc16:  xor d
        ld d,a
        ld b,8
shift:  sla e
        rl d
        jr nc,clear
        ld a,d
        xor $80
        ld d,a
        ld a,e
        xor $05
        ld e,a
clear:  djnz shift
        ret

seed:   dw 1
crc:    dw 0
