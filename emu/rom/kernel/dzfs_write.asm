; Creating and changing files. Everything is checked before the first write, and an entry is
; written after its data, so a refusal or a power cut leaves the other files as they were.
; All of this is guarded code (see guard.asm). It may change any register.

MAX_FILE_SIZE   equ BLOCK_SECTORS * SECTOR_SIZE

api_write_buffer:
        call guarded
; Writes the buffer to sector DISK_cur_sector, or fails.
write_back:
        ld de,(DISK_cur_sector)
; Writes the buffer to sector DE, or fails. Changes only HL.
must_write:
        call write_from_buffer
        ret nc
        jp write_failed

; Zeroes the type and address that a program can set for the next file. Changes only HL.
reset_file_defaults:
        xor a
        ld (DISK_file_type),a
        jp take_address_override

; Fails unless wanted_name is a name that can be typed, and that a host can use too.
check_name:
        ld hl,wanted_name
        ld a,(hl)
        cp DELETED
        jp z,bad_name
        ld b,0                          ; its length
        ld c,b                          ; not 0 once it has more than dots
_char:  ld a,(hl)
        or a
        jr z,_ended
        call is_separator
        jp z,bad_name
        cp '/'
        jp z,bad_name
        call is_printable
        jp nc,bad_name
        xor '.'
        or c
        ld c,a
        inc hl
        inc b
        jr _char
_ended: ld a,b
        cp NAME_LIMIT + 1
        jp nc,bad_name
        cp 3
        ret nc
        ld a,c                          ; "", "." and ".."
        or a
        ret nz
        jp bad_name

; Fails unless the disk can take a file called wanted_name.
check_new_name:
        call check_name
        call require_writable
        call search_table
        ret z
        jp name_taken

; Stores wanted_name at DE, as an entry has it.
store_name:
        ld hl,wanted_name
        ld b,NAME_SIZE
; Copies the string at HL to the B bytes at DE, padding it with spaces.
copy_padded:
        ld a,(hl)
        inc hl
        or a
        jr nz,_put
        dec hl
        ld a,' '
_put:   ld (de),a
        inc de
        djnz copy_padded
        ret

; Fails unless slot DE holds a file on a writable disk. Out: HL = IX = its entry, in the buffer.
open_slot:
        ld a,d
        cp high TABLE_SLOTS
        jp nc,empty_slot
        push de
        call require_writable
        pop de
        call read_entry
        ret nz
        jp empty_slot

; Reads slot DE. Out: HL = IX = its entry, in the buffer; Z if that is an end mark. Keeps DE.
read_entry:
        call read_slot_sector
        call entry_address
        ld a,(hl)
        or a
        ret

; Out: HL = the first sector of slot DE's block.
first_sector:
        ld a,BLOCK_SECTORS
        call multiply_a_de
        ld a,FIRST_BLOCK
        jp add_a_to_hl

api_delete:
        call guarded
; Deletes the file in slot DE.
delete_file:
        call open_slot
        ld (hl),DELETED
        jp write_back

api_set_attributes:
        call guarded
; Sets the attribute byte in slot DE to A. If A has no type, the file keeps its own.
set_attributes:
        push af
        call open_slot
        pop bc
        ld a,b
        and FILE_TYPE
        jr nz,_set
        ld a,(ix+ENTRY_ATTRIBS)
        and FILE_TYPE
_set:   or b
        cp (ix+ENTRY_ATTRIBS)
        ret z                           ; a write that changes nothing looks like dzOS's lost ones
        ld (ix+ENTRY_ATTRIBS),a
        jp write_back

api_rename:
        call guarded
        push iy
        pop hl
; Renames the file in slot DE to the string at HL.
rename_file:
        call want_name
        push de
        call check_new_name
        pop de
        call open_slot
        ex de,hl
        call store_name
        jp write_back

api_put_entry:
        push ix
        call put_entry
        pop ix
        ret

; Copies the current entry to slot E of the table sector in the buffer.
put_entry:
        call entry_address
        ex de,hl
        ld hl,DISK_cur_file_name
        ld bc,ENTRY_SIZE
        ldir
        ret

api_find_free_slot:
        call guarded
        call find_free_slot
        ld de,(DISK_cur_file_entry_number)
        jp read_slot_sector

; Picks the lowest deleted slot, or else the first unused one, or fails. Out: the current entry's
; number and first sector.
find_free_slot:
        call first_entry
_entry: jr z,_free
        cp DELETED
        jr z,_free
        call next_entry
        jr _entry
