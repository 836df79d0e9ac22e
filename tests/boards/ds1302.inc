; Talks to the DS1302 on rcbus. `begin` starts a transfer with the command in A, `give` sends A, and
; `take` reads a byte and prints it.
begin:  ld c,a
        xor a
        out (0C0h),a
        ld a,c
give:   ld c,a
        ld b,8
bitout: rr c
        ld a,10h*2
        rra
        out (0C0h),a
        or 40h
        out (0C0h),a
        djnz bitout
        ret
take:   ld b,8
bitin:  ld a,30h
        out (0C0h),a
        in a,(0C0h)
        rra
        rr c
        ld a,70h
        out (0C0h),a
        djnz bitin
        ld a,c
        jp hex
