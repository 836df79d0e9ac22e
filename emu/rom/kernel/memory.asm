; Filling and moving memory. A count of 0 in BC does nothing.

; Sets BC bytes at HL to A. Out: HL = the next address, BC = 0. Keeps A.
fill_memory:
        inc bc
        dec hl
_byte:  cpi                             ; steps HL and counts BC down, without touching A
        ret po
        ld (hl),a
        jr _byte

; Copies BC bytes from HL to DE, and pads them to a sector with zeros. Changes BC, DE, HL.
copy_sector:
        push hl
        ld hl,SECTOR_SIZE
        or a
        sbc hl,bc
        jr nc,_fits
        ld hl,0
        ld bc,SECTOR_SIZE
_fits:  ex (sp),hl
        ld a,b
        or c
        jr z,_pad
        ldir
_pad:   pop bc
        ex de,hl
        xor a
        jr fill_memory

; Moves the BC bytes that end at HL up by one, and puts their count where the first was.
; Changes DE, HL.
prefix_with_length:
        push bc
        ld d,h
        ld e,l
        inc de
        ld a,b
        or c
        jr z,_count
        lddr
_count: pop bc
        ld a,c
        ld (de),a
        ret

; Zeroes B bytes at IX, or 256 if B is 0. Out: IX = the next address, B = 0.
clear_area:
        ld (ix+0),0
        inc ix
        djnz clear_area
        ret

; Zeroes the sector buffer. Keeps A. Changes B, IX.
clear_buffer:
        ld ix,DISK_BUFFER_START
        ld b,0
        call clear_area
        jr clear_area
