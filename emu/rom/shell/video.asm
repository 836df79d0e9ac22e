; The shell's commands for the video screen.

cmd_screen:
        call first_decimal
        call as_byte
        ld b,MODES
        call require_below
        call set_mode
        ld a,(VDP_cur_mode)
        cp MULTICOLOUR_MODE
        call c,load_default_font
        jp newline

cmd_vpoke:
        call address_and_byte
        ld c,a
        ld a,h
        ld b,high VRAM_SIZE
        call require_below
        ld a,c
        call vram_write_at
        call vram_write
        jp say_ok
