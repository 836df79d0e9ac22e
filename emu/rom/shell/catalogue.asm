; The `cat` command. Each model supplies the headings, and the columns that follow a file's name.

cmd_cat:
        call require_formatted
        call newline
        call say_notice
        db "Disk Catalogue", 0
        call _rule
        call say_notice
        db 0
        ld hl,column_headings
        call print_string
        call _rule
        call first_entry
_entry: jp z,newline
        push de
        call is_listed
        call z,_row
        pop de
        call next_entry
        jr _entry
_row:   call take_entry
        call newline
        ld hl,DISK_cur_file_name
        ld b,NAME_SIZE
        call print_field
        ld b,2
        call print_spaces
        jp print_columns
_rule:  call newline
        ld a,'-'
        ld b,RULE_WIDTH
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

print_modified:
        ld hl,(DISK_cur_file_date_modified)
        ld de,(DISK_cur_file_time_modified)
; Prints the packed date HL and the packed time DE.
print_stamp:
        push de
        call unpack_date
        push af
        ld a,c
        call full_year
        pop af
        ld d,'-'
        call print_dmy
        ld b,2
        call print_spaces
        pop hl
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
