; dzos.inc: the addresses that a program for the dastaZ80 Mark III needs. They are the same in
; the built-in ROM of dzfs and in David Asta's dzOS 2023.11.12.14.50, and do not fit any other
; model. The built-in ROM is assembled from this file, and its tests read the register lists below.
;
; Each routine has its contract above it. After its address come the registers that it may
; change, results included. Real dzOS also changes those in [brackets]. The flags always change,
; and the alternate registers never do. A "string" ends with a zero byte. The few routines in which
; real dzOS departs from its contract are listed in docs/rom.md.

; ---- Memory ------------------------------------------------------------------------------------

STACK_END                       equ $401F   ; top of dzOS's 32-byte stack
DISK_BUFFER_START               equ $4220   ; the sector buffer, 512 bytes
FREERAM_START                   equ $4420
FREERAM_END                     equ $FFFF

; A jp instruction. While NMI_usr_jump is 1, every frame goes through it: store the address of
; your handler at BIOS_NMI_JP+1, and end the handler with jp F_BIOS_NMI_END.
BIOS_NMI_JP                     equ $007F
; The shell's prompt. It moves between dzOS releases, so prefer the copy in CLI_prompt_addr.
cli_promptloop                  equ $26E3

; ---- Starting and stopping ---------------------------------------------------------------------

; Restarts the system, leaving free RAM alone. Does not return.
F_BIOS_WBOOT                    equ $3E20   ;
; Sets up the serial ports and their interrupts, then restarts the system. Does not return.
F_BIOS_SERIAL_INIT              equ $3E35   ;
; Turns both kinds of interrupt off and halts. Does not return.
F_BIOS_SYSHALT                  equ $3E23   ;
; Closes the disk images, says so, and halts. Does not return.
F_KRN_SYSHALT                   equ $3F10   ;
; Jump here to end a frame handler. Restores AF, BC, DE, HL, IX and IY.
F_BIOS_NMI_END                  equ $3E26   ;

; ---- Serial ports: A is the console, B the disk controller -------------------------------------

; Waits for a key. Out: A. Also rst $10.
F_BIOS_SERIAL_CONIN_A           equ $3E29   ; A
; Waits for a byte from the disk controller. Out: A.
F_BIOS_SERIAL_CONIN_B           equ $3E2C   ; A
; Prints the character in A. Also rst $08.
F_BIOS_SERIAL_CONOUT_A          equ $3E2F   ;
; Sends A to the disk controller.
F_BIOS_SERIAL_CONOUT_B          equ $3E32   ;
; Out: A = how many keys are waiting; Z if none. Also rst $18.
F_BIOS_SERIAL_CKINCHAR_A        equ $3E38   ; A

; ---- Console -----------------------------------------------------------------------------------

; Sets the text colour to A, an ANSI_COLR value.
F_KRN_SERIAL_SETFGCOLR          equ $3F19   ; B DE [A]
; Prints the string at HL in colour A.
F_KRN_SERIAL_WRSTRCLR           equ $3F1C   ; A B DE HL
; Prints the string at HL.
F_KRN_SERIAL_WRSTR              equ $3F1F   ; A HL
; Prints the six ASCII digits at IX, without their leading zeros.
F_KRN_SERIAL_WR6DIG_NOLZEROS    equ $3F22   ; A B DE IX
; Waits for a key and echoes it. Out: A.
F_KRN_SERIAL_RDCHARECHO         equ $3F25   ; A
; Prints B line ends.
F_KRN_SERIAL_EMPTYLINES         equ $3F28   ; A [B]
; Prints B characters from HL, stopping early at a zero byte.
F_KRN_SERIAL_PRN_BYTES          equ $3F2B   ; A HL [B]
; Prints A as two hex digits.
F_KRN_SERIAL_PRN_BYTE           equ $3F2E   ; A
; Prints the low four bits of A as a hex digit.
F_KRN_SERIAL_PRN_NIBBLE         equ $3F31   ; A
; Prints HL as four hex digits.
F_KRN_SERIAL_PRN_WORD           equ $3F34   ; A
; Prints B bytes from DE, whatever they are.
F_KRN_SERIAL_SEND_ANSI_CODE     equ $3F37   ; A DE [B]
; Clears the terminal.
F_KRN_SERIAL_CLRSCR             equ $3F3A   ; A B DE
; Throws away the keys that are waiting.
F_KRN_SERIAL_CLR_SIOCHA_BUFFER  equ $3F3D   ; A B HL

