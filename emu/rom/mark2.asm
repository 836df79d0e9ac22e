; The built-in ROM for the Mark II, with the addresses of dzOS 2023.01.20.17.31.

        include "dzos-mark2.inc"
        include "layout.asm"

MODEL_NAME macro
        db " Mark II"
        endm
HELP_ON_RUNNING macro
        db "For run, an address must start with a digit."
        endm

variables_end   equ VDP_jiffy_byte3 + 1
print_char      equ console_out

        org 0
        include "bios/page_zero.asm"
        include "bios/frames.asm"

        AT msg_bios_version
        db CR, LF, "dzfs BIOS", 0
        include "bios/serial.asm"
        include "asmdc_models.asm"
        include "bios/clock_asmdc.asm"
        include "kernel/kernel.asm"
        include "kernel/colours.asm"

start_machine:
        call start_devices
        jp print_banner

draw_boot_screen:
        call mode_bitmap
        jp draw_bitmap_logo

        AT dzos_version
        db "dzfs built-in   ", 0

        AT cli_promptloop
        include "shell/shell.asm"
        include "shell/units.asm"
        include "shell/columns.asm"
        include "shell/video.asm"

not_a_command   equ no_command
load_default_font equ do_nothing        ; this model has no font

commands:
        FILE_COMMANDS
        UNIT_COMMANDS
        EARLY_COMMANDS
        MEMORY_COMMANDS
        CLOCK_COMMANDS
        VIDEO_COMMANDS
        LAST_COMMANDS cmd_help, shut_down

        FINISH
        include "jumps.asm"
