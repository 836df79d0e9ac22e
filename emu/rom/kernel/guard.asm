; The way into, and out of, routines that go deep or can fail.
;
; `call guarded` runs the code after it on the kernel's own stack, then returns from the routine
; with every register but the flags as it was. That costs the caller 4 bytes of stack, so a
; program can keep to dzOS's 32. Guarded code may jump to `fail` from any depth. It must not call
; other guarded code, and nor may a frame handler.

guarded:                                ; with no register free, it keeps things in its operands
        ld (_hl + 1),hl
        pop hl
        ld (_body + 1),hl
_hl:    ld hl,0
        ld (_sp + 1),sp
        ld sp,kernel_stack
        push af
        push bc
        push de
        push hl
        push ix
        push iy
_body:  call 0
        scf                             ; success: carry clear, and Z as the body left it
        ccf
_leave: pop iy
        pop ix
        pop hl
        pop de
        pop bc
        ex (sp),hl
        ld a,h
        pop hl
_sp:    ld sp,0
        ret
_failed:
        call after_failure
        ld sp,kernel_stack - 12         ; the six registers above
        xor a
        scf
        jr _leave
; Ends the guarded routine, with carry and Z set.
unwind  equ _failed

; Prints the string after the call as an error, and unwinds.
fail:   pop hl
        call print_error
        jp unwind

; Prints the string at HL on a line of its own, as an error. Changes HL.
print_error:
        ld a,(col_CLI_error)
        call set_colour
        call newline
        call print_string
        jp newline
