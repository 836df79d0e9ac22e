; The built-in ROM for the Mark III, with the addresses of dzOS 2023.11.12.14.50.

        include "dzos.inc"
        include "layout.asm"

MODEL_NAME macro
        endm
HELP_ON_RUNNING macro
        db "Any other word loads and runs that file."
        endm

variables_end   equ col_kernel_debug

        org 0
        include "bios/page_zero.asm"
        include "bios/frames.asm"
        include "bios/serial.asm"
        include "asmdc_models.asm"
        include "bios/clock_bq4845.asm"
        include "bios/font.asm"
        include "kernel/kernel.asm"
        include "kernel/boot_screen.asm"

start_machine:
        call clock_init
        call start_devices
        jp show_banner

        AT cli_promptloop
        include "shell/shell.asm"
        include "shell/units.asm"
        include "shell/columns.asm"
        include "shell/video.asm"

; dzOS has no `help`, so a file of that name comes first.
help_or_file:
        call find_command_file
        jp nz,run_file
        jp cmd_help

not_a_command   equ run_by_name
load_default_font equ load_font

commands:
        FILE_COMMANDS
        UNIT_COMMANDS
        COMMAND "run",       cmd_run,       "ADDRESS",       "jump to an address"
        MEMORY_COMMANDS
        CLOCK_COMMANDS
        VIDEO_COMMANDS
        COMMAND "clsvdp",    clear_screen,  "",              "clear the video screen"
        LAST_COMMANDS help_or_file, shut_down

        FINISH
        include "jumps.asm"