; ---- Disk controller ---------------------------------------------------------------------------

; Out: A = DISK_status = the SD card's status.
F_BIOS_SD_GET_STATUS            equ $3E3B   ; A
; Waits until the SD card is idle.
F_BIOS_SD_BUSY_WAIT             equ $3E3E   ; A
; Closes every image on the card.
F_BIOS_SD_PARK_DISKS            equ $3E41   ; A [B]
; Opens every image on the card.
F_BIOS_SD_MOUNT_DISKS           equ $3E44   ; A [B]
; Stores, at IX, the 12-byte name of image A, a zero, and its size in MiB. Out: IX 14 higher.
F_BIOS_SD_GET_IMG_INFO          equ $3E47   ; A B IX
; Waits until the floppy drive is idle.
F_BIOS_FDD_BUSY_WAIT            equ $3E4A   ; A
; Makes the floppy the current disk, and updates DISK_status.
F_BIOS_FDD_CHANGE               equ $3E4D   ; A
; Fills the floppy with $F6. Out: A = 0, or bit 2 set if that failed.
F_BIOS_FDD_LOWLVL_FORMAT        equ $3E50   ; A
; Starts the floppy's motor.
F_BIOS_FDD_MOTOR_ON             equ $3E53   ; A
; Stops the floppy's motor.
F_BIOS_FDD_MOTOR_OFF            equ $3E56   ; A
; Out: A = 0 if there is a floppy in the drive, else $FF.
F_BIOS_FDD_CHECK_DISKIN         equ $3E59   ; A
; Out: A = 0 if the floppy is write-protected, else $FF.
F_BIOS_FDD_CHECK_WPROTECT       equ $3E5C   ; A
; Reads sector DE of the current disk into the sector buffer. BC should be 0.
F_BIOS_DISK_READ_SEC            equ $3E5F   ; A B HL
; Writes the sector buffer to sector DE of the current disk. BC should be 0.
F_BIOS_DISK_WRITE_SEC           equ $3E62   ; A HL
; Makes unit A (0 is the floppy) the current disk. Out: A = 0, or $FF if there is no such disk.
F_KRN_DISK_CHANGE               equ $3F13   ; A B DE HL
; Prints a line for each image on the card.
F_KRN_DISK_LIST                 equ $3F16   ; A BC DE HL IX IY

; ---- Files -------------------------------------------------------------------------------------
; These work on the current disk and overwrite the sector buffer. "The current entry" is the
; DISK_cur_file variables. In the built-in ROM, one that fails prints why and returns with carry
; set; otherwise carry is clear. Real dzOS reports nothing.

