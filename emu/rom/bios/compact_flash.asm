; The CompactFlash card: an ATA disk, eight bits wide.

CF_DATA         equ $10
CF_FEATURES     equ $11
CF_COUNT        equ $12
CF_ADDRESS      equ $13                 ; four registers, lowest byte first
CF_COMMAND      equ $17
CF_STATUS       equ $17

CF_FAILED       equ %00000001
CF_HAS_DATA     equ %00001000           ; or wants it
CF_BUSY         equ %10000000
CF_USE_LBA      equ $E0                 ; in the address's top byte
CF_EIGHT_BITS   equ $01                 ; a feature
CF_READ         equ $20
CF_WRITE        equ $30
CF_IDENTIFY     equ $EC
CF_SET_FEATURE  equ $EF

; The top half of the sector number. Partition n, from 0, starts at sector n * 65536.
card_partition:
        dw 0

card_init:
        call card_wait
        ld a,CF_EIGHT_BITS
        out (CF_FEATURES),a
        ld a,CF_SET_FEATURE
card_command:
        out (CF_COMMAND),a
; Waits until the card is idle. Out: carry if its last command failed.
card_wait:
        in a,(CF_STATUS)
        and CF_BUSY or CF_FAILED
        jp m,card_wait
        rra
        ret

; Starts the command A on sector BCDE. Out: carry if the card refuses it, or is not there.
start_transfer:
        push af
        call card_wait
        ld a,1
        out (CF_COUNT),a
        ld a,e
        out (CF_ADDRESS),a
        ld a,d
        out (CF_ADDRESS + 1),a
        ld a,c
        out (CF_ADDRESS + 2),a
        ld a,b
        and $0F
        or CF_USE_LBA
        out (CF_ADDRESS + 3),a
        pop af
start_data:
        call card_command
        ret c
        in a,(CF_STATUS)
        and CF_HAS_DATA
        ret nz
        scf
        ret

; Reads the card's description of itself into the sector buffer. Changes HL.
card_identify:
        call card_wait
        ld a,CF_IDENTIFY
        call start_data
        jr receive_to_buffer

; Reads sector BCDE into the sector buffer. Out: carry if it failed. Changes HL.
api_read_card:
        ld a,CF_READ
        call start_transfer
receive_to_buffer:
        ld hl,DISK_BUFFER_START
        jr receive_sector

; Reads sector DE into the sector buffer. Out: carry if it failed. Changes HL.
read_to_buffer:
        ld hl,DISK_BUFFER_START
; Reads sector DE to HL. Out: HL = the next address; carry if it failed.
read_sector:
        push bc
        ld bc,(card_partition)
        ld a,CF_READ
        call start_transfer
        pop bc
; Takes a sector from the card, unless carry is set, and steps HL past it either way.
receive_sector:
        jr c,_failed
        push bc
        ld bc,CF_DATA                   ; and B = 0, for 256 bytes at a time
        inir
        inir
        pop bc
        jr card_wait
_failed:
        inc h
        inc h
        ret

; Writes the sector buffer to sector DE. Out: carry if it failed. Changes HL.
write_from_buffer:
        push bc
        ld bc,(card_partition)
        call api_write_card
        pop bc
        ret

; The same, to sector BCDE.
api_write_card:
        ld a,CF_WRITE
        call start_transfer
        ret c
        push bc
        ld hl,DISK_BUFFER_START
        ld bc,CF_DATA
        otir
        otir
        pop bc
        jr card_wait

; Writes sector DE from the BC bytes at HL, padding it with zeros if they run out.
; Out: HL and BC = the bytes that are left; carry if it failed.
write_sector:
        push bc
        ld bc,(card_partition)
        ld a,CF_WRITE
        call start_transfer
        pop bc
        ret c
        call send_padded
        jp card_wait

; Sends A as the next byte of a sector.
disk_out:
        out (CF_DATA),a
        ret
