; The shell of the models with an ASMDC: its prompt, and its commands for whole disks.

disk_heading:
        db "Disk Information", 0

print_prompt:
        call say
        db "DSK", 0
        ld a,(DISK_current)
        call print_small
        call say
        db "> ", 0
        ret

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

; The label is the rest of the line, so it can have spaces.
cmd_formatdsk:
        call first_text
        ld hl,(arguments)
        jp ask_and_format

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