; Reads sector 0 into the sector buffer, and sets DISK_is_formatted.
F_KRN_DZFS_READ_SUPERBLOCK      equ $3FA0   ; A DE [B HL]
; Reads sector DISK_cur_sector into the sector buffer.
F_KRN_DZFS_READ_BAT_SECTOR      equ $3FA3   ; HL [A B DE]
; Makes entry A (0-15) of the table sector in the buffer the current entry.
F_KRN_DZFS_BATENTRY_TO_BUFFER   equ $3FA6   ; A BC DE HL IX
; Reads sector HL into the sector buffer.
F_KRN_DZFS_SEC_TO_BUFFER        equ $3FA9   ; DE HL [A B]
; Looks up the name in the string at HL. Out: if it is found, the current entry, and DE = 0.
F_KRN_DZFS_GET_FILE_BATENTRY    equ $3FAC   ; A B DE HL [C IX]
; Looks up the name in the string at HL. Out: Z if it is not found, else the current entry.
F_KRN_DZFS_CHECK_FILE_EXISTS    equ $3FD0   ; A DE [BC HL IX]
; Loads sectors, from sector DE on; the low byte of IX says how many. They go to the first of
; DISK_loadsave_addr, DISK_cur_file_load_addr and FREERAM_START that is not zero.
; Out: DISK_cur_file_load_addr = where they went, DISK_loadsave_addr = 0.
F_KRN_DZFS_LOAD_FILE_TO_RAM     equ $3FAF   ; BC DE HL IX [A]
; Saves BC bytes from HL as a new file, named by the string at IX. Its type is DISK_file_type, and
; its load address DISK_loadsave_addr, or HL if that is zero. Out: both variables are zero.
F_KRN_DZFS_CREATE_NEW_FILE      equ $3FC7   ; A BC DE HL IX [IY]
; Deletes the file in slot DE. For real dzOS, look the file up first; so too for the next two.
F_KRN_DZFS_DELETE_FILE          equ $3FB2   ; A DE HL [BC]
; Sets the attribute byte of the file in slot DE to A.
F_KRN_DZFS_CHGATTR_FILE         equ $3FB5   ; DE HL [A BC]
; Renames the file in slot DE to the string at IY.
F_KRN_DZFS_RENAME_FILE          equ $3FB8   ; A BC DE HL IY
; Formats the disk, with the string at HL as its label.
F_KRN_DZFS_FORMAT_DISK          equ $3FBB   ; A BC DE HL IX IY
; Writes the sector buffer to sector DISK_cur_sector.
F_KRN_DZFS_SECTOR_TO_DISK       equ $3FBE   ; BC DE [A HL]
; Out: DISK_cur_file_entry_number = a free slot; DISK_cur_sector = its table sector, which is in
; the buffer.
F_KRN_DZFS_GET_BAT_FREE_ENTRY   equ $3FC1   ; A IY [BC DE HL IX]
; Copies the current entry to slot DE of the table sector in the buffer. Does not write the disk.
F_KRN_DZFS_ADD_BAT_ENTRY        equ $3FC4   ; A BC DE HL
; Prints the disk's label, serial number and date. For real dzOS, read the superblock first.
F_KRN_DZFS_SHOW_DISKINFO_SHORT  equ $3FCA   ; A BC DE HL
; The same, and the disk's format and geometry.
F_KRN_DZFS_SHOW_DISKINFO        equ $3FCD   ; A BC DE HL
; Zeroes DISK_file_type and DISK_loadsave_addr.
F_KRN_DZFS_SET_FILE_DEFAULTS    equ $3FD3   ; A HL

; ---- Clock -------------------------------------------------------------------------------------

