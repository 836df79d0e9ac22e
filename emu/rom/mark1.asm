; The built-in ROM for the Mark I, with the addresses of dzOS 2022.09.06.4.

        include "dzos-mark1.inc"
        include "layout.asm"

MODEL_NAME macro
        db " Mark I"
        endm
HELP_ON_RUNNING macro
        db "For run, an address must start with a digit."
        endm

; How this release treats files and dates.
NAME_LIMIT      equ 13                  ; it finds a name only if a space follows it
SEARCHES_PAST_END equ 1                 ; it looks for a name even behind the table's end mark
ZERO_IS_FREE_RAM equ 0                  ; it takes every load address as it stands
NEW_ATTRIBUTES  equ EXECUTABLE          ; of a file that it saves
REPORTS_SAVING  equ 0                   ; it prints nothing as it saves
SHOWS_WEEKDAY   equ 0

; The later names of its variables, which the shared code uses.
DISK_BUFFER_START           equ CF_BUFFER_START
DISK_is_formatted           equ CF_is_formatted
DISK_cur_sector             equ CF_cur_sector
DISK_cur_file_name          equ CF_cur_file_name
DISK_cur_file_attribs       equ CF_cur_file_attribs
DISK_cur_file_time_created  equ CF_cur_file_time_created
DISK_cur_file_date_created  equ CF_cur_file_date_created
DISK_cur_file_time_modified equ CF_cur_file_time_modified
DISK_cur_file_date_modified equ CF_cur_file_date_modified
DISK_cur_file_size_bytes    equ CF_cur_file_size_bytes
DISK_cur_file_size_sectors  equ CF_cur_file_size_sectors
DISK_cur_file_entry_number  equ CF_cur_file_entry_number
DISK_cur_file_1st_sector    equ CF_cur_file_1st_sector
DISK_cur_file_load_addr     equ CF_cur_file_load_addr

variables_end   equ MATH_polynomial + 2
print_char      equ console_out
restart_18      equ serial_b_out
restart_20      equ serial_b_in
silence_frames  equ do_nothing          ; there is no video chip

        org 0
        include "bios/page_zero.asm"

; Variables that only later models show to programs.
SIO_CH_A_LASTCHAR:  db 0
DISK_show_deleted:  db 0
DISK_file_type:     db 0
DISK_loadsave_addr: dw 0
CLI_prompt_addr:    dw 0
        include "kernel/colours.asm"

        AT msg_bios_version
        db CR, LF, "dzfs BIOS", 0
        include "bios/serial.asm"
        include "bios/compact_flash.asm"
        include "bios/sector.asm"
        include "bios/clock_stopped.asm"
        include "kernel/card.asm"

start_machine:
        call card_init
        call read_superblock
        jp print_banner

; Rubs out the last character printed.
backspace:
        call say
        db BSPACE, ' ', BSPACE, 0
        ret

        AT F_BIOS_WBOOT                 ; room for the BIOS's jump table
        AT F_BIOS_RTC_BATTERY_RPLCED + 3
        include "kernel/kernel.asm"

        AT dzos_version
        db "dzfs built-in  ", 0
        AT F_KRN_SERIAL_SETFGCOLR       ; room for the kernel's

        AT cli_promptloop
        include "shell/shell.asm"
        include "shell/mark1.asm"

not_a_command   equ no_command

commands:
        FILE_COMMANDS
        COMMAND "formatdsk", cmd_format_card, "LABEL,1-3",   "format the card, in 1 to 3 partitions"
        EARLY_COMMANDS
        COMMAND "memdump",   cmd_memdump,   "FIRST,END",     "show memory"
        MEMORY_COMMANDS
        CLOCK_COMMANDS
        LAST_COMMANDS cmd_help, stop

        FINISH
        include "jumps.asm"
; The entries that only the Mark I has, or has under another name, or that differ here.
        ENTRY F_BIOS_CF_INIT,                 card_init
        ENTRY F_BIOS_CF_BUSY,                 card_wait
        ENTRY F_BIOS_CF_READ_SEC,             api_read_card
        ENTRY F_BIOS_CF_WRITE_SEC,            api_write_card
        ENTRY F_BIOS_CF_DISKINFO,             card_identify
        ENTRY F_BIOS_RTC_GET_DATE,            api_read_full_date
        ENTRY F_BIOS_RTC_BATTERY_RPLCED,      do_nothing
        ENTRY F_KRN_SERIAL_BACKSPACE,         backspace
        ENTRY F_KRN_DZFS_BATENTRY2BUFFER,     api_take_entry
        ENTRY F_KRN_DZFS_FORMAT_CF,           api_format_card
        ENTRY F_KRN_DZFS_SECTOR_TO_CF,        api_write_buffer
        ENTRY F_KRN_CHECK_FILE_EXISTS,        api_find_file
        ENTRY F_KRN_RTC_SHOW_DATE,            api_print_today
