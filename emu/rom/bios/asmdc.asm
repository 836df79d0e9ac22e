; The ASMDC, which serves a floppy drive (unit 0) and the images on an SD card (units 1-15).

SD_STATUS       equ $B0
SD_BUSY         equ $B1
SD_READ         equ $B2
SD_WRITE        equ $B3
SD_CLOSE        equ $B4
SD_OPEN         equ $B5
SD_IMAGE_INFO   equ $B6
FDD_STATUS      equ $A0                 ; the floppy's first four commands mirror the card's
FDD_BUSY        equ $A1
FDD_DISK_IN     equ $A4
FDD_PROTECTED   equ $A5
FDD_FORMAT      equ $A8
FDD_MOTOR_ON    equ $AA
FDD_MOTOR_OFF   equ $AB

STATUS_FAILED   equ %00000100
IMAGE_NAME_SIZE equ 12

; Sends the command A, and waits for its one-byte answer. Out: A.
asmdc_ask:
        call serial_b_out
        jp serial_b_in

sd_wait:
        ld a,SD_BUSY
        call asmdc_ask
        or a
        jr nz,sd_wait
        ret

; Out: A = DISK_status.
sd_status:
        call sd_wait
        ld a,SD_STATUS
ask_status:
        call asmdc_ask
        ld (DISK_status),a
        ret

sd_open_all:
        ld a,SD_OPEN
        jr sd_each_image
sd_close_all:
        ld a,SD_CLOSE
; Sends the command A for every image.
sd_each_image:
        push bc
        ld c,a
        ld b,0
_image: ld a,(SD_images_num)
        cp b
        jr z,_done
        inc b
        call sd_wait
        ld a,c
        call serial_b_out
        ld a,b
        call serial_b_out
        jr _image
_done:  pop bc
        ret

; Stores the name of image A, a zero and its size at IX. Out: IX = the next address. Changes B.
sd_image_info:
        ld b,a
        ld a,SD_IMAGE_INFO
        call serial_b_out
        ld a,b
        call serial_b_out
        ld b,IMAGE_NAME_SIZE
_name:  call _receive
        djnz _name
        ld (ix+0),0
        inc ix
_receive:
        call serial_b_in
        ld (ix+0),a
        inc ix
        ret

floppy_wait:
        ld a,FDD_BUSY
        call asmdc_ask
        or a
        jr nz,floppy_wait
        ret

floppy_select:
        xor a
        ld (DISK_current),a
        ld a,FDD_STATUS
        jr ask_status

; Out: A = 0 if it worked, else $FF.
floppy_erase:
        ld a,FDD_FORMAT
        jp asmdc_ask

floppy_motor_on:
        ld a,FDD_MOTOR_ON
        jp serial_b_out

floppy_motor_off:
        ld a,FDD_MOTOR_OFF
        jp serial_b_out

; Out: A = 0 and Z for yes, else $FF.
floppy_present:
        ld a,FDD_DISK_IN
        jr floppy_question
floppy_protected:
        ld a,FDD_PROTECTED
floppy_question:
        call asmdc_ask
        or a
        ret

; Out: Z if the current disk is the floppy.
on_floppy:
        ld a,(DISK_current)
        or a
        ret

; Turns A, one of the card's first four commands, into that for the current disk.
for_current_disk:
        push bc
        ld b,a
        call on_floppy
        ld a,b
        pop bc
        ret nz
        sub SD_STATUS - FDD_STATUS
        ret

; Starts the transfer A, SD_READ or SD_WRITE, for sector DE of the current disk.
start_transfer:
        push af
_busy:  ld a,SD_BUSY
        call for_current_disk
        call asmdc_ask
        or a
        jr nz,_busy
        pop af
        call for_current_disk
        call serial_b_out
        ld a,(DISK_current)
        call serial_b_out
        ld a,e
        call serial_b_out
        ld a,d
        jp serial_b_out

; Reads sector DE into the sector buffer. Out: carry if it failed. Changes HL.
read_to_buffer:
        ld hl,DISK_BUFFER_START
; Reads sector DE to HL. Out: HL = the next address; carry if it failed.
read_sector:
        ld a,SD_READ
        call start_transfer
        push bc
        ld b,SECTOR_SIZE / 2 and $FF
_pair:  call serial_b_in
        ld (hl),a
        inc hl
        call serial_b_in
        ld (hl),a
        inc hl
        djnz _pair
        pop bc
; A failed read still delivers 512 bytes, and a write has no answer: only the status tells.
transfer_result:
        ld a,SD_STATUS
        call for_current_disk
        call ask_status
        and STATUS_FAILED
        ret z
        scf
        ret

; Writes the sector buffer to sector DE. Out: carry if it failed. Changes HL.
write_from_buffer:
        push bc
        ld hl,DISK_BUFFER_START
        ld bc,SECTOR_SIZE
        call write_sector
        pop bc
        ret

; Writes sector DE from the BC bytes at HL, padding it with zeros if they run out.
; Out: HL and BC = the bytes that are left; carry if it failed.
write_sector:
        ld a,SD_WRITE
        call start_transfer
        call send_padded
        jr transfer_result

; Sends A as the next byte of a sector.
disk_out        equ serial_b_out
