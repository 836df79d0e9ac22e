; The shell's prompt, and its help. Each model lists its own `commands`. A command runs as guarded
; code (see kernel/guard.asm), so it may change any register, and fail from any depth. As in dzOS,
; output starts with a line end, and the prompt supplies the last one.

prompt: ld sp,program_stack             ; a program may leave these three in any state
        ei
        ld hl,prompt
        ld (CLI_prompt_addr),hl
        call one_command
        jr prompt

one_command:
        call guarded
        ld a,(col_CLI_prompt)
        call say_line_in
        db 0
        call print_prompt
        call read_command
        ld a,(CLI_buffer_cmd)
        or a
        ret z
        ld ix,commands
_try:   call command_name
        ld de,CLI_buffer_cmd
        call compare_strings
        jr z,_found
        call next_command
        jr nz,_try
        jp not_a_command
_found: ld (current_command),ix
        ld l,(ix+0)
        ld h,(ix+1)
        jp (hl)

current_command:
        dw 0

; A command's record: its code, the address of the next record, and three strings.
COMMAND macro name, code, parameters, purpose
        local next
        dw code, next
        db name, 0, parameters, 0, purpose, 0
next:
        endm

; Out: HL = the name of the command at IX.
command_name:
        push ix
        pop hl
        ld a,4
        jp add_a_to_hl

; Steps IX to the next command. Out: Z if there is none. Changes HL.
next_command:
        ld l,(ix+2)
        ld h,(ix+3)
        push hl
        pop ix
        ld a,(ix+0)
        or (ix+1)
        ret

; Prints the name and parameters of the command at IX. Out: HL = its purpose.
print_usage:
        call command_name
        call print_string
        inc hl
        call print_space
        call print_string
        inc hl
        ret

HELP_COLUMN     equ 26

cmd_help:
        ld ix,commands
_command:
        call say_info
        db "  ", 0
        call print_usage
        push hl
        call command_name
        pop de
        ld a,l                          ; the column, less the length of what was printed
        sub e
        add a,HELP_COLUMN
        ld b,a
        call print_spaces
        ex de,hl
        call print_string
        call next_command
        jr nz,_command
        call say_notice
        db "Addresses and bytes are in hex. "
        HELP_ON_RUNNING
        db CR, LF, 0
        ret

; Refuses the current command, and shows what it takes.
bad_parameters:
        ld hl,_message
        call print_error
        call say
        db "Usage: ", 0
        ld ix,(current_command)
        call print_usage
        call newline
        jp unwind
_message:
        db "Bad parameter(s)", 0

say_ok: call say_info
        db "OK", 0
        ret
