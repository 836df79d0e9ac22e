; The built-in ROM's sector loop, for ever, made of the ROM's own macros: an interrupt stores a
; byte in a ring every 640 T-states, and the loop waits for it and takes it.
SERIAL_PORT     equ 2           ; as in cpu.c
BUFFER          equ $4220

        include "dzos.inc"
        include "ring.asm"

        org $100
        ld sp,$F000
        ld hl,SIO_CH_B_BUFFER
        ld (SIO_CH_B_IN_PTR),hl
        ld (SIO_CH_B_RD_PTR),hl
        ld a,high vector
        ld i,a
        im 2
        out (SERIAL_PORT),a
        ei
sector: ld hl,BUFFER
        ld b,0
pair:   call take
        ld (hl),a
        inc hl
        call take
        ld (hl),a
        inc hl
        djnz pair
        jr sector

take:   TAKE SIO_CH_B_RD_PTR, SIO_CH_B_BUFFER, SIO_CH_B_BUFFER_USED
        ret

arrive: push af
        push hl
        STORE SERIAL_PORT, SIO_CH_B_IN_PTR, SIO_CH_B_BUFFER, SIO_CH_B_BUFFER_USED
        pop hl
        pop af
        ei
        reti

        org $200
vector: dw arrive
