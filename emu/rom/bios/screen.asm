; Text on the VDP's screen.

ROWS            equ 24

; Out: A = how many columns the current mode has.
screen_width:
        ld a,(VDP_cur_mode)
        cp TEXT_MODE
        ld a,40
        ret z
        ld a,32
        ret

; Out: HL = the address in the name table of column B of row C. Changes DE.
cell_address:
        call screen_width
        ld e,c
        ld d,0
        call multiply_a_de
        ld e,b
        add hl,de
        ld de,(VDP_NAMETAB_addr)
        add hl,de
        ret

; Puts A at the cursor, and moves that on: to the next row, and from the last to the first.
; A CR only starts the next row. Changes BC, DE, HL.
screen_char:
        ld hl,VDP_cursor_x
        cp CR
        jr z,_next_row
        push af
        ld hl,(VDP_cursor_x)
        ld b,l
        ld c,h
        call cell_address
        call vram_write_at
        pop af
        call vram_write
        ld hl,VDP_cursor_x
        inc (hl)
        call screen_width
        dec a
        cp (hl)
        ret nc
_next_row:
        ld (hl),0
        inc hl
        inc (hl)
        ld a,(hl)
        cp ROWS
        ret c
        ld (hl),0
        ret

; Puts the string at HL on the screen, from column B of row C.
screen_string:
        call guarded
        ld a,b
        ld (VDP_cursor_x),a
        ld a,c
        ld (VDP_cursor_y),a
_char:  ld a,(hl)
        or a
        ret z
        push hl
        call screen_char
        pop hl
        inc hl
        jr _char

; Blanks the name table or, in the modes that draw into it, the pattern table. Changes DE, HL.
clear_screen:
        push bc
        ld hl,(VDP_PTRNTAB_addr)
        ld a,(VDP_cur_mode)
        ld bc,BITMAP_SIZE
        cp BITMAP_MODE
        jr z,_zero
        ld bc,$0600
        cp MULTICOLOUR_MODE
        jr z,_zero
        call screen_width
        ld de,ROWS
        call multiply_a_de
        ld b,h
        ld c,l
        ld hl,(VDP_NAMETAB_addr)
_zero:  call vram_zero
        pop bc
        ret

; Sets the border to colour B.
set_border_colour:
        ld a,(vdp_registers + VDP_COLOURS)
        call high_nibble
; Sets the text to colour A, and the background and border to B.
set_screen_colours:
        push bc
        call to_high_nibble
        ld c,a
        ld a,b
        and $0F
        or c
        ld b,a
        ld a,VDP_COLOURS
        call vdp_set_register
        pop bc
        ret
