; The shell's commands for files, and for the disk that holds them.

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

; Looks up the file named by the line's first word. Out: Z if there is none.
find_command_file:
        ld a,(DISK_is_formatted)
        or a
        ret z
        ld hl,CLI_buffer_cmd
        jp find_file

run_by_name:
        call find_command_file
        jp z,not_found
        jr run_file

; Takes the parameter for an address if it starts with a digit, and otherwise for a file's name.
cmd_run_either:
        call first_text
        ld a,(hl)
        call is_digit
        jp c,cmd_run
        call named_file
; Runs the current entry. As in dzOS, any file runs, whatever its type and attributes.
run_file:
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

cmd_diskinfo:
        call require_formatted
        call say_notice
        db 0
        ld hl,disk_heading
        call print_string
        jp print_superblock

; Formats the disk with the label at HL, if the user agrees.
ask_and_format:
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
        db "The disk is formatted and empty", CR, LF, 0
        ret
