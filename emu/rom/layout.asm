; What the three built-in ROMs have in common: their size, their stacks and their conventions.
; mark1.asm, mark2.asm and mark3.asm each lay out one ROM, a kernel and shell with the entry points
; of David Asta's dzOS for that model. A ROM copies itself to RAM, so its own variables and stacks
; can live below $4000, out of the way of programs.
;
; Assemble with `pasmo --alocal`: a label that starts with _ belongs to the label before it.
; A routine may change the flags and A. It keeps every other register, unless its comment names
; that register as a result or says "Changes".

ROM_SIZE        equ $4000
SECTOR_SIZE     equ 512

; dzOS has one stack, of 32 bytes, which a program shares with both interrupts. Here the shell and
; programs get a roomy one, and the kernel's deeper routines another (see kernel/guard.asm).
program_stack   equ $3E20
kernel_stack    equ program_stack - 1024
stacks_start    equ kernel_stack - 256

; Pads up to an address that programs rely on, with rst 0: a jump into the gap restarts the machine,
; where zeros would let it slide into whatever comes next.
AT      macro address
        if $ > address
        .error The code before a fixed address has outgrown its space
        endif
        defs address - $, $C7
        endm

; Puts a jump to `code` at the entry `name`, if this model's include file has it.
ENTRY   macro name, code
        if defined name
        org name
        jp code
        endif
        endm

; Ends the ROM: checks that the code stops short of the stacks, and pads it to its size.
FINISH  macro
        AT stacks_start
        AT ROM_SIZE
        endm
