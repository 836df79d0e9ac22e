; Takes keys from port KEYS by interrupt, in mode 1, and prints each in hex.
        ld a,0C3h
        ld (0C000h),a
        ld hl,handler
        ld (0C001h),hl
        ld hl,0D000h
        im 1
        ei
wait:   ld a,(hl)
        or a
        jr z,wait
        ld (hl),0
        call hex
        jr wait

handler: push af
        in a,(KEYS)
        ld (0D000h),a
        pop af
        ei
        reti
