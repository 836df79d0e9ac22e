; The VDP's frame interrupt, which is the NMI, and the count of frames.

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

; Stops the frame interrupt at its source, and forgets any program's handler. Changes B, HL.
silence_frames:
        call frame_interrupt_off
        ld hl,nmi_end
        ld (BIOS_NMI_JP + 1),hl
        ld a,(vdp_registers + 1)        ; or the VDP would interrupt once more
        and not VDP_INTERRUPTS
        ld b,a
        ld a,1
        jp vdp_set_register
