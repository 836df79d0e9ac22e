; The commands that models share, in groups, for their tables.

FILE_COMMANDS macro
        COMMAND "cat",       cmd_cat,       "",              "list the files"
        COMMAND "load",      cmd_load,      "NAME",          "load a file"
        COMMAND "save",      cmd_save,      "ADDRESS,BYTES", "save memory; BYTES is decimal"
        COMMAND "rename",    cmd_rename,    "OLD,NEW",       "rename or undelete a file"
        COMMAND "delete",    cmd_delete,    "NAME",          "delete a file"
        COMMAND "chgattr",   cmd_chgattr,   "NAME,RHSE",     "set attributes; - for none"
        COMMAND "diskinfo",  cmd_diskinfo,  "",              "describe this disk"
        endm

UNIT_COMMANDS macro
        COMMAND "formatdsk", cmd_formatdsk, "LABEL",         "format this disk"
        COMMAND "dsk",       cmd_dsk,       "UNIT",          "change disk; 0 is the floppy"
        COMMAND "disklist",  cmd_disklist,  "",              "list the disks"
        COMMAND "erasedisk", cmd_erasedisk, "",              "wipe the floppy"
        endm

MEMORY_COMMANDS macro
        COMMAND "peek",      cmd_peek,      "ADDRESS",       "show a byte"
        COMMAND "poke",      cmd_poke,      "ADDRESS,BYTE",  "change a byte"
        COMMAND "autopoke",  cmd_autopoke,  "ADDRESS",       "type bytes in, until Return"
        COMMAND "crc16",     cmd_crc16,     "FIRST,LAST",    "checksum memory"
        COMMAND "clrram",    cmd_clrram,    "",              "zero the free RAM"
        endm

CLOCK_COMMANDS macro
        COMMAND "date",      cmd_date,      "",              "show the date"
        COMMAND "time",      cmd_time,      "",              "show the time"
        COMMAND "setdate",   cmd_setdate,   "YYMMDDW",       "set the date; W is 1 for Sunday"
        COMMAND "settime",   cmd_settime,   "HHMMSS",        "set the time"
        endm

VIDEO_COMMANDS macro
        COMMAND "screen",    cmd_screen,    "0-4",           "choose the video mode"
        COMMAND "vpoke",     cmd_vpoke,     "ADDRESS,BYTE",  "change a byte of video memory"
        endm

; Before the Mark III, `run` also took the name of a file, and `reset` restarted the system.
EARLY_COMMANDS macro
        COMMAND "run",       cmd_run_either, "NAME|ADDRESS", "run a file, or jump to an address"
        COMMAND "reset",     warm_boot,     "",              "restart the system"
        endm

; Ends the table, given this model's code for the two commands.
LAST_COMMANDS macro helping, halting
        COMMAND "help",      helping,       "",              "show this list"
        COMMAND "halt",      halting,       "",              "stop the machine"
        dw 0
        endm
