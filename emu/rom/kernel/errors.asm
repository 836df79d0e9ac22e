; Every refusal, to be jumped to from guarded code. Those in the first group are worded as in dzOS,
; because scripts match them.

REFUSE  macro text
        call fail
        db text, 0
        endm

HEX_DIGIT macro value
        db (value) < 10 ? '0' + (value) : 'A' + (value) - 10
        endm

not_found:      REFUSE "File not found"
protected:      REFUSE "File is protected"
name_taken:     REFUSE "New filename already exists"
no_floppy:      REFUSE "No disk in FDD drive"
no_command:     REFUSE "Command unknown"

bad_attribute:  REFUSE "Bad attributes: use the letters R, H, S and E, or - for none"
unformatted:    REFUSE "This disk is unformatted: formatdsk prepares it"
floppy_only:    REFUSE "Only the floppy can be erased: change to it with dsk 0"
no_room:        REFUSE "Cannot format: the disk is missing, or too small for its table"
bad_partitions: REFUSE "Bad number of partitions: use 1, 2 or 3"
no_sectors:     REFUSE "Cannot load: the file's sector count is 0"
load_wraps:     REFUSE "Cannot load: the file's sectors would wrap past $FFFF"
read_failed:    REFUSE "Disk error: a sector cannot be read"
write_failed:   REFUSE "Disk error: a sector cannot be written"
read_only:      REFUSE "Disk is write-protected"
disk_full:      REFUSE "Disk is full: delete a file to make room"
block_in_use:   REFUSE "Another file's data lies in the free slot: repair the disk with dzfs fsck"
stray_in_slot:  REFUSE "The free slot may hold the end of another file: ask dzfs fsck"
empty_slot:     REFUSE "There is no file in that slot"
too_big:        REFUSE "File is too big: the limit is 32768 bytes"
past_memory:    REFUSE "That would run past $FFFF"
bad_label:      REFUSE "Bad label: use up to 16 printable characters"
long_line:      REFUSE "Line is too long: the limit is 62 characters"

over_system:
        call fail
        db "Cannot load: the file would overwrite the system, below $"
        irp shift, 12, 8, 4, 0
        HEX_DIGIT FREERAM_START shr shift and $F
        endm
        db 0

bad_name:
        call fail
        db "Bad filename: use 1 to 1", '0' + NAME_LIMIT - 10
        db " characters, no space, comma, slash or leading ~", 0
