; Starting and stopping the machine.

ROM_PAGING      equ $38
BOOT_COPY       equ $8000               ; where the ROM waits while it is paged out

cold_boot:
        ld sp,STACK_END + 1             ; our own stacks are still ROM
        ld hl,0
        ld de,BOOT_COPY
        ld bc,ROM_SIZE
        ldir
        jp _in_copy + BOOT_COPY
_in_copy:
        ld a,1
        out (ROM_PAGING),a
        ld hl,BOOT_COPY
        ld de,0
        ld bc,ROM_SIZE
        ldir
        jp restart

restart:
        ld sp,program_stack
        call serial_init
warm_boot:
        ld sp,program_stack
        call reset_variables
        call start_machine
        jp prompt

reset_variables:
        call silence_frames
        ld hl,DISK_is_formatted
        ld bc,variables_end - DISK_is_formatted
        xor a
        call fill_memory
        ld hl,default_colours
        ld de,col_kernel_debug
        ld bc,col_CLI_warning + 1 - col_kernel_debug
        ldir
        ret

default_colours:
        ; The kernel's: debug, disk, error, info, notice, warning, welcome.
        db ANSI_COLR_CYA, ANSI_COLR_MGT, ANSI_COLR_RED, ANSI_COLR_GRN, ANSI_COLR_YLW
        db ANSI_COLR_MGT, ANSI_COLR_BLU
        ; The shell's: debug, disk, error, info, input, notice, prompt, warning.
        db ANSI_COLR_CYA, ANSI_COLR_MGT, ANSI_COLR_RED, ANSI_COLR_GRN, ANSI_COLR_WHT
        db ANSI_COLR_YLW, ANSI_COLR_BLU, ANSI_COLR_MGT

; Describes the machine.
print_banner:
        ld a,(col_kernel_welcome)
        call say_line_in
        db "dzfs built-in ROM for the dastaZ80"
        MODEL_NAME
        db CR, LF, 0
        call say_info
        db "RAM   ", 0
        ld hl,FREERAM_END - FREERAM_START + 1
        call print_decimal
        call say
        db " bytes free", CR, LF, "Clock ", 0
        call read_clock
        call print_date
        call print_space
        call print_time
        ld b,0
        call print_disks
        call newline
        call say_notice
        db "Type help to list the commands.", CR, LF, 0
        ret

stop:   di
        call silence_frames
_halt:  halt
        jr _halt
