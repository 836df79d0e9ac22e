; The start-up file of a C program for the dastaZ80 Mark III, for SDCC's assembler. It must come
; first in the link, with the code at 0x4420 and the data after it. dzfs-cc sees to that.

        .module crt0
        .globl  _dzos_start, _dzos_status
        .globl  s__DATA, l__DATA, s__INITIALIZER, l__INITIALIZER, s__INITIALIZED

CLI_prompt_addr = 0x40CF

; The linker lays the areas out in this order. Those up to _GSFINAL make up the file.
        .area   _CODE
        .area   _HOME
        .area   _INITIALIZER
        .area   _GSINIT
        .area   _GSFINAL
        .area   _DATA
        .area   _INITIALIZED
        .area   _BSEG
        .area   _BSS
        .area   _HEAP
        .area   _HEAP_END

        .area   _CODE
header: jp      start                   ; a program begins with a jump,
        .dw     header                  ; and then the address to load it at

start:  ld      (shell_stack),sp        ; dzOS's stack has only 32 bytes,
        ld      sp,#0                   ; so ours grows down from the top of memory

        ld      hl,#s__DATA             ; variables with no initial value start at zero
        ld      bc,#l__DATA
zero:   ld      a,b
        or      a,c
        jr      z,copy
        ld      (hl),#0
        inc     hl
        dec     bc
        jr      zero

copy:   ld      bc,#l__INITIALIZER      ; the others are copied, so a second run starts afresh
        ld      a,b
        or      a,c
        jr      z,run
        ld      hl,#s__INITIALIZER
        ld      de,#s__INITIALIZED
        ldir

run:    call    initialise
        call    _dzos_start

; void dzos_leave(void): returns to the shell, with dzos_status in A.
_dzos_leave::
        ld      a,(_dzos_status)
        ld      sp,(shell_stack)
        ld      hl,(CLI_prompt_addr)
        jp      (hl)

shell_stack:
        .dw     0

; SDCC's library adds code between these two, such as that which sets up the heap.
        .area   _GSINIT
initialise:
        .area   _GSFINAL
        ret
