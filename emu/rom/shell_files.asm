; The shell's commands for files and disks.

; Looks up the file named by the first parameter, or fails. Out: the current entry, DE = its slot,
; A = its attributes.
named_file:
        call first_text
        push hl
        call require_formatted
        pop hl
        call find_file
        jp z,not_found
        ld a,(DISK_cur_file_attribs)
        ret

cmd_load:
        call named_file
load_and_report:
        call load_file
        call say_notice
        db "File loaded successfully at address: $", 0
        ld hl,(DISK_cur_file_load_addr)
        call print_word
        jp newline

; As in dzOS, any file runs, whatever its type and attributes.
run_by_name:
        ld a,(DISK_is_formatted)
        or a
        jp z,not_found
        ld hl,CLI_buffer_cmd
        call find_file
        jp z,not_found
        call load_and_report
        ld hl,(DISK_cur_file_load_addr)
        jp start_program

cmd_save:
        call first_hex
        push hl
        call second_decimal
        push hl
        call require_writable
        call say_notice
        db "filename? ", 0
        call read_line
        push hl
        pop ix
        pop bc
        pop hl
        call create_file
        call say_notice
        db "File saved", 0
        ret

cmd_rename:
        call second_text
        call named_file
        and READ_ONLY or SYSTEM
        jp nz,protected
        ld hl,CLI_buffer_parm2_val
        call rename_file
        call say_notice
        db "File renamed", 0
        ret

cmd_delete:
        call named_file
        and READ_ONLY or SYSTEM
        jp nz,protected
        call delete_file
        call say_notice
        db "File deleted", 0
        ret

attribute_letters:
        db "RHSE", 0                    ; from bit 0 up

cmd_chgattr:
        call second_text
        call parse_attributes
        push bc
        call named_file
        and SYSTEM
        jp nz,protected
        pop bc
        ld a,c
        call set_attributes
        call say_notice
        db "File Attributes changed", 0
        ret

; Out: C = the bits for the B letters at HL. A dash stands for none.
parse_attributes:
        ld a,b
        cp 5
        jp nc,bad_parameters
        ld c,0
        ex de,hl
_letter:
        ld a,(de)
        inc de
        cp '-'
        call nz,_add
        djnz _letter
        ret
_add:   push de
        ld hl,attribute_letters
        ld e,1
_known: cp (hl)
        jr z,_found
        inc hl
        sla e
        bit 4,e
        jr z,_known
        jp bad_attribute
_found: ld a,c
        or e
        ld c,a
        pop de
        ret

cmd_cat:
        call require_formatted
        call newline
        call say_notice
        db "Disk Catalogue", 0
        call _rule
        call say_notice
        db "File            Type   Last Modified          Load Address   Attributes   Size", 0
        call _rule
        call first_entry
_entry: jp z,newline
        push de
        call is_listed
        call z,print_entry
        pop de
        call next_entry
        jr _entry
_rule:  call newline
        ld a,'-'
        ld b,80
        jp print_repeated

; Out: Z if cat shows the entry at IX, whose first character is A.
is_listed:
        cp DELETED
        jr nz,_visible
        ld a,(DISK_show_deleted)
        cp 1
        ret c
_visible:
        ld a,(ix+ENTRY_ATTRIBS)
        and HIDDEN
        ret

; Prints the entry at HL as a line of the catalogue.
print_entry:
        call take_entry
        call newline
        ld hl,DISK_cur_file_name
        ld b,NAME_SIZE
        call print_field
        ld b,2
        call print_spaces
        ld a,(DISK_cur_file_attribs)
        call high_nibble
        ld hl,_types
        call print_abbreviation
        ld b,4
        call print_spaces
        call print_modified
        ld b,3
        call print_spaces
        ld hl,(DISK_cur_file_load_addr)
        call print_word
        ld b,11
        call print_spaces
        call print_attributes
        ld b,8
        call print_spaces
        ld hl,(DISK_cur_file_size_bytes)
        jp print_decimal
_types: db "USREXEBINBASTXTSC1FN6SC2FN8SC3------------------"

print_modified:
        ld hl,(DISK_cur_file_date_modified)
        call unpack_date
        push af
        ld a,c
        call full_year
        pop af
        ld d,'-'
        call print_dmy
        ld b,2
        call print_spaces
        ld hl,(DISK_cur_file_time_modified)
        call unpack_time
        jp print_hms

print_attributes:
        ld a,(DISK_cur_file_attribs)
        ld c,a
        ld hl,attribute_letters
_letter:
        ld a,(hl)
        or a
        ret z
        rr c
        jr c,_print
        ld a,' '
_print: call print_char
        inc hl
        jr _letter

cmd_dsk:
        call first_decimal
        call as_byte
        ld c,a
        call change_disk
        ret z
        ld a,c
        or a
        jp z,no_floppy
        jp bad_parameters

cmd_disklist:
        ld b,LIST_INDENT
        jp print_disks

cmd_diskinfo:
        call require_formatted
        call say_notice
        db "Disk Information", 0
        jp print_superblock

; The label is the rest of the line, so it can have spaces.
cmd_formatdsk:
        call first_text
        ld hl,(arguments)
        call check_label
        ld de,CLI_buffer_pgm            ; the answer will overwrite the line
        ld bc,LABEL_SIZE + 1
        ldir
        call require_unprotected
        call confirm
        ret nz
        ld hl,CLI_buffer_pgm
        call format_disk
        call say_notice
        db "Disk was successfully formatted", CR, LF, 0
        ret

cmd_erasedisk:
        call on_floppy
        jp nz,floppy_only
        call require_unprotected
        call confirm
        ret nz
        xor a
        ld (DISK_is_formatted),a
        call floppy_erase
        or a
        jp nz,write_failed
        jp say_ok
