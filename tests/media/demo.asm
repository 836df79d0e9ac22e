; A ROM that shows a red sprite at (16, 8) on dark blue, plays 450 Hz on the right and 900 Hz on
; the left, and prints a letter for each joystick at the start and when either moves: 40h + its bits.
; A key ends it.
        org 0
        ld sp,0
        ld hl,vdp
        ld bc,1211h
        otir
        ld bc,0510h             ; the sprite's attributes, and the end of the list
        otir
        ld bc,0211h
        otir
        ld bc,0810h             ; its pattern
        otir

        ld b,6
tone:   ld c,20h
        outi
        inc b
        inc c
        outi
        jr nz,tone

        ld bc,0480h
        otir
        ld de,0FFFFh
poll:   in a,(80h)
        rra
        jr c,done
        in a,(40h)
        ld h,a
        in a,(41h)
        ld l,a
        sbc hl,de
        add hl,de
        jr z,poll
        ex de,hl
        ld a,d
        call letter
        ld a,e
        call letter
        ld a,10
        call putc
        jr poll
done:   halt

letter: or 40h
putc:   push af
ready:  in a,(80h)
        and 4
        jr z,ready
        pop af
        out (81h),a
        ret

vdp:    db 0,80h, 0C0h,81h, 0,82h, 0,83h, 0,84h, 76h,85h, 3,86h, 4,87h, 0,7Bh
        db 7,16,0,8,0D0h
        db 0,58h
        db 0F1h,0FFh,0FFh,0FFh,0FFh,0FFh,0FFh,0FFh
        db 1,1, 2,128, 7,3Ch, 8,15, 9,15, 10,0  ; periods of 256 and 128
        db 3,0C1h, 5,68h                        ; the console's receiver and transmitter
