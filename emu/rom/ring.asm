; The rings that hold received bytes between an interrupt and whoever reads them.

RING_SIZE       equ 64

; Steps a ring's pointer, leaving it in HL. Neither ring crosses a page.
ADVANCE macro pointer, ring
        local inside
        ld hl,(pointer)
        inc l
        ld a,l
        cp low (ring + RING_SIZE)
        jr nz,inside
        ld l,low ring
inside: ld (pointer),hl
        endm

; Stores the byte that has arrived at a port, leaving it in A. A full ring drops it.
STORE   macro port, pointer, ring, used
        local room, done
        ld hl,used
        ld a,(hl)
        cp RING_SIZE
        jr c,room
        in a,(port)
        jr done
room:   inc (hl)
        ADVANCE pointer, ring
        in a,(port)
        ld (hl),a
done:
        endm

; Waits for a byte and takes it, into A. The wait only reads memory, so that an emulator can skip
; it. The count changes in one instruction, so interrupts can stay on.
TAKE    macro pointer, ring, used
        local wait
wait:   ld a,(used)
        or a
        jr z,wait
        push hl
        ADVANCE pointer, ring
        ld a,(hl)
        ld hl,used
        dec (hl)
        pop hl
        endm
