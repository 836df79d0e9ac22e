; The start of a test ROM for any dastaZ80: the stack, and both of the SIO's channels ready.
; The test's own code follows.

; Writes a byte to a port.
put     macro port, value
        ld a,value
        out (port),a
        endm

; Reads a port, and prints it.
show    macro port
        in a,(port)
        call hex
        endm

; Sets a register of the SIO's channel whose control port is given.
sio     macro port, register, value
        put port,register
        put port,value
        endm

; Sets a register of the video chip.
vdp     macro register, value
        put 11h,value
        put 11h,80h+register
        endm

; Writes a byte to video memory.
vram    macro address, value
        put 11h,0+(address)%256
        put 11h,40h+(address)/256
        put 10h,value
        endm

; Waits until one of these bits is set in the video chip's status, counting each 31 T-states in DE.
await   macro bits
        local again
        ld de,0
        ld c,bits
again:  inc de
        in a,(11h)
        and c
        jp z,again
        endm

; Sets a register of the sound chip.
psg     macro register, value
        put 20h,register
        put 21h,value
        endm

NMI     equ 0C000h              ; a test that enables it puts its handler's address here

        org 0
        jp setup

putc:   push af
ready:  in a,(80h)
        and 4
        jr z,ready
        pop af
        out (81h),a
        ret

        include "hex.inc"

        org 66h
        ld ix,(NMI)
        jp (ix)

setup:  ld sp,0
        put 81h,'!'             ; lost, since the transmitter is off
        irp port,80h,82h
        sio port,5,68h
        sio port,3,0C1h
        endm
