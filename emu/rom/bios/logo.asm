; The logo, and a way to draw it in bitmap mode.

LOGO_WIDTH      equ 40
LOGO_CORNER     equ 8 * 256 + 6 * 8     ; in the pattern table: row 8, column 6

logo:   db "         ##             ####            "
        db "         ##            ##               "
        db "    #######  #######  ######   ######   "
        db "   ##    ##      ##    ##     ##        "
        db "   ##    ##    ##      ##      #####    "
        db "   ##    ##  ##        ##          ##   "
        db "    #######  #######   ##     ######    ", 0

; Draws the logo in the middle of a bitmap screen, two of its dots to a cell. Changes BC, DE, HL.
draw_bitmap_logo:
        ld hl,(VDP_COLRTAB_addr)
        ld bc,BITMAP_SIZE
        ld d,VDP_COLR_WHITE * 16 + VDP_COLR_D_BLU
        call vram_fill
        ld hl,(VDP_PTRNTAB_addr)
        ld de,LOGO_CORNER
        add hl,de
        ld de,logo
_row:   call vram_write_at
        ld b,LOGO_WIDTH / 2
_cell:  call _dot
        and $F0
        ld c,a
        call _dot
        and $0F
        or c
        ld c,8
_line:  call vram_write
        nop                             ; the VDP needs a little longer
        nop
        dec c
        jr nz,_line
        djnz _cell
        inc h
        ld a,(de)
        or a
        jr nz,_row
        ret
_dot:   ld a,(de)                       ; A = $FF for a dot, or 0
        inc de
        cp '#'
        sbc a,a
        cpl
        ret