; Sets the clock running, in 24-hour mode.
F_BIOS_RTC_INIT                 equ $3E65   ; A
; Out: Z if the clock's battery is flat.
F_BIOS_RTC_CHECK_BATTERY        equ $3E68   ; A
; Holds the clock's registers still, so that they can be read or set together.
F_BIOS_RTC_CLOCK_INHIBIT        equ $3E6B   ; A
; Lets them follow the time again.
F_BIOS_RTC_CLOCK_RELEASE        equ $3E6E   ; A
; Sets the clock from RTC_hour, RTC_minutes and RTC_seconds.
F_BIOS_RTC_SET_TIME             equ $3E71   ; A [C HL]
; Reads the clock into RTC_hour, RTC_minutes and RTC_seconds.
F_BIOS_RTC_GET_TIME             equ $3E74   ; A [BC]
; Sets the clock from RTC_year, RTC_month, RTC_day and RTC_day_of_the_week.
F_BIOS_RTC_SET_DATE             equ $3E77   ; A [C HL]
; Reads the clock into those four, and sets RTC_century.
F_BIOS_RTC_GET_DATE             equ $3E7A   ; A HL [BC]
; The same, and sets RTC_year4.
F_KRN_RTC_GET_DATE              equ $3FD6   ; A DE HL [BC]
; Prints the time in the variables as hh:mm:ss.
F_KRN_RTC_SHOW_TIME             equ $3FD9   ; A BC DE [HL]
; Prints the date in the variables as dd/mm/yyyy Www.
F_KRN_RTC_SHOW_DATE             equ $3FDC   ; A BC DE [HL]
; Sets the variables and the clock from the ASCII digits hhmmss at IX.
F_KRN_RTC_SET_TIME              equ $3FDF   ; A HL [BC]
; Sets the variables and the clock from the ASCII digits yymmddw at IX.
F_KRN_RTC_SET_DATE              equ $3FE2   ; A HL [BC]

; ---- Video -------------------------------------------------------------------------------------

; Makes HL the next VRAM address to write.
F_BIOS_VDP_SET_ADDR_WR          equ $3E7D   ; C H
; Makes HL the next VRAM address to read.
F_BIOS_VDP_SET_ADDR_RD          equ $3E80   ; A C
; Sets VDP register A to B.
F_BIOS_VDP_SET_REGISTER         equ $3E83   ; C
; Turns the frame interrupt on.
F_BIOS_VDP_EI                   equ $3E86   ; A [C]
; Turns the frame interrupt off, which stops the jiffy counter.
F_BIOS_VDP_DI                   equ $3E89   ; A
; Reads and clears the VDP's status. Out: A. Use it only with the frame interrupt off.
F_BIOS_VDP_READ_STATREG         equ $3E8C   ; A C
; Zeroes all of VRAM.
F_BIOS_VDP_VRAM_CLEAR           equ $3E8F   ; A BC D HL
; Tests VRAM, overwriting it. Out: carry if it is faulty.
F_BIOS_VDP_VRAM_TEST            equ $3E92   ; A BC D HL
; Each of these five selects a mode, blanks the screen, and sets VDP_cur_mode and the table
; addresses. None loads a font. Pass BC = 0: real dzOS mixes other values into its own code.
; Mode 1: Graphics I.
F_BIOS_VDP_SET_MODE_G1          equ $3E95   ; A BC D HL [IX]
; Mode 2: Graphics II.
F_BIOS_VDP_SET_MODE_G2          equ $3E98   ; A BC D HL [IX]
; Mode 4: Graphics II, with a pattern for each cell, which makes a bitmap.
F_BIOS_VDP_SET_MODE_G2BM        equ $3E9B   ; A BC D HL [IX]
; Mode 3: multicolour.
F_BIOS_VDP_SET_MODE_MULTICLR    equ $3E9E   ; A BC D HL [IX]
; Mode 0: text, 40 columns by 24 rows.
F_BIOS_VDP_SET_MODE_TXT         equ $3EA1   ; A BC D HL [IX]
; Loads the ROM's font into the current mode's pattern table, in ASCII order.
F_BIOS_VDP_FNT_CHARSET          equ $3EA4   ; A BC DE HL
; Writes A to VRAM, and steps to the next address.
F_BIOS_VDP_BYTE_TO_VRAM         equ $3EA7   ; C
; Reads VRAM, and steps to the next address. Out: A.
F_BIOS_VDP_VRAM_TO_BYTE         equ $3EAA   ; A C
; Adds one to the jiffy counter, as each frame does.
F_BIOS_VDP_JIFFY_COUNTER        equ $3EAD   ; A IX
; Waits for the next frame.
F_BIOS_VDP_VBLANK_WAIT          equ $3EB0   ; A [B]
; Copies BC bytes from RAM at DE to VRAM at HL.
F_BIOS_VDP_LDIR_VRAM            equ $3EB3   ; A BC DE HL
; Puts character A at the cursor, and moves the cursor on. A CR only starts the next row.
F_BIOS_VDP_CHAROUT_ATXY         equ $3EB6   ; A BC DE HL IX
; Puts the string at HL on the screen, from column B of row C.
F_KRN_VDP_WRSTR                 equ $3FE5   ; A HL [BC DE IX]
; Out: HL = the VRAM address of column B of row C.
F_KRN_VDP_GET_CURSOR_ADDR       equ $3FE8   ; A B DE HL IX
; Clears the screen.
F_KRN_VDP_CLEARSCREEN           equ $3FEB   ; A B DE HL [C]
; Sets the text colour to A, and the background and border to B: VDP_COLR values.
F_KRN_VDP_CHG_COLOUR_FGBG       equ $3FEE   ; A B [C]
; Sets the border to B. In text mode that is the background too.
F_KRN_VDP_CHG_COLOUR_BORDER     equ $3FF1   ; A [C]

