; The TMS9918A: its registers, its memory, its frame interrupt and its five modes.

VDP_DATA        equ $10
VDP_CONTROL     equ $11
VDP_INTERRUPTS  equ %00100000           ; in register 1
VDP_COLOURS     equ 7                   ; the register for the text and border colours
VRAM_SIZE       equ $4000
BITMAP_SIZE     equ $1800               ; of Graphics II's pattern table, and of its colour table

TEXT_MODE       equ 0
GRAPHICS1_MODE  equ 1
GRAPHICS2_MODE  equ 2
MULTICOLOUR_MODE equ 3
BITMAP_MODE     equ 4
MODES           equ 5

vdp_registers:
        defs 8                          ; as last set, since they cannot be read back

; Sends L and then H to the control port. A frame interrupt between the two reads the status, which
; makes the VDP forget L; so if there was one, this starts again. Changes C.
vdp_command:
        push af
_send:  ld a,(VDP_jiffy_byte1)
        ld c,VDP_CONTROL
        out (c),l
        out (c),h
        ld c,a
        ld a,(VDP_jiffy_byte1)
        cp c
        jr z,_sent
        in a,(VDP_CONTROL)
        jr _send
_sent:  pop af
        ret

; Makes HL the next address to write. Keeps A. Changes C, H.
vram_write_at:
        res 7,h
        set 6,h
        jr vdp_command

; Makes HL the next address to read. Keeps A. Changes C.
vram_read_at:
        push hl
        res 7,h
        res 6,h
        call vdp_command
        pop hl
        ret

; Sets register A to B. Keeps A.
vdp_set_register:
        push af
        push bc
        push hl
        and 7
        ld hl,vdp_registers
        call add_a_to_hl
        ld (hl),b
        or $80
        ld h,a
        ld l,b
        call vdp_command
        pop hl
        pop bc
        pop af
        ret

; Loops call these two for each byte, which gives the VDP the time it needs between accesses.
vram_write:
        out (VDP_DATA),a
        ret

vram_read:
        in a,(VDP_DATA)
        ret

frame_interrupt_on:
        ld a,1
        ld (NMI_enable),a
vdp_status:
        in a,(VDP_CONTROL)
        ret

frame_interrupt_off:
        xor a
        ld (NMI_enable),a
        ret

; Waits for the next frame: for the jiffy counter to move or, if that is stopped, for the VDP.
wait_for_frame:
        ld a,(NMI_enable)
        or a
        jr z,_stopped
        ld a,(vdp_registers + 1)
        and VDP_INTERRUPTS
        jr z,_stopped
        push bc
        ld a,(VDP_jiffy_byte1)
        ld b,a
_jiffy: ld a,(VDP_jiffy_byte1)
        cp b
        jr z,_jiffy
        pop bc
        ret
_stopped:
        in a,(VDP_CONTROL)              ; forget a frame that has already ended
_status:
        in a,(VDP_CONTROL)
        rla
        jr nc,_status
        ret

; Changes BC, D, HL.
vram_clear:
        ld bc,VRAM_SIZE
        ld hl,0
vram_zero:
        ld d,0
; Sets BC bytes of VRAM at HL to D. Changes BC, H.
vram_fill:
        push bc
        call vram_write_at
        pop bc
_byte:  ld a,d
        call vram_write
        dec bc
        ld a,b
        or c
        jr nz,_byte
        ret

; Copies BC bytes from DE to VRAM at HL. Changes BC, DE, H.
vram_copy:
        push bc
        call vram_write_at
        pop bc
_byte:  ld a,b
        or c
        ret z
        ld a,(de)
        call vram_write
        inc de
        dec bc
        jr _byte

; Fills VRAM with a pattern that depends on the whole address, and reads it back.
; Out: carry if it differs. Changes C, HL.
vram_test:
        ld hl,0
        call vram_write_at
        ld h,0
_write: ld a,h
        xor l
        call vram_write
        inc hl
        bit 6,h
        jr z,_write
        ld h,0
        call vram_read_at
_read:  call vram_read
        xor h
        xor l
        scf
        ret nz
        inc hl
        bit 6,h
        jr z,_read
        or a
        ret

; For each mode: registers 0-7; the pattern, name, colour, sprite pattern and sprite attribute
; tables, in the order of their variables; how much VRAM it uses; and the size of its colour table.
MODE_SIZE       equ 22
modes:  db $00, $F0, $02, $00, $00, $00, $00, $F5
        dw $0000, $0800, $0000, $0000, $0000, $0BC0, 0
        db $00, $E0, $05, $80, $01, $20, $00, $04
        dw $0800, $1400, $2000, $0000, $1000, $1700, 32
        db $02, $E0, $0E, $FF, $03, $76, $03, $0F
        dw $0000, $3800, $2000, $1800, $3B00, $3B80, $1800
        db $00, $E8, $05, $00, $01, $20, $00, $04
        dw $0800, $1400, $0000, $0000, $1000, $1700, 0
        db $02, $E0, $0E, $FF, $03, $76, $03, $F1
        dw $0000, $3800, $2000, $1800, $3B00, $3B80, $1800

mode_text:
        ld a,TEXT_MODE
        jr set_mode
mode_graphics1:
        ld a,GRAPHICS1_MODE
        jr set_mode
mode_graphics2:
        ld a,GRAPHICS2_MODE
        jr set_mode
mode_multicolour:
        ld a,MULTICOLOUR_MODE
        jr set_mode
mode_bitmap:
        ld a,BITMAP_MODE
; Selects mode A, with a blank screen. Changes BC, HL.
set_mode:
        push de
        ld (VDP_cur_mode),a
        ld de,MODE_SIZE
        call multiply_a_de
        ld de,modes
        add hl,de
        xor a
_register:
        ld b,(hl)
        inc hl
        call vdp_set_register
        inc a
        cp 8
        jr nz,_register
        ld de,VDP_PTRNTAB_addr
        ld bc,VDP_jiffy_byte1 - VDP_PTRNTAB_addr
        ldir
        call _next_word
        push hl
        ld hl,0
        call vram_zero
        pop hl
        call _next_word
        ld hl,(VDP_COLRTAB_addr)
        ld d,VDP_COLR_WHITE * 16 + VDP_COLR_BLACK
        ld a,b
        or c
        call nz,vram_fill
        call number_cells
        pop de
        ret
_next_word:
        ld c,(hl)
        inc hl
        ld b,(hl)
        inc hl
        ret

; In the two modes where programs draw into the pattern table, gives each cell its own part of it.
; Changes C, HL.
number_cells:
        ld a,(VDP_cur_mode)
        cp MULTICOLOUR_MODE
        ret c
        ld hl,(VDP_NAMETAB_addr)
        call vram_write_at
        ld hl,0
_cell:  ld a,(VDP_cur_mode)
        cp BITMAP_MODE
        ld a,l
        call nz,_multicolour
        call vram_write
        inc hl
        ld a,h
        cp high (32 * ROWS)
        jr nz,_cell
        ret
_multicolour:                           ; four rows share 32 patterns: row / 4 * 32 + column
        and 31
        ld c,a
        push hl
        add hl,hl
        ld a,h
        pop hl
        call to_high_nibble
        add a,a
        or c
        ret
