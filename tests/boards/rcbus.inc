; The start of a test ROM for rcbus: ROM page 0 low, RAM above it, and the console ready.
; The test's own code follows.
        org 0
        jp setup

        org 38h
        jp 0C000h               ; a test that enables interrupts puts a jump to its handler here

putc:   push af
ready:  in a,(80h)
        and 4
        jr z,ready
        pop af
        out (81h),a
        ret

        include "hex.inc"

setup:  xor a
        out (78h),a
        ld a,33
        out (79h),a
        inc a
        out (7Ah),a
        inc a
        out (7Bh),a
        ld a,1
        out (7Ch),a
        ld sp,0
        out (81h),a             ; lost, since the transmitter is off
        ld a,5
        out (80h),a
        ld a,68h                ; WR5: the transmitter is on
        out (80h),a
        ld a,3
        out (80h),a
        ld a,0C1h               ; WR3: the receiver is on
        out (80h),a
