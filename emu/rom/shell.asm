; The shell: the prompt, and the table of commands. Each command runs as guarded code (see
; guard.asm), so it may change any register, and fail from any depth. As in dzOS, output starts
; with a line end, and the prompt supplies the last one.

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
        db "DSK", 0
        ld a,(DISK_current)
        call print_small
        call say
        db "> ", 0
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
        jp run_by_name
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

commands:
        COMMAND "cat",       cmd_cat,       "",              "list the files"
        COMMAND "load",      cmd_load,      "NAME",          "load a file"
        COMMAND "run",       cmd_run,       "ADDRESS",       "jump to an address"
        COMMAND "save",      cmd_save,      "ADDRESS,BYTES", "save memory; BYTES is decimal"
        COMMAND "rename",    cmd_rename,    "OLD,NEW",       "rename or undelete a file"
        COMMAND "delete",    cmd_delete,    "NAME",          "delete a file"
        COMMAND "chgattr",   cmd_chgattr,   "NAME,RHSE",     "set attributes; - for none"
        COMMAND "dsk",       cmd_dsk,       "UNIT",          "change disk; 0 is the floppy"
        COMMAND "disklist",  cmd_disklist,  "",              "list the disks"
        COMMAND "diskinfo",  cmd_diskinfo,  "",              "describe this disk"
        COMMAND "formatdsk", cmd_formatdsk, "LABEL",         "format this disk"
        COMMAND "erasedisk", cmd_erasedisk, "",              "wipe the floppy"
        COMMAND "peek",      cmd_peek,      "ADDRESS",       "show a byte"
        COMMAND "poke",      cmd_poke,      "ADDRESS,BYTE",  "change a byte"
        COMMAND "autopoke",  cmd_autopoke,  "ADDRESS",       "type bytes in, until Return"
        COMMAND "crc16",     cmd_crc16,     "FIRST,LAST",    "checksum memory"
        COMMAND "clrram",    cmd_clrram,    "",              "zero the free RAM"
        COMMAND "date",      cmd_date,      "",              "show the date"
        COMMAND "time",      cmd_time,      "",              "show the time"
        COMMAND "setdate",   cmd_setdate,   "YYMMDDW",       "set the date; W is 1 for Sunday"
        COMMAND "settime",   cmd_settime,   "HHMMSS",        "set the time"
        COMMAND "screen",    cmd_screen,    "0-4",           "choose the video mode"
        COMMAND "vpoke",     cmd_vpoke,     "ADDRESS,BYTE",  "change a byte of video memory"
        COMMAND "clsvdp",    clear_screen,  "",              "clear the video screen"
        COMMAND "help",      cmd_help,      "",              "show this list"
        COMMAND "halt",      shut_down,     "",              "stop the machine"
        dw 0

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
        db "Addresses and bytes are in hex. Any other word loads and runs that file.", CR, LF, 0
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
