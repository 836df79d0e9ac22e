; The text screen that the Mark III starts with: the logo, and a copy of the banner.

LOGO_ROW        equ 2
BANNER_ROW      equ 11
MARGIN          equ 3                   ; of the banner

draw_boot_screen:
        call mode_text
        call load_font
        ld a,VDP_COLR_WHITE
        ld b,VDP_COLR_D_BLU
        call set_screen_colours
        ld bc,LOGO_ROW
        call cell_address
        call vram_write_at
        ld hl,logo
_cell:  ld a,(hl)
        inc hl
        or a
        ret z
        cp '#'
        jr nz,_put
        ld a,TILE
_put:   call vram_write
        jr _cell

mirroring:
        db 0                            ; not 0 while what is printed also goes to the screen

; Describes the machine, on the console and under the logo.
show_banner:
        ld a,BANNER_ROW - 1
        ld (VDP_cursor_y),a
        ld (mirroring),a
        call print_banner
        xor a
        ld (mirroring),a
        ld (VDP_cursor_x),a
        ld (VDP_cursor_y),a
        ret

; Prints A, and keeps it.
print_char:
        call console_out
        push af
        ld a,(mirroring)
        or a
        jr nz,_mirror
        pop af
        ret
_mirror:
        pop af
; Copies the banner's character A to the screen, if there is room for it. Keeps every register.
mirror_char:
        push af
        push bc
        push de
        push hl
        call _put
        pop hl
        pop de
        pop bc
        pop af
        ret
_put:   ld hl,VDP_cursor_x
        cp CR
        jr z,_return
        inc hl
        cp LF
        jr z,_feed
        ld b,a
        ld a,(hl)
        cp ROWS
        ld a,b
        jp c,screen_char
        ret
_return:
        ld (hl),MARGIN
        ret
_feed:  inc (hl)
        ret
