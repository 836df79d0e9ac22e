; The AY-3-8912 sound chip, and the joysticks.

PSG_SELECT      equ $20
PSG_WRITE       equ $21
PSG_READ        equ $20
JOYSTICK_1      equ $40
JOYSTICK_2      equ $41

PSG_PERIOD_A    equ 0
PSG_MIXER       equ 7
PSG_VOLUME_A    equ 8
PSG_REGISTERS   equ 15
MIXER_OFF       equ %11111111           ; no tones, no noise, and the port as an output
MIXER_TONE_A    equ %11111110
BEEP_PERIOD     equ 131                 ; 1,843,200 / 16 / 131 = 879 Hz
BEEP_LOOPS      equ 14178               ; of 26 T-states: 50 ms

; Sets register A to E. Keeps A.
psg_write:
        out (PSG_SELECT),a
        push af
        ld a,e
        out (PSG_WRITE),a
        pop af
        ret

; Reads register A. Out: A.
psg_read:
        out (PSG_SELECT),a
        in a,(PSG_READ)
        ret

; Changes E.
psg_init:
        xor a
        ld e,a
_register:
        call psg_write
        inc a
        cp PSG_REGISTERS
        jr nz,_register
        jr beep_off

; Times itself, so that it works with the frame interrupt off. Changes E, HL.
beep:   call beep_on
        ld hl,BEEP_LOOPS
_wait:  dec hl
        ld a,h
        or l
        jr nz,_wait
beep_off:
        ld a,PSG_VOLUME_A
        ld e,0
        call psg_write
        ld a,PSG_MIXER
        ld e,MIXER_OFF
        jr psg_write

beep_on:
        ld a,PSG_PERIOD_A
        ld e,low BEEP_PERIOD
        call psg_write
        inc a
        ld e,high BEEP_PERIOD
        call psg_write
        ld a,PSG_VOLUME_A
        ld e,12
        call psg_write
        ld a,PSG_MIXER
        ld e,MIXER_TONE_A
        jr psg_write

; Reads joystick A: 1, or anything else for the second. Out: A. Changes C.
read_joystick:
        ld c,JOYSTICK_1
        dec a
        jr z,_read
        ld c,JOYSTICK_2
_read:  in a,(c)
        ret
