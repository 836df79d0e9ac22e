; Whole disks: recognising one, describing it and formatting it. This code may change any register.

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
VOLUME_PARTS    equ DISK_BUFFER_START + $31 ; how many partitions, on a CompactFlash card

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

require_writable:
        call require_unprotected
; Fails unless the current disk holds DZFS.
require_formatted:
        call notice_new_medium
        ld a,(DISK_is_formatted)
        or a
        ret nz
        jp unformatted

api_print_volume:
        call guarded
        call print_volume
        jp newline

; Prints the current disk's label, serial number and date.
print_volume:
        ld de,0
        call must_read
        call start_volume_line
        call say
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
        call print_partitions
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
        ld hl,require_table
        call each_partition
        call say_notice
        db "Formatting", 0
        call clear_buffer
        ld hl,clear_table
        call each_partition
        call build_superblock
        ld de,0
        call must_write
        jp read_superblock

; Fails unless the disk has room for a table.
require_table:
        ld de,TABLE_SECTORS
        call read_to_buffer
        ret nc
        jp no_room

; Writes the zeroed buffer to each sector of the table.
clear_table:
        ld de,1
        ld b,TABLE_SECTORS
_sector:
        call must_write
        ld a,'.'
        call print_char
        inc de
        djnz _sector
        ret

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
        db FORMAT_MARK, "DZFSV1  "
        defs 5                          ; the serial number, and a spare byte
new_label:
        defs LABEL_SIZE
        defs 14                         ; the date and time
        dw SECTOR_SIZE
        db BLOCK_SECTORS
new_partitions:
        db 0
        db "Copyright 2022David Asta      The MIT License (MIT)" ; part of the format
new_superblock_size equ $ - new_superblock
