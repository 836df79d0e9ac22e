; The Mark I's one disk, a CompactFlash card with up to three partitions. As in dzOS, only the first
; can be used. This code may change any register.

MAX_PARTITIONS  equ 3
FORMAT_MARK     equ $FF                 ; the superblock's third byte

; The card cannot be protected, and is not swapped while the machine runs.
require_unprotected equ do_nothing
notice_new_medium equ do_nothing

; Prints the card's line of the banner.
print_disks:
        call say_info
        db "Disk  CompactFlash", 0
        ld a,(DISK_is_formatted)
        or a
        ret nz
        call say
        db ", missing or not formatted", 0
        ret

; The Mark I describes a disk from wherever the cursor is.
start_volume_line:
        ld a,(col_CLI_info)
        jp set_colour

; Prints how many partitions the superblock in the buffer counts.
print_partitions:
        call say_info
        db "            Partitions : ", 0
        ld a,(VOLUME_PARTS)
        jp print_byte

api_format_card:
        call guarded
        ld a,(de)
        call choose_partitions
        jp format_disk

; Makes the digit A the number of partitions for the next format, or fails.
choose_partitions:
        sub '1'
        cp MAX_PARTITIONS
        jp nc,bad_partitions
        inc a
        ld (new_partitions),a
        ret

; Calls the code at HL for each partition of the next format, the first one last.
each_partition:
        ld a,(new_partitions)
_next:  dec a
        ld (card_partition),a
        push af
        push hl
        call _call
        pop hl
        pop af
        jr nz,_next
        ret
_call:  jp (hl)

; Goes back to the first partition, after a format that failed in another.
after_failure:
        xor a
        ld (card_partition),a
        ret