; ---- Sound and joysticks -----------------------------------------------------------------------

; Sets PSG register A to E.
F_BIOS_PSG_SET_REGISTER         equ $3EB9   ; C
; Reads PSG register A. Out: A.
F_BIOS_PSG_READ_REGISTER        equ $3EBC   ; A C
; Silences the PSG, and makes its port an output.
F_BIOS_PSG_INIT                 equ $3EBF   ; A B DE HL [C]
; Beeps.
F_BIOS_PSG_BEEP                 equ $3EC2   ; A B E HL [C]
; Reads joystick A (1 or 2). Out: A = up 1, down 2, left 4, right 8, fire $10.
F_BIOS_JOYS_GET_STAT            equ $3EC5   ; A C

; ---- Characters and strings --------------------------------------------------------------------

; Out: A in upper case.
F_KRN_TOUPPER                   equ $3F40   ; A
; Out: carry if A is printable ASCII.
F_KRN_IS_PRINTABLE              equ $3F43   ;
; Out: carry if A is an ASCII digit.
F_KRN_IS_NUMERIC                equ $3F46   ;
; Compares the A bytes at HL with the B bytes at DE. Out: Z if they are the same; carry if the
; first is shorter, or is as long and sorts earlier.
F_KRN_STRCMP                    equ $3F49   ; A BC DE HL
; Copies B bytes from HL to DE.
F_KRN_STRCPY                    equ $3F4C   ; A DE HL [B]
; Out: B = how many bytes at HL come before one that equals A.
F_KRN_STRLEN                    equ $3F4F   ; BC HL
; The same, but counts no further than B.
F_KRN_STRLENMAX                 equ $3F52   ; BC DE HL
; Looks for character B in the text at HL, which ends with D. Out: carry if it is found, and
; E = its position, from 0.
F_KRN_INSTR                     equ $3F55   ; A C E
; Looks for character E in the text at HL, which ends with D. Out: carry if it is found, and
; HL = its address.
F_KRN_STRCHR                    equ $3F58   ; A HL
; The same, for its Bth occurrence.
F_KRN_STRCHRNTH                 equ $3F5B   ; A B HL

; ---- Memory ------------------------------------------------------------------------------------

; Sets BC bytes at HL to A.
F_KRN_SETMEMRNG                 equ $3F5E   ; BC HL
; Copies BC bytes (512 at most) from HL to DE, and pads them to 512 with zeros.
F_KRN_COPYMEM512                equ $3F61   ; A BC DE HL
; Moves the BC bytes that end at HL up by one, and puts their count where the first was.
F_KRN_SHIFT_BYTES_BY1           equ $3F64   ; A DE HL
; Zeroes B bytes at IX. A count of 0 means 256.
F_KRN_CLEAR_MEMAREA             equ $3F67   ; A BC IX
; Zeroes the sector buffer.
F_KRN_CLEAR_DISKBUFFER          equ $3F6A   ; BC IX [A]

