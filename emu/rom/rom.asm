; The built-in ROM: a kernel and shell for the dastaZ80 Mark III, with the entry points of
; David Asta's dzOS. This file lays it out. It copies itself to RAM, so its own variables and
; stacks can live below $4000, out of the way of programs.
;
; Assemble with `pasmo --alocal`: a label that starts with _ belongs to the label before it.
; A routine may change the flags and A. It keeps every other register, unless its comment names
; that register as a result or says "Changes".

        include "dzos.inc"
        include "ring.asm"

ROM_SIZE        equ $4000

; Pads up to an address that programs rely on.
AT      macro address
        if $ > address
        .error The code before a fixed address has outgrown its space
        endif
        defs address - $
        endm

        org 0
        include "interrupts.asm"
        include "boot.asm"
        include "serial.asm"
        include "console.asm"
        include "guard.asm"
        include "errors.asm"
        include "asmdc.asm"
        include "dzfs_read.asm"
        include "dzfs_write.asm"
        include "dzfs_stray.asm"
        include "dzfs_volume.asm"
        include "clock.asm"
        include "vdp.asm"
        include "screen.asm"
        include "font.asm"
        include "psg.asm"
        include "maths.asm"
        include "strings.asm"
        include "convert.asm"
        include "memory.asm"

        AT cli_promptloop
        include "shell.asm"
        include "shell_input.asm"
        include "shell_files.asm"
        include "shell_memory.asm"
        include "shell_devices.asm"

; dzOS has one stack, of 32 bytes, which a program shares with both interrupts. Here the shell and
; programs get a roomy one, and the kernel's deeper routines another (see guard.asm).
program_stack   equ F_BIOS_WBOOT
kernel_stack    equ program_stack - 1024
        AT kernel_stack - 256
        AT program_stack

        include "jumps.asm"
        AT ROM_SIZE
