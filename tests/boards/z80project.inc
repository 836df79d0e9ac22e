; The start of a test BIOS for z80project. The test's own code follows, and must end below 100h.
        org 0
        ld sp,0
        jr main

putc:   out (5),a
        ret

        include "hex.inc"

; Sends the B bytes at HL to the supervisor.
ask:    ld c,2
        otir
        ret

        org 38h
        jp 0C000h               ; a test that enables interrupts puts a jump to its handler here

; Turns on an interrupt every second, from the clock's alarm.
seconds: ld a,0C0h
        irp port,11h,13h,15h,17h
        out (port),a
        endm
        ld a,8
        out (1Ch),a
        ld a,0FEh
        out (6),a
        ret

main:
