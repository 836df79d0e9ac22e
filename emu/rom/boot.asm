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
        call clock_init
        call psg_init
        call beep_on                    ; it lasts as long as the screen takes to draw
        call draw_boot_screen
        call beep_off
        call frame_interrupt_on
        call mount_first_disk
        call print_banner
        jp prompt

reset_variables:
        call frame_interrupt_off
        ld hl,DISK_is_formatted
        ld bc,col_kernel_debug - DISK_is_formatted
        xor a
        call fill_memory
        ld hl,_colours
        ld de,col_kernel_debug
        ld bc,col_CLI_warning + 1 - col_kernel_debug
        ldir
        ld hl,nmi_end
        ld (BIOS_NMI_JP + 1),hl
        ret
_colours:
        ; The kernel's: debug, disk, error, info, notice, warning, welcome.
        db ANSI_COLR_CYA, ANSI_COLR_MGT, ANSI_COLR_RED, ANSI_COLR_GRN, ANSI_COLR_YLW
        db ANSI_COLR_MGT, ANSI_COLR_BLU
        ; The shell's: debug, disk, error, info, input, notice, prompt, warning.
        db ANSI_COLR_CYA, ANSI_COLR_MGT, ANSI_COLR_RED, ANSI_COLR_GRN, ANSI_COLR_WHT
        db ANSI_COLR_YLW, ANSI_COLR_BLU, ANSI_COLR_MGT

; Counts the card's images and selects the first. With none, the floppy stays selected.
mount_first_disk:
        call sd_status
        call high_nibble
        ld (SD_images_num),a
        or a
        jp z,change_disk
        ld a,1
        jp change_disk

LOGO_ROW        equ 2
BANNER_ROW      equ 11

draw_boot_screen:
        call mode_text
        call load_font
        ld a,VDP_COLR_WHITE
        ld b,VDP_COLR_D_BLU
        call set_screen_colours
        ld bc,LOGO_ROW
        call cell_address
        call vram_write_at
        ld hl,_logo
_cell:  ld a,(hl)
        inc hl
        or a
        ret z
        cp '#'
        jr nz,_put
        ld a,TILE
_put:   call vram_write
        jr _cell
_logo:  db "         ##             ####            "
        db "         ##            ##               "
        db "    #######  #######  ######   ######   "
        db "   ##    ##      ##    ##     ##        "
        db "   ##    ##    ##      ##      #####    "
        db "   ##    ##  ##        ##          ##   "
        db "    #######  #######   ##     ######    ", 0

; Describes the machine, on the console and under the logo.
print_banner:
        ld a,BANNER_ROW - 1
        ld (VDP_cursor_y),a
        ld (mirroring),a
        ld a,(col_kernel_welcome)
        call say_line_in
        db "dzfs built-in ROM for the dastaZ80", CR, LF, 0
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
        xor a
        ld (mirroring),a
        ld (VDP_cursor_x),a
        ld (VDP_cursor_y),a
        ret

shut_down:
        call sd_close_all
        ld a,(col_kernel_warning)
        call say_line_in
        db "Computer was halted", CR, LF, 0
stop:   di
        call frame_interrupt_off
        ld a,(vdp_registers + 1)        ; or the VDP would interrupt once more
        and not VDP_INTERRUPTS
        ld b,a
        ld a,1
        call vdp_set_register
_halt:  halt
        jr _halt
