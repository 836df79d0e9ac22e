; Page zero: the restarts, the SIO's interrupt vectors, and the VDP's frame interrupt.

        di
        jp cold_boot

        AT $08
        jp console_out
        AT $10
        jp console_in
        AT $18
        jp keys_waiting
        AT $20
        ret
        AT $28
        ret
        AT $30
        ret
        AT $38
        ret

; The SIO puts the cause in bits 1-3 of its vector: for channel B and then A, transmitter empty,
; status change, byte received, and byte received with an error.
        AT $50
sio_vectors:
        dw end_interrupt, end_interrupt, receive_b, receive_error_b
        dw end_interrupt, end_interrupt, receive_a, receive_error_a

; The VDP holds its interrupt line until its status is read, so leaving it unread is what turns
; this "non-maskable" interrupt off. With no hook, it needs only 6 bytes of stack.
        AT $66
        push af
        ld a,(NMI_enable)
        or a
        jp z,nmi_return
        call count_jiffy
        ld a,(NMI_usr_jump)
        or a
        jp z,nmi_rearm
        push bc
        push de
        push hl
        push ix
        push iy
        AT BIOS_NMI_JP
        jp nmi_end

nmi_end:
        pop iy
        pop ix
        pop hl
        pop de
        pop bc
nmi_rearm:
        in a,(VDP_CONTROL)
nmi_return:
        pop af
        retn

; Adds one to the jiffy counter, which restarts at $4F1A00: 24 hours of frames.
count_jiffy:
        ld a,(VDP_jiffy_byte1)
        inc a
        ld (VDP_jiffy_byte1),a
        ret nz
        ld a,(VDP_jiffy_byte2)
        inc a
        ld (VDP_jiffy_byte2),a
        jr z,_carry
        cp $1A
        ret nz
        ld a,(VDP_jiffy_byte3)
        sub $4F
        ret nz
        ld (VDP_jiffy_byte2),a
        ld (VDP_jiffy_byte3),a
        ret
_carry: ld a,(VDP_jiffy_byte3)
        inc a
        ld (VDP_jiffy_byte3),a
        ret
