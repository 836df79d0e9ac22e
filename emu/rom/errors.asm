; Every refusal, to be jumped to from guarded code. Those in the first group are worded as in dzOS,
; because scripts match them.

REFUSE  macro text
        call fail
        db text, 0
        endm

not_found:      REFUSE "File not found"
protected:      REFUSE "File is protected"
name_taken:     REFUSE "New filename already exists"
bad_attribute:  REFUSE "Unknown attribute letter was specified"
unformatted:    REFUSE "Disk appears to be unformatted"
no_floppy:      REFUSE "No disk in FDD drive"
floppy_only:    REFUSE "Command is only allowed for Floppy Disks"

no_sectors:     REFUSE "Cannot load: the file's sector count is 0"
over_system:    REFUSE "Cannot load: the file would overwrite the system, below $4420"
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
bad_name:       REFUSE "Bad filename: use 1 to 14 characters, no space, comma, slash or leading ~"
bad_label:      REFUSE "Bad label: use up to 16 printable characters"
long_line:      REFUSE "Line is too long: the limit is 62 characters"
