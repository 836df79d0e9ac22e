; What both disk drivers need.

; Sends the disk a sector's worth of the BC bytes at HL, and zeros if they run out.
; Out: HL and BC = the bytes that are left.
send_padded:
        push de
        ld de,SECTOR_SIZE
_byte:  ld a,b
        or c
        jr z,_send
        ld a,(hl)
        inc hl
        dec bc
_send:  call disk_out
        dec de
        ld a,d
        or e
        jr nz,_byte
        pop de
        ret
