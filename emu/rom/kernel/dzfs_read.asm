; Reading DZFS, by dzOS's rules, quirks included: a disk that reads well here reads well there.
; All of this is guarded code (see guard.asm). It may change any register.

TABLE_SECTORS   equ 64
BLOCK_SECTORS   equ 64
FIRST_BLOCK     equ 1 + TABLE_SECTORS
VISIBLE_SLOTS   equ 1008                ; dzOS never reads the table's last sector
TABLE_SLOTS     equ 1024
SLOT_IN_SECTOR  equ %00001111

ENTRY_SIZE      equ 32
NAME_SIZE       equ 14
ENTRY_ATTRIBS   equ DISK_cur_file_attribs - DISK_cur_file_name
ENTRY_BYTES     equ DISK_cur_file_size_bytes - DISK_cur_file_name
ENTRY_SECTORS   equ DISK_cur_file_size_sectors - DISK_cur_file_name
ENTRY_NUMBER    equ DISK_cur_file_entry_number - DISK_cur_file_name
ENTRY_FIRST     equ DISK_cur_file_1st_sector - DISK_cur_file_name
DELETED         equ '~'                 ; as the first character of a name
READ_ONLY       equ %00000001
HIDDEN          equ %00000010
SYSTEM          equ %00000100
EXECUTABLE      equ %00001000
FILE_TYPE       equ %11110000

; The name being looked for, as a string. It has room for one character too many, so that a long
; name stays too long.
wanted_name:
        defs NAME_SIZE + 2

api_read_table_sector:
        call guarded
        ld de,(DISK_cur_sector)
        jr must_read

api_read_sector:
        call guarded
        ex de,hl
; Reads sector DE into the buffer, or fails. Changes only HL.
must_read:
        call read_to_buffer
        ret nc
        jp read_failed

; Reads the table sector that holds slot DE, and notes it in DISK_cur_sector. Changes only HL.
read_slot_sector:
        push de
        rept 4
        srl d
        rr e
        endm
        inc de
        ld (DISK_cur_sector),de
        call must_read
        pop de
        ret

; Out: HL = IX = where slot E lies in its table sector, in the buffer. Changes nothing else.
entry_address:
        push de
        ld a,e
        and SLOT_IN_SECTOR
        ld de,ENTRY_SIZE
        call multiply_a_de
        ld de,DISK_BUFFER_START
        add hl,de
        push hl
        pop ix
        pop de
        ret

; Walks the table, with the slot in DE. Out: Z at its end; otherwise HL = IX = the entry, and
; A = its first character. Keeps BC.
first_entry:
        ld de,-1
next_entry:
        inc de
        ld hl,-VISIBLE_SLOTS
        add hl,de
        sbc a,a
        inc a
        ret z
        ld a,e
        and SLOT_IN_SECTOR
        call z,read_slot_sector
        call entry_address
        ld a,(hl)
        or a
        ret

api_take_entry:
        ld e,a
        call entry_address
; Makes the entry at HL the current one. Changes only HL and BC.
take_entry:
        push de
        ld de,DISK_cur_file_name
        ld bc,ENTRY_SIZE
        ldir
        pop de
        ret

; Copies the string at HL to wanted_name. Changes only HL and BC.
want_name:
        push de
        ld de,wanted_name
        ld bc,NAME_SIZE + 1
        ldir
        pop de
        ret

; Out: Z if the entry at HL is called wanted_name. A name on disk ends at its first space, so one
; padded with zeros never matches. Changes only B.
is_wanted:
        push de
        push hl
        ld de,wanted_name
        ld b,NAME_SIZE
_char:  ld a,(hl)
        cp ' '
        jr z,_ended
        ld a,(de)
        cp 1
        jr c,_done                      ; the wanted name is shorter
        cp (hl)
        jr nz,_done
        inc de
        inc hl
        djnz _char
        if NAME_LIMIT < NAME_SIZE
        ld a,(hl)                       ; the name needs a space after it, even in the next field
        cp ' '
        jr nz,_done
        endif
_ended: ld a,(de)
        or a
_done:  pop hl
        pop de
        ret

; Out: Z if no file is called wanted_name; otherwise DE = the first slot with that name, and
; HL = IX = its entry.
search_table:
        call first_entry
_entry: jr z,_end
        call is_wanted
        jr z,_found
_next:  call next_entry
        jr _entry
_end:
        if SEARCHES_PAST_END
        ld hl,-VISIBLE_SLOTS
        add hl,de
        jr nc,_next
        endif
        ret
_found: or 1
        ret

api_get_entry:
        call api_find_file
        ret z
        ld de,0
        ret

api_find_file:
        call guarded
; Looks up the string at HL. Out: Z if there is no such file; otherwise it is the current entry,
; and DE = its slot.
find_file:
        call want_name
        call search_table
        ret z
        call take_entry
        ld (DISK_cur_file_entry_number),de ; a wrong number on disk would lead to another file
        or 1
        ret

; Out: HL = DISK_loadsave_addr, which applies only once and so is zeroed; Z if it was not set.
take_address_override:
        push de
        ld hl,(DISK_loadsave_addr)
        ld de,0
        ld (DISK_loadsave_addr),de
        pop de
        ld a,h
        or l
        ret

api_load:
        call guarded
        push ix
        pop bc
        ld b,c
        jr load_sectors

; Loads the current entry, trusting its first sector and sector count as dzOS does.
load_file:
        ld de,(DISK_cur_file_1st_sector)
        ld a,(DISK_cur_file_size_sectors)
        ld b,a
; Loads B whole sectors, from sector DE on. Out: DISK_cur_file_load_addr = where they went.
load_sectors:
        call load_address
        ld (DISK_cur_file_load_addr),hl
        call check_load
_sector:
        call read_sector
        call c,check_unreadable
        inc de
        djnz _sector
        ret

; Out: HL = where the current entry loads. Changes nothing else.
load_address:
        call take_address_override
        ret nz
        ld hl,(DISK_cur_file_load_addr)
        if ZERO_IS_FREE_RAM
        ld a,h
        add a,l                         ; dzOS's test for zero, which $8080 also passes
        ret nz
        ld hl,FREERAM_START
        endif
        ret

; Fails unless B sectors at HL lie in free RAM, where dzOS would crash. Changes nothing.
check_load:
        ld a,b
        or a
        jp z,no_sectors
        jp m,load_wraps
        push hl
        push de
        ex de,hl
        ld hl,-FREERAM_START
        add hl,de
        jp nc,over_system
        add a,a
        ld h,a
        ld l,0
        dec hl
        add hl,de                       ; the last byte
        jp c,load_wraps
        pop de
        pop hl
        ret

; The sector that ends at HL could not be read. Fails, unless it lies past the file's last byte:
; some tools count one sector too many, which can be beyond the end of the image.
check_unreadable:
        push hl
        push de
        dec h
        dec h
        ld de,(DISK_cur_file_load_addr)
        or a
        sbc hl,de
        jp z,read_failed
        ld de,(DISK_cur_file_size_bytes)
        sbc hl,de
        jp c,read_failed
        pop de
        pop hl
        ret
