; Whole disks: choosing one, describing it and formatting it. This code may change any register.

SIGNATURE       equ $BAAB               ; AB BA, the only part of a superblock that dzOS checks
LABEL_SIZE      equ 16
FORMAT_SIZE     equ 8

; The superblock's fields, when it is in the buffer.
VOLUME_FORMAT   equ DISK_BUFFER_START + $03
VOLUME_SERIAL   equ DISK_BUFFER_START + $0B
VOLUME_LABEL    equ DISK_BUFFER_START + $10
VOLUME_DATE     equ DISK_BUFFER_START + $20 ; ddmmyyyy, then the time as hhmmss
VOLUME_SECTOR   equ DISK_BUFFER_START + $2E
VOLUME_BLOCK    equ DISK_BUFFER_START + $30

; Makes unit A the current disk. Out: A = 0 and Z; or $FF, if there is no such disk. Keeps C.
change_disk:
        ld b,a
        ld a,(SD_images_num)
        cp b
        sbc a,a
        ret nz
        or b
        jr nz,_present
        call floppy_present
        ret nz
_present:
        ld a,b
        ld (DISK_current),a
        call read_superblock
        xor a
        ret

api_read_superblock:
        call guarded
; Reads sector 0, and sets DISK_is_formatted. A disk that cannot be read is unformatted. Keeps BC.
read_superblock:
        xor a
        ld (DISK_is_formatted),a
        ld de,0
        call read_to_buffer
        ret c
        ld hl,(DISK_BUFFER_START)
        ld de,SIGNATURE
        sbc hl,de
        ret nz
        ld a,$FF
        ld (DISK_is_formatted),a
        ret

; Fails if the current disk is the floppy, and there is none. Changes nothing.
require_medium:
        call on_floppy
        ret nz
        call floppy_present
        ret z
        jp no_floppy

; Fails if the current disk is a missing or write-protected floppy. Changes nothing.
require_unprotected:
        call require_medium
        call on_floppy
        ret nz
        call floppy_protected
        ret nz
        jp read_only

require_writable:
        call require_unprotected
; Fails unless the current disk holds DZFS.
require_formatted:
        call require_medium
        call on_floppy
        call z,read_superblock          ; it may have been swapped
        ld a,(DISK_is_formatted)
        or a
        ret nz
        jp unformatted

LIST_INDENT     equ 22

api_list_images:
        call guarded
        ld b,LIST_INDENT
        jr print_images

; Prints a line for each unit, indented by B.
print_disks:
        xor a
        call print_unit
        call say
        db "FDD", 0
; The same, less the floppy.
print_images:
        ld c,0
_image: ld a,(SD_images_num)
        cp c
        ret z
        inc c
        ld a,c
        call print_unit
        push bc
        ld a,c
        ld ix,_name
        call sd_image_info
        pop bc
        ld hl,_name
        call print_string
        call say
        db "  ", 0
        ld a,(_size)
        call print_small
        call say
        db " MB", 0
        jr _image
_name:  defs IMAGE_NAME_SIZE + 1
_size:  db 0

; Starts a line about unit A, indented by B. Keeps BC.
print_unit:
        push af
        ld a,(col_kernel_disk)
        call say_line_in
        db 0
        call print_spaces
        call say
        db "DISK", 0
        pop af
        call print_small
        call print_space
        ld a,(col_kernel_info)
        jp set_colour

api_print_volume:
        call guarded
        call print_volume
        jp newline

; Prints the current disk's label, serial number and date.
print_volume:
        ld de,0
        call must_read
        call say_info
        db "            Volume . . : ", 0
        ld hl,VOLUME_LABEL
        ld b,LABEL_SIZE
        call print_field
        call say
        db " (S/N: ", 0
        ld hl,VOLUME_SERIAL
        ld b,4
_serial:
        ld a,(hl)
        call print_byte
        inc hl
        djnz _serial
        call say
        db ")", CR, LF, "            Created on : ", 0
        ld hl,VOLUME_DATE
        ld de,_layout
_char:  ld a,(de)
        inc de
        or a
        ret z
        cp '#'
        jr nz,_print
        ld a,(hl)
        inc hl
_print: call print_char
        jr _char
_layout:
        db "##/##/#### ##:##:##", 0

api_print_superblock:
        call guarded
; The same, and its format and geometry.
print_superblock:
        call print_volume
        call say_info
        db "            File System: ", 0
        ld hl,VOLUME_FORMAT
        ld b,FORMAT_SIZE
        call print_field
        call say_info
        db "       Bytes per Sector: ", 0
        ld hl,(VOLUME_SECTOR)
        call print_decimal
        call say_info
        db "      Sectors per Block: ", 0
        ld a,(VOLUME_BLOCK)
        jp print_small

; Fails unless the string at HL can be a label. Changes only B.
check_label:
        push hl
        ld b,LABEL_SIZE + 1
_char:  ld a,(hl)
        or a
        jr z,_good
        call is_printable
        jp nc,bad_label
        inc hl
        djnz _char
        jp bad_label
_good:  pop hl
        ret

api_format:
        call guarded
; Formats the current disk, with the string at HL as its label.
format_disk:
        call check_label
        ld de,new_label
        ld b,LABEL_SIZE
        call copy_padded
        call require_unprotected
        ld de,TABLE_SECTORS
        call must_read                  ; the disk must have room for the table
        call say_notice
        db "Formatting", 0
        call clear_buffer
        ld de,1
        ld b,TABLE_SECTORS
_sector:
        call must_write
        ld a,'.'
        call print_char
        inc de
        djnz _sector
        call build_superblock
        ld de,0
        call must_write
        jp read_superblock

; Fills the zeroed buffer with a superblock that is dated now.
build_superblock:
        ld hl,new_superblock
        ld de,DISK_BUFFER_START
        ld bc,new_superblock_size
        ldir
        call read_clock
        call store_serial
        ld de,VOLUME_DATE
        irp field, RTC_day, RTC_month, RTC_century, RTC_year, RTC_hour, RTC_minutes, RTC_seconds
        ld a,(field)
        call to_bcd
        call store_bcd
        endm
        ret

; The serial number is day + seconds, month + seconds, then hour * 256 + minutes + year, high byte
; first.
store_serial:
        ld a,(RTC_seconds)
        ld b,a
        ld a,(RTC_day)
        add a,b
        ld (VOLUME_SERIAL),a
        ld a,(RTC_month)
        add a,b
        ld (VOLUME_SERIAL + 1),a
        ld a,(RTC_hour)
        ld d,a
        ld a,(RTC_minutes)
        ld e,a
        ld hl,(RTC_year4)
        add hl,de
        ld d,l
        ld e,h
        ld (VOLUME_SERIAL + 2),de
        ret

new_superblock:
        dw SIGNATURE
        db 0, "DZFSV1  "
        defs 5                          ; the serial number, and a spare byte
new_label:
        defs LABEL_SIZE
        defs 14                         ; the date and time
        dw SECTOR_SIZE
        db BLOCK_SECTORS, 0
        db "Copyright 2022David Asta      The MIT License (MIT)" ; part of the format
new_superblock_size equ $ - new_superblock
