; The columns of `cat`, from the Mark II on.

RULE_WIDTH      equ 80

column_headings:
        db "File            Type   Last Modified          Load Address   Attributes   Size", 0

; Prints the current entry, after its name.
print_columns:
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
