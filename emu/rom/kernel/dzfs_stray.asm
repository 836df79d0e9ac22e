; Keeping a save clear of dzOS's stray sectors.
;
; When dzOS saves 64 sectors in slot 6, 10 or 14, the last one strays to the end of the block four
; slots below. So `dzfs fsck` suspects a full file that ends with a blank sector, if that lower
; block ends with a lone sector that no file explains. What an older file left there looks the
; same. A save therefore zeroes such a leftover before it can be mistaken for a stray, and never
; overwrites a sector that is already under suspicion.
;
; All of this is guarded code (see guard.asm). It may change any register.

STRAY_STEP      equ 4                   ; slots
FIRST_LANDING   equ 2                   ; the lowest slot in whose block a stray can land
LAST_STRAYING   equ 14

; Prepares the disk for the current entry, or fails having written nothing.
avoid_strays:
        ld de,(DISK_cur_file_entry_number)
        ld a,e
        and not (LAST_STRAYING - FIRST_LANDING) and $FF
        xor FIRST_LANDING
        or d
        ret nz
        ld a,e
        cp LAST_STRAYING
        call nz,check_own_block
        ld a,(DISK_cur_file_size_sectors)
        cp BLOCK_SECTORS
        ret nz
        ld de,(DISK_cur_file_entry_number)
        ld a,e
        sub STRAY_STEP
        ret c
        ld e,a
        call sectors_in_slot
        push de
        call is_genuine                 ; or its true size is not known
        pop de
        call z,ends_with_lone_sector
        ret nz
; Zeroes the last sector of slot DE's block, unless a misplaced file reaches it.
zero_block_end:
        call last_sector
        ld b,h
        ld c,l
        call first_entry
_entry: jr z,_unused
        ld l,(ix+ENTRY_FIRST)
        ld h,(ix+ENTRY_FIRST+1)
        call sectors_in_entry
        scf
        sbc hl,bc                       ; negative if it starts no later than that sector
        jr nc,_next
        call add_a_to_hl
        jr nc,_next
        ld hl,(DISK_cur_file_entry_number)
        or a
        sbc hl,de
        ret nz                          ; only the entry being replaced may reach it
_next:  call next_entry
        jr _entry
_unused:
        ld d,b
        ld e,c
        call clear_buffer
        jp must_write

; Deals with the last sector of the block that the current entry is about to take, in slot DE.
check_own_block:
        call sectors_in_slot
        call ends_with_lone_sector
        ld a,(DISK_cur_file_size_sectors)
        ld b,a
        jr z,_suspect
        call ends_with_lone_sector
        ret nz
        jr zero_block_end
_suspect:
        cp BLOCK_SECTORS
        ret nz
        ld a,e
        add a,STRAY_STEP
        ld e,a
        call sectors_in_slot
        ld a,b
        cp BLOCK_SECTORS
        ret nz
        call last_sector
        call sector_is_blank
        ret nz
        jp stray_in_slot

; Out: Z if slot DE's block, holding a file of B sectors, ends with data that is neither part of
; that file nor the tail of an older one. Keeps B, DE.
ends_with_lone_sector:
        ld a,b
        cp BLOCK_SECTORS
        jr nc,_no
        call last_sector
        call sector_is_blank
        jr z,_no
        ld a,b
        cp BLOCK_SECTORS - 1
        ret z
        dec hl
        jr sector_is_blank
_no:    or 1
        ret

; Out: Z if sector HL is filled with $00, $E5, $F6 or $FF, as erased disks are. Keeps BC, DE, HL.
sector_is_blank:
        push bc
        push de
        push hl
        ex de,hl
        call must_read
        ld hl,DISK_BUFFER_START
        ld a,(hl)
        ld bc,SECTOR_SIZE
_byte:  cpi
        jr nz,_done
        jp pe,_byte
        ld hl,_fillers
        ld c,4
        cpir
_done:  pop hl
        pop de
        pop bc
        ret
_fillers:
        db $00, $E5, $F6, $FF

; Out: HL = the last sector of slot DE's block.
last_sector:
        call first_sector
        ld a,BLOCK_SECTORS - 1
        jp add_a_to_hl

; Out: B = how many sectors the file in slot DE needs, or 0; IX = its entry. Keeps DE.
sectors_in_slot:
        call read_entry
        call nz,sectors_in_entry
        ld b,a
        ret

; Out: A = how many sectors the size in the entry at IX needs. Changes nothing else.
sectors_in_entry:
        push hl
        ld l,(ix+ENTRY_BYTES)
        ld h,(ix+ENTRY_BYTES+1)
        call sectors_for
        pop hl
        ret
