; What the Mark II and the Mark III share: the ASMDC's disks, picture and sound.

; How their releases treat files and dates. mark1.asm says what each of these means.
NAME_LIMIT      equ 14
SEARCHES_PAST_END equ 0
ZERO_IS_FREE_RAM equ 1
NEW_ATTRIBUTES  equ 0
REPORTS_SAVING  equ 1
SHOWS_WEEKDAY   equ 1

restart_18      equ keys_waiting
restart_20      equ do_nothing

        include "bios/asmdc.asm"
        include "bios/sector.asm"
        include "bios/vdp.asm"
        include "bios/screen.asm"
        include "bios/logo.asm"
        include "bios/psg.asm"
        include "kernel/units.asm"

; Starts the picture and the sound, and chooses a disk.
start_devices:
        call psg_init
        call beep_on                    ; it lasts as long as the screen takes to draw
        call draw_boot_screen
        call beep_off
        call frame_interrupt_on
        jp mount_first_disk
