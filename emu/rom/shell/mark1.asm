; What only the Mark I's shell has: its prompt, its columns for `cat`, and two of its commands.

RULE_WIDTH      equ 90
DUMP_COLUMNS    equ 16
DUMP_ROWS       equ 20                  ; on a page

disk_heading:
        db "CompactFlash Information", CR, LF, 0
column_headings:
        db "File            Created               Modified              Size   Attributes "
        db "Load Address", 0

print_prompt:
        call say
        db "> ", 0
        ret

; Prints the current entry, after its name.
print_columns:
        ld hl,(DISK_cur_file_date_created)
        ld de,(DISK_cur_file_time_created)
        call print_stamp
        ld b,2
        call print_spaces
        call print_modified
        ld b,2
        call print_spaces
        ld hl,(DISK_cur_file_size_bytes)
        call print_decimal
        ld b,3
        call print_spaces
        call print_attributes
        ld b,8
        call print_spaces
        ld hl,(DISK_cur_file_load_addr)
        jp print_word

cmd_format_card:
        call second_text
        dec b
        jp nz,bad_parameters
        ld a,(hl)
        call choose_partitions
        call first_text
        jp ask_and_format

; Shows whole rows, from the first address until one reaches the second.
cmd_memdump:
        call first_hex
        push hl
        call second_hex
        ex de,hl
        pop hl
        call _compare
        jr z,_page
        jp nc,bad_parameters
_page:  call _heading
        ld c,DUMP_ROWS
_row:   call _dump
        ld a,DUMP_COLUMNS
        call add_a_to_hl
        ret c
        call _compare
        ret nc
        dec c
        jr nz,_row
        call say_notice
        db "Press Space to go on, or any other key to end", 0
        call console_in
        cp ' '
        jr z,_page
        ret
_compare:                               ; HL with DE
        push hl
        or a
        sbc hl,de
        pop hl
        ret
_heading:
        call say_notice
        db "      00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F", CR, LF
        db "      .. .. .. .. .. .. .. .. .. .. .. .. .. .. .. ..", 0
        ret
_dump:  call say_info
        db 0
        call print_word
        call say
        db ": ", 0
        push hl
        ld b,DUMP_COLUMNS
_hex:   ld a,(hl)
        call print_byte
        call print_space
        inc hl
        djnz _hex
        ld b,2
        call print_spaces
        pop hl
        push hl
        ld b,DUMP_COLUMNS
_text:  ld a,(hl)
        call is_printable
        jr c,_print
        ld a,'.'
_print: call print_char
        inc hl
        djnz _text
        pop hl
        ret
