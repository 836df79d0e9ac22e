; The SIO/2. Channel A is the console, and channel B leads to the ASMDC if there is one.
; Interrupts put what arrives into a ring for each; sending is by polling.

        include "ring.asm"

SIO_A_CONTROL   equ $80
SIO_A_DATA      equ $81
SIO_B_CONTROL   equ $82
SIO_B_DATA      equ $83
SIO_TX_EMPTY    equ %00000100
SIO_ERROR_RESET equ $30

; Sends A, and keeps every register.
SEND    macro control, data
        local wait
        push af
wait:   in a,(control)
        and SIO_TX_EMPTY
        jr z,wait
        pop af
        out (data),a
        endm

; Sets up both channels with empty rings, and turns interrupts on. Changes BC, HL.
serial_init:
        di
        ld c,SIO_A_CONTROL
        call _channel
        ld c,SIO_B_CONTROL
        call _channel
        ld a,2
        out (c),a
        ld a,low sio_vectors
        out (c),a
        ld a,high sio_vectors
        ld i,a
        im 2
        ld hl,SIO_CH_B_BUFFER
        ld (SIO_CH_B_IN_PTR),hl
        ld (SIO_CH_B_RD_PTR),hl
        xor a
        ld (SIO_CH_B_BUFFER_USED),a
        ld (SIO_CH_A_LASTCHAR),a
        jr discard_keys
_channel:
        ld hl,_settings
        ld b,_end - _settings
        otir
        ret
_settings:
        db $18                          ; reset the channel
        db 4, $C4                       ; clock / 64, one stop bit, no parity
        db 1, $1C                       ; interrupt on every byte, with the cause in the vector
        db 3, $C1                       ; receive 8 bits
        db 5, $EA                       ; send 8 bits, with DTR and RTS on
_end:

; Empties and zeroes the console's ring, and turns interrupts on. Changes B, HL.
discard_keys:
        di
        ld hl,SIO_CH_A_BUFFER
        ld (SIO_CH_A_IN_PTR),hl
        ld (SIO_CH_A_RD_PTR),hl
        xor a
        ld (SIO_CH_A_BUFFER_USED),a
        ld b,RING_SIZE
_zero:  ld (hl),a
        inc hl
        djnz _zero
        ei
        ret

receive_error_a:
        push af
        ld a,SIO_ERROR_RESET
        out (SIO_A_CONTROL),a
        pop af
receive_a:
        push af
        push hl
        STORE SIO_A_DATA, SIO_CH_A_IN_PTR, SIO_CH_A_BUFFER, SIO_CH_A_BUFFER_USED
        ld (SIO_CH_A_LASTCHAR),a
        jr end_receive

receive_error_b:
        push af
        ld a,SIO_ERROR_RESET
        out (SIO_B_CONTROL),a
        pop af
receive_b:
        push af
        push hl
        STORE SIO_B_DATA, SIO_CH_B_IN_PTR, SIO_CH_B_BUFFER, SIO_CH_B_BUFFER_USED
end_receive:
        pop hl
        pop af
end_interrupt:
        ei
        reti

; Out: A = how many keys are in the ring; Z if none.
keys_waiting:
        ld a,(SIO_CH_A_BUFFER_USED)
        or a
        ret

console_in:
        TAKE SIO_CH_A_RD_PTR, SIO_CH_A_BUFFER, SIO_CH_A_BUFFER_USED
        ret

console_in_echo:
        call console_in
console_out:
        SEND SIO_A_CONTROL, SIO_A_DATA
        ret

serial_b_in:
        TAKE SIO_CH_B_RD_PTR, SIO_CH_B_BUFFER, SIO_CH_B_BUFFER_USED
        ret

serial_b_out:
        SEND SIO_B_CONTROL, SIO_B_DATA
        ret