_free:  ld hl,-VISIBLE_SLOTS
        add hl,de
        jp c,disk_full
        ld (DISK_cur_file_entry_number),de
        call first_sector
        ld (DISK_cur_file_1st_sector),hl
        ld de,BLOCK_SECTORS - 1         ; no field gives the disk's size: try the block's end
        add hl,de
        ex de,hl
        call read_to_buffer
        ret nc
        jp disk_full

; Fails if a file's data reaches into the current entry's block, as it can on a damaged disk.
check_block_unused:
        call first_entry
_entry: ret z
        cp DELETED
        call nz,_check
        call next_entry
        jr _entry
_check: ld a,(ix+ENTRY_SECTORS)
        cp BLOCK_SECTORS
        jr c,_counted
        ld a,BLOCK_SECTORS              ; a 65th sector holds none of the file
_counted:
        ld l,(ix+ENTRY_FIRST)
        ld h,(ix+ENTRY_FIRST+1)
        ld bc,(DISK_cur_file_1st_sector)
        or a
        sbc hl,bc                       ; where it starts, counting from the block
        jr c,_earlier
        ld bc,-BLOCK_SECTORS
        add hl,bc
        ret c
        jp block_in_use
_earlier:
        ld c,a
        ld b,0
        dec hl
        add hl,bc                       ; its last sector
        ret nc
        jp block_in_use

api_create:
        call guarded
; Saves BC bytes from HL as a new file, named by the string at IX.
create_file:
        push hl
        push bc
        push ix
        pop hl
        call want_name
        pop bc
        pop hl
        push hl
        call start_entry
        pop hl
        push hl
        call check_extent
        call check_new_name
        call find_free_slot
        call check_block_unused
        call avoid_strays
        ld de,DISK_cur_file_name
        call store_name
        call stamp_entry
        pop hl
        call write_data
        if !REPORTS_SAVING
        jp write_entry
        else
        call say_notice
        db "Data saved to disk", 0
        call write_entry
        call say_notice
        db "BAT Entry saved to disk", CR, LF, 0
        ret
        endif

; Sets the current entry's type, load address, size and sector count, for BC bytes from HL.
; Keeps BC.
start_entry:
        ex de,hl
        call take_address_override
        jr nz,_address
        ex de,hl
_address:
        ld (DISK_cur_file_load_addr),hl
        ld a,(DISK_file_type)
        call to_high_nibble
        or NEW_ATTRIBUTES
        ld (DISK_cur_file_attribs),a
        call reset_file_defaults
        ld (DISK_cur_file_size_bytes),bc
        ld h,b
        ld l,c
        call sectors_for
        ld (DISK_cur_file_size_sectors),a
        ret

; Out: A = how many sectors HL bytes need. Changes HL.
sectors_for:
        ld a,h
        or l
        jr z,_count                     ; an empty file needs a sector: 0 would mean 256
        dec hl
_count: ld a,h
        srl a
        inc a
        ret

; Fails unless the BC bytes at HL fit in a file, and end within memory.
check_extent:
        ld a,b
        or c
        ret z
        dec bc
        ld a,b
        cp high MAX_FILE_SIZE
        jp nc,too_big
        add hl,bc
        ret nc
        jp past_memory

; Dates the current entry now.
stamp_entry:
        call read_clock
        call pack_time
        ld (DISK_cur_file_time_created),hl
        ld (DISK_cur_file_time_modified),hl
        call pack_date
        ld (DISK_cur_file_date_created),hl
        ld (DISK_cur_file_date_modified),hl
        ret

; Writes the current entry's data, from HL.
write_data:
        ld de,(DISK_cur_file_1st_sector)
        ld bc,(DISK_cur_file_size_bytes)
_sector:
        call write_sector
        jp c,write_failed
        inc de
        ld a,b
        or c
        jr nz,_sector
        ret

; Writes the current entry to its slot. If that held the table's end mark, junk in the next slot is
; first made into a new one. A file there, which the mark was hiding, is left to reappear.
write_entry:
        ld de,(DISK_cur_file_entry_number)
        call read_entry
        jr nz,_write
        inc de
        call read_entry
        call nz,is_genuine
        jr z,_back
        ld (ix+0),0
        call write_back
_back:  ld de,(DISK_cur_file_entry_number)
        call read_slot_sector
_write: call put_entry
        jp write_back

; Out: Z if the entry at IX has the number and the first sector that go with slot DE. Keeps IX.
is_genuine:
        ld l,(ix+ENTRY_NUMBER)
        ld h,(ix+ENTRY_NUMBER+1)
        or a
        sbc hl,de
        ret nz
        call first_sector
        ld e,(ix+ENTRY_FIRST)
        ld d,(ix+ENTRY_FIRST+1)
        or a
        sbc hl,de
        ret