; ---- Conversions -------------------------------------------------------------------------------

; Out: HL = the value of the four hex digits at IX.
F_KRN_ASCIIADR_TO_HEX           equ $3F6D   ; HL [A B]
; Out: A = the value of the hex digits H and L.
F_KRN_ASCII_TO_HEX              equ $3F70   ; A BC
; Out: H and L = the hex digits of A.
F_KRN_HEX_TO_ASCII              equ $3F73   ; A BC HL
; Out: A = the value of the BCD byte A.
F_KRN_BCD_TO_BIN                equ $3F76   ; A BC
; Out: HL = A in BCD.
F_KRN_BIN_TO_BCD4               equ $3F79   ; A BC HL
; Out: C, D and E = HL in BCD, highest digits first.
F_KRN_BIN_TO_BCD6               equ $3F7C   ; A BC DE HL
; Stores the BCD number in C, H and L as six ASCII digits at DE.
F_KRN_BCD_TO_ASCII              equ $3F7F   ; A DE
; Out: A = D bits of E, from bit A up.
F_KRN_BITEXTRACT                equ $3F82   ; A BC DE HL
; Stores signed DE in CLI_buffer_pgm: a length byte, then decimal text.
F_KRN_BIN_TO_ASCII              equ $3F85   ; A BC DE HL
; Reads a length byte at HL, then decimal text with an optional sign. Out: HL = its value; carry
; if it is not a number.
F_KRN_DEC_TO_BIN                equ $3F88   ; A BC DE HL
; Unpacks the DZFS date HL. Out: A = day, B = month, C = years since 2000.
F_KRN_PKEDDATE_TO_DMY           equ $3F8B   ; A BC HL
; Unpacks the DZFS time HL. Out: A = hour, B = minutes, C = seconds.
F_KRN_PKEDTIME_TO_HMS           equ $3F8E   ; A BC HL

; ---- Arithmetic, unsigned ----------------------------------------------------------------------

; Out: HL = A * DE.
F_KRN_MULTIPLY816_SLOW          equ $3F91   ; B HL
; Out: HL = HL * DE.
F_KRN_MULTIPLY1616              equ $3F94   ; A BC DE HL
; Out: BC = BC / DE, HL = the remainder.
F_KRN_DIV1616                   equ $3F97   ; A BC HL
; Starts a CRC-16/BUYPASS: sets MATH_CRC and MATH_polynomial.
F_KRN_CRC16_INI                 equ $3F9A   ; HL
; Adds the byte A to MATH_CRC.
F_KRN_CRC16_GEN                 equ $3F9D   ; A BC DE HL

; ---- Variables: one byte, unless it says otherwise ---------------------------------------------

; The receive rings. Each pointer is a word, and points at the byte last stored or taken.
SIO_CH_A_BUFFER                 equ $4020   ; 64 bytes
SIO_CH_A_IN_PTR                 equ $4060
SIO_CH_A_RD_PTR                 equ $4062
SIO_CH_A_BUFFER_USED            equ $4064
SIO_CH_A_LASTCHAR               equ $4065   ; the last key to arrive
SIO_CH_B_BUFFER                 equ $4066   ; 64 bytes
SIO_CH_B_IN_PTR                 equ $40A6
SIO_CH_B_RD_PTR                 equ $40A8
SIO_CH_B_BUFFER_USED            equ $40AA

DISK_is_formatted               equ $40AB   ; $FF or 0
DISK_show_deleted               equ $40AC   ; 1 makes cat list deleted files
DISK_cur_sector                 equ $40AD   ; word
SD_images_num                   equ $4175
DISK_current                    equ $4176   ; 0 is the floppy, 1-15 the images
DISK_file_type                  equ $4177   ; for the next file created: 0-15
DISK_loadsave_addr              equ $4178   ; word: overrides the next load address
DISK_status                     equ $417A   ; bit 2: the last command failed

