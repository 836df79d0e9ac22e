; The ASMDC's disks: choosing one, listing them, and the floppy's comings and goings.
; This code may change any register.

; Counts the card's images and selects the first. With none, the floppy stays selected.
mount_first_disk:
        call sd_status
        call high_nibble
        ld (SD_images_num),a
        or a
        jp z,change_disk
        ld a,1
        jp change_disk

; Makes unit A the current disk. Out: A = 0 and Z; or $FF, if there is no such disk. Keeps C.
change_disk:
        ld b,a
        ld a,(SD_images_num)
        cp b
        sbc a,a
        ret nz
        or b
        jr nz,_present
        call floppy_present
        ret nz
_present:
        ld a,b
        ld (DISK_current),a
        call read_superblock
        xor a
        ret

; Fails if the current disk is the floppy, and there is none. Changes nothing.
require_medium:
        call on_floppy
        ret nz
        call floppy_present
        ret z
        jp no_floppy

; Fails if the current disk is a missing or write-protected floppy. Changes nothing.
require_unprotected:
        call require_medium
        call on_floppy
        ret nz
        call floppy_protected
        ret nz
        jp read_only

; Reads the superblock again if the disk may have been swapped, or fails if it has been taken out.
notice_new_medium:
        call require_medium
        call on_floppy
        ret nz
        jp read_superblock

LIST_INDENT     equ 22

api_list_images:
        call guarded
        ld b,LIST_INDENT
        jr print_images

; Prints a line for each unit, indented by B.
print_disks:
        xor a
        call print_unit
        call say
        db "FDD", 0
; The same, less the floppy.
print_images:
        ld c,0
_image: ld a,(SD_images_num)
        cp c
        ret z
        inc c
        ld a,c
        call print_unit
        push bc
        ld a,c
        ld ix,_name
        call sd_image_info
        pop bc
        ld hl,_name
        call print_string
        call say
        db "  ", 0
        ld a,(_size)
        call print_small
        call say
        db " MB", 0
        jr _image
_name:  defs IMAGE_NAME_SIZE + 1
_size:  db 0

; Starts a line about unit A, indented by B. Keeps BC.
print_unit:
        push af
        ld a,(col_kernel_disk)
        call say_line_in
        db 0
        call print_spaces
        call say
        db "DISK", 0
        pop af
        call print_small
        call print_space
        ld a,(col_kernel_info)
        jp set_colour

shut_down:
        call sd_close_all
        ld a,(col_kernel_warning)
        call say_line_in
        db "Computer was halted", CR, LF, 0
        jp stop

start_volume_line:
        call say_info
        db 0
        ret

; These disks have no partitions (see card.asm).
FORMAT_MARK     equ 0
print_partitions equ do_nothing
after_failure   equ do_nothing
each_partition:
        jp (hl)