; The current entry, laid out as on disk.
DISK_cur_file_name              equ $40AF   ; 14 bytes, padded with spaces
DISK_cur_file_attribs           equ $40BD   ; R 1, H 2, S 4, E 8; the type in the top four bits
DISK_cur_file_time_created      equ $40BE   ; word
DISK_cur_file_date_created      equ $40C0   ; word
DISK_cur_file_time_modified     equ $40C2   ; word
DISK_cur_file_date_modified     equ $40C4   ; word
DISK_cur_file_size_bytes        equ $40C6   ; word
DISK_cur_file_size_sectors      equ $40C8
DISK_cur_file_entry_number      equ $40C9   ; word: the slot
DISK_cur_file_1st_sector        equ $40CB   ; word
DISK_cur_file_load_addr         equ $40CD   ; word

CLI_prompt_addr                 equ $40CF   ; word: where a program jumps when it ends
CLI_buffer                      equ $40D1   ; 6 bytes, free for programs
CLI_buffer_cmd                  equ $40D7   ; 16 bytes: the line's first word, as a string
CLI_buffer_parm1_val            equ $40E7   ; 16 bytes: its second
CLI_buffer_parm2_val            equ $40F7   ; 16 bytes: its third
CLI_buffer_pgm                  equ $4107   ; 32 bytes, free for programs
CLI_buffer_full_cmd             equ $4127   ; 64 bytes: the whole line, a CR, then zeros

; Binary, not BCD.
RTC_hour                        equ $4167
RTC_minutes                     equ $4168
RTC_seconds                     equ $4169
RTC_century                     equ $416A
RTC_year                        equ $416B   ; 0-99
RTC_year4                       equ $416C   ; word
RTC_month                       equ $416E
RTC_day                         equ $416F
RTC_day_of_the_week             equ $4170   ; Sunday is 1

MATH_CRC                        equ $4171   ; word
MATH_polynomial                 equ $4173   ; word

; Scratch space, which real dzOS's routines overwrite.
tmp_addr1                       equ $417B   ; word
tmp_addr2                       equ $417D   ; word
tmp_addr3                       equ $417F   ; word
tmp_byte                        equ $4181
tmp_byte2                       equ $4182

NMI_enable                      equ $4183   ; set by F_BIOS_VDP_EI and F_BIOS_VDP_DI
NMI_usr_jump                    equ $4184   ; see BIOS_NMI_JP
VDP_cur_mode                    equ $4185
VDP_cursor_x                    equ $4186
VDP_cursor_y                    equ $4187
VDP_PTRNTAB_addr                equ $4188   ; word: the pattern table
VDP_NAMETAB_addr                equ $418A   ; word: the name table
VDP_COLRTAB_addr                equ $418C   ; word: the colour table
VDP_SPRPTAB_addr                equ $418E   ; word: the sprites' patterns
VDP_SPRATAB_addr                equ $4190   ; word: the sprites' attributes
; Frames, at 60 a second, lowest byte first. The count restarts after 24 hours.
VDP_jiffy_byte1                 equ $4192
VDP_jiffy_byte2                 equ $4193
VDP_jiffy_byte3                 equ $4194

; The colours of the system's messages.
col_kernel_debug                equ $4195
col_kernel_disk                 equ $4196
col_kernel_error                equ $4197
col_kernel_info                 equ $4198
col_kernel_notice               equ $4199
col_kernel_warning              equ $419A
col_kernel_welcome              equ $419B
col_CLI_debug                   equ $419C
col_CLI_disk                    equ $419D
col_CLI_error                   equ $419E
col_CLI_info                    equ $419F
col_CLI_input                   equ $41A0
col_CLI_notice                  equ $41A1
col_CLI_prompt                  equ $41A2
col_CLI_warning                 equ $41A3

; ---- Constants ---------------------------------------------------------------------------------

BSPACE                          equ 8
LF                              equ 10
CR                              equ 13
ESC                             equ 27
SPACE                           equ 32
DELETE                          equ 127

ANSI_COLR_BLK                   equ 0
ANSI_COLR_RED                   equ 1
ANSI_COLR_GRN                   equ 2
ANSI_COLR_YLW                   equ 3
ANSI_COLR_BLU                   equ 4
ANSI_COLR_MGT                   equ 5
ANSI_COLR_CYA                   equ 6
ANSI_COLR_WHT                   equ 7

VDP_COLR_TRNSP                  equ 0
VDP_COLR_BLACK                  equ 1
VDP_COLR_M_GRN                  equ 2
VDP_COLR_L_GRN                  equ 3
VDP_COLR_D_BLU                  equ 4
VDP_COLR_L_BLU                  equ 5
VDP_COLR_D_RED                  equ 6
VDP_COLR_CYAN                   equ 7
VDP_COLR_M_RED                  equ 8
VDP_COLR_L_RED                  equ 9
VDP_COLR_D_YLW                  equ 10
VDP_COLR_L_YLW                  equ 11
VDP_COLR_D_GRN                  equ 12
VDP_COLR_MGNTA                  equ 13
VDP_COLR_GREY                   equ 14
VDP_COLR_WHITE                  equ 15

START_HIGHRAM                   equ $8000
DZFS_SECTORS_PER_BLOCK          equ 64

; What F_BIOS_JOYS_GET_STAT returns: a bit for each switch.
JOY_NONE                        equ $00
JOY_UP                          equ $01
JOY_DOWN                        equ $02
JOY_LEFT                        equ $04
JOY_RIGHT                       equ $08
JOY_FIRE                        equ $10

; Where each mode keeps its tables in VRAM: names, colours, patterns, and the sprites' attributes
; and patterns. The bitmap mode has those of G2.
VDP_TXT_NAME_TAB                equ $0800
VDP_TXT_PATT_TAB                equ $0000
VDP_G1_NAME_TAB                 equ $1400
VDP_G1_COLR_TAB                 equ $2000
VDP_G1_PATT_TAB                 equ $0800
VDP_G1_SPRA_TAB                 equ $1000
VDP_G1_SPRP_TAB                 equ $0000
VDP_G2_NAME_TAB                 equ $3800
VDP_G2_COLR_TAB                 equ $2000
VDP_G2_PATT_TAB                 equ $0000
VDP_G2_SPRA_TAB                 equ $3B00
VDP_G2_SPRP_TAB                 equ $1800
VDP_MULTICLR_NAME_TAB           equ $1400
VDP_MULTICLR_PATT_TAB           equ $0800
VDP_MULTICLR_SPRA_TAB           equ $1000
VDP_MULTICLR_SPRP_TAB           equ $0000

; The sound chip's registers. As in its data sheet, the number in a name is octal.
PSG_R0_CH_A_FTUNE               equ 0       ; tone period, low byte
PSG_R1_CH_A_CTUNE               equ 1       ; and its top four bits
PSG_R2_CH_B_FTUNE               equ 2
PSG_R3_CH_B_CTUNE               equ 3
PSG_R4_CH_C_FTUNE               equ 4
PSG_R5_CH_C_CTUNE               equ 5
PSG_R6_NOISE_PERIOD             equ 6       ; five bits
PSG_R7_MIXER                    equ 7       ; a 0 turns on tone A, B, C (bits 0-2) or noise (3-5)
PSG_R10_CH_A_AMPL               equ 8       ; 0-15, or 16 for the envelope
PSG_R11_CH_B_AMPL               equ 9
PSG_R12_CH_C_AMPL               equ 10
PSG_R13_ENV_FTUNE               equ 11      ; envelope period, low byte
PSG_R14_ENV_CTUNE               equ 12
PSG_R15_ENV_SHAPE               equ 13
PSG_R16_IO_PORT                 equ 14
