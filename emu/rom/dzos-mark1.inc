; dzos-mark1.inc: the addresses that a program for the dastaZ80 Mark I needs. They are the same
; in the built-in ROM of dzfs and in David Asta's dzOS 2022.09.06.4, and do not fit any other
; model. The built-in ROM is assembled from this file, and its tests read the register lists below.
;
; Each routine has its contract above it. After its address come the registers that it may
; change, results included. Real dzOS also changes those in [brackets]. The flags always change,
; and the alternate registers never do. A "string" ends with a zero byte. The few routines in which
; real dzOS departs from its contract are listed in docs/rom.md.

; ---- Memory ------------------------------------------------------------------------------------

STACK_END                       equ $401F   ; top of dzOS's 32-byte stack
CF_BUFFER_START                 equ $4220   ; the sector buffer, 512 bytes
FREERAM_START                   equ $4420
FREERAM_END                     equ $FFFF

; The shell's prompt: a program ends by jumping here.
cli_promptloop                  equ $278D
; Two strings that name the system.
msg_bios_version                equ $01E4
dzos_version                    equ $2670

; ---- Starting and stopping ---------------------------------------------------------------------

; Restarts the system, leaving free RAM alone. Does not return.
F_BIOS_WBOOT                    equ $1340   ;
; Sets up the serial ports and their interrupts, then restarts the system. Does not return.
F_BIOS_SERIAL_INIT              equ $1352   ;
; Turns interrupts off and halts. Does not return.
F_BIOS_SYSHALT                  equ $1343   ;

; ---- Serial ports: A is the console, and B is free ----------------------------------------------

; Waits for a key. Out: A. Also rst $10.
F_BIOS_SERIAL_CONIN_A           equ $1346   ; A
; Waits for a byte from channel B. Out: A. Also rst $20.
F_BIOS_SERIAL_CONIN_B           equ $1349   ; A
; Prints the character in A. Also rst $08.
F_BIOS_SERIAL_CONOUT_A          equ $134C   ;
; Sends A on channel B. Also rst $18.
F_BIOS_SERIAL_CONOUT_B          equ $134F   ;

; ---- Console -----------------------------------------------------------------------------------

; Sets the text colour to A, an ANSI_COLR value.
F_KRN_SERIAL_SETFGCOLR          equ $2680   ; B DE [A]
; Prints the string at HL in colour A.
F_KRN_SERIAL_WRSTRCLR           equ $2683   ; A B DE HL
; Prints the string at HL.
F_KRN_SERIAL_WRSTR              equ $2686   ; A HL
; Prints the six ASCII digits at IX, without their leading zeros.
F_KRN_SERIAL_WR6DIG_NOLZEROS    equ $2689   ; A B DE IX
; Waits for a key and echoes it. Out: A.
F_KRN_SERIAL_RDCHARECHO         equ $268C   ; A
; Prints B line ends.
F_KRN_SERIAL_EMPTYLINES         equ $268F   ; A [B]
; Prints B characters from HL, stopping early at a zero byte.
F_KRN_SERIAL_PRN_BYTES          equ $2692   ; A HL [B]
; Prints A as two hex digits.
F_KRN_SERIAL_PRN_BYTE           equ $2695   ; A
; Prints the low four bits of A as a hex digit.
F_KRN_SERIAL_PRN_NIBBLE         equ $2698   ; A
; Prints HL as four hex digits.
F_KRN_SERIAL_PRN_WORD           equ $269B   ; A
; Rubs out the last character printed.
F_KRN_SERIAL_BACKSPACE          equ $269E   ; A [B DE]

; ---- The CompactFlash card ----------------------------------------------------------------------

; Puts the card in 8-bit mode.
F_BIOS_CF_INIT                  equ $1355   ; A
; Waits until the card is idle.
F_BIOS_CF_BUSY                  equ $1358   ; A
; Reads sector BCDE (B is the highest byte) into the sector buffer.
F_BIOS_CF_READ_SEC              equ $135B   ; A B HL
; Writes the sector buffer to sector BCDE.
F_BIOS_CF_WRITE_SEC             equ $135E   ; A B HL
; Reads the card's answer to ATA's Identify Drive into the sector buffer.
F_BIOS_CF_DISKINFO              equ $1361   ; A B HL

; ---- Files -------------------------------------------------------------------------------------
; These work on the first partition and overwrite the sector buffer. "The current entry" is the
; CF_cur_file variables. In the built-in ROM, one that fails prints why and returns with carry
; set; otherwise carry is clear. Real dzOS reports nothing.

; Reads sector 0 into the sector buffer, and sets CF_is_formatted.
F_KRN_DZFS_READ_SUPERBLOCK      equ $26EF   ; A DE [BC HL]
; Reads sector CF_cur_sector into the sector buffer.
F_KRN_DZFS_READ_BAT_SECTOR      equ $26F2   ; HL [A BC DE]
; Makes entry A (0-15) of the table sector in the buffer the current entry.
F_KRN_DZFS_BATENTRY2BUFFER      equ $26F5   ; A BC DE HL IX
; Reads sector HL into the sector buffer. For real dzOS, BC must be 0.
F_KRN_DZFS_SEC_TO_BUFFER        equ $26F8   ; DE HL [A B]
; Looks up the name in the string at HL. Out: if it is found, the current entry, and DE = 0.
F_KRN_DZFS_GET_FILE_BATENTRY    equ $26FB   ; A B DE HL [C IX]
; Looks up the name in the string at HL. Out: Z if it is not found, else the current entry.
F_KRN_CHECK_FILE_EXISTS         equ $271F   ; A DE [BC HL IX]
; Loads sectors to CF_cur_file_load_addr, from sector DE on; the low byte of IX says how many.
F_KRN_DZFS_LOAD_FILE_TO_RAM     equ $26FE   ; BC DE HL IX [A]
; Saves BC bytes from HL as a new executable file, named by the string at IX, to load at HL.
F_KRN_DZFS_CREATE_NEW_FILE      equ $2716   ; A BC DE HL IX [IY]
; Deletes the file in slot DE. For real dzOS, look the file up first; so too for the next two.
F_KRN_DZFS_DELETE_FILE          equ $2701   ; A DE HL [BC]
; Sets the attribute byte of the file in slot DE to A.
F_KRN_DZFS_CHGATTR_FILE         equ $2704   ; DE HL [A BC]
; Renames the file in slot DE to the string at IY.
F_KRN_DZFS_RENAME_FILE          equ $2707   ; A BC DE HL IY
; Formats the card, with the string at HL as its label. DE points at a digit: how many partitions.
F_KRN_DZFS_FORMAT_CF            equ $270A   ; A BC DE HL IX IY
; Writes the sector buffer to sector CF_cur_sector.
F_KRN_DZFS_SECTOR_TO_CF         equ $270D   ; BC DE [A HL]
; Out: CF_cur_file_entry_number = a free slot; CF_cur_sector = its table sector, which is in
; the buffer.
F_KRN_DZFS_GET_BAT_FREE_ENTRY   equ $2710   ; A IY [BC DE HL IX]
; Copies the current entry to slot DE of the table sector in the buffer. Does not write the disk.
F_KRN_DZFS_ADD_BAT_ENTRY        equ $2713   ; A BC DE HL
; Prints the disk's label, serial number and date. For real dzOS, read the superblock first.
F_KRN_DZFS_SHOW_DISKINFO_SHORT  equ $2719   ; A BC DE HL
; The same, and the disk's format and geometry.
F_KRN_DZFS_SHOW_DISKINFO        equ $271C   ; A BC DE HL

; ---- Clock -------------------------------------------------------------------------------------
; The Mark I has no clock. dzOS always gives 16:24:45 on 12 August 2022, and ignores a new setting.
; The built-in ROM starts at the same moment, and stays at whatever it is set to.

; Out: A = $0C, always: there is no battery to check.
F_BIOS_RTC_CHECK_BATTERY        equ $1370   ; A
; Does nothing.
F_BIOS_RTC_BATTERY_RPLCED       equ $1373   ;
; Sets the clock from RTC_hour, RTC_minutes and RTC_seconds.
F_BIOS_RTC_SET_TIME             equ $136A   ; A [C HL]
; Reads the clock into RTC_hour, RTC_minutes and RTC_seconds.
F_BIOS_RTC_GET_TIME             equ $1364   ; A [BC]
; Sets the clock from RTC_year, RTC_month, RTC_day and RTC_day_of_the_week.
F_BIOS_RTC_SET_DATE             equ $136D   ; A [C HL]
; Reads the clock into those four, and sets RTC_century and RTC_year4.
F_BIOS_RTC_GET_DATE             equ $1367   ; A HL [BC]
; Prints the time in the variables as hh:mm:ss.
F_KRN_RTC_SHOW_TIME             equ $2722   ; A BC DE [HL]
; Reads the date, and prints it as dd/mm/yyyy.
F_KRN_RTC_SHOW_DATE             equ $2725   ; A BC DE [HL]

; ---- Characters and strings --------------------------------------------------------------------

; Out: A in upper case.
F_KRN_TOUPPER                   equ $26A1   ; A
; Out: carry if A is printable ASCII.
F_KRN_IS_PRINTABLE              equ $26A4   ;
; Out: carry if A is an ASCII digit.
F_KRN_IS_NUMERIC                equ $26A7   ;
; Compares the A bytes at HL with the B bytes at DE. Out: Z if they are the same; carry if the
; first is shorter, or is as long and sorts earlier.
F_KRN_STRCMP                    equ $26AA   ; A BC DE HL
; Copies B bytes from HL to DE.
F_KRN_STRCPY                    equ $26AD   ; A DE HL [B]
; Out: B = how many bytes at HL come before one that equals A.
F_KRN_STRLEN                    equ $26B0   ; BC HL

; ---- Memory ------------------------------------------------------------------------------------

; Sets BC bytes at HL to A.
F_KRN_SETMEMRNG                 equ $26B3   ; BC HL
; Copies BC bytes (512 at most) from HL to DE, and pads them to 512 with zeros.
F_KRN_COPYMEM512                equ $26B6   ; A BC DE HL
; Moves the BC bytes that end at HL up by one, and puts their count where the first was.
F_KRN_SHIFT_BYTES_BY1           equ $26B9   ; A DE HL
; Zeroes B bytes at IX. A count of 0 means 256.
F_KRN_CLEAR_MEMAREA             equ $26BC   ; A BC IX

; ---- Conversions -------------------------------------------------------------------------------

; Out: HL = the value of the four hex digits at IX.
F_KRN_ASCIIADR_TO_HEX           equ $26BF   ; HL [A B]
; Out: A = the value of the hex digits H and L.
F_KRN_ASCII_TO_HEX              equ $26C2   ; A BC
; Out: H and L = the hex digits of A.
F_KRN_HEX_TO_ASCII              equ $26C5   ; A BC HL
; Out: HL = A in BCD.
F_KRN_BIN_TO_BCD4               equ $26C8   ; A BC HL
; Out: C, D and E = HL in BCD, highest digits first.
F_KRN_BIN_TO_BCD6               equ $26CB   ; A BC DE HL
; Stores the BCD number in C, H and L as six ASCII digits at DE.
F_KRN_BCD_TO_ASCII              equ $26CE   ; A DE
; Out: A = D bits of E, from bit A up.
F_KRN_BITEXTRACT                equ $26D1   ; A BC DE HL
; Stores signed DE in CLI_buffer_pgm: a length byte, then decimal text.
F_KRN_BIN_TO_ASCII              equ $26D4   ; A BC DE HL
; Reads a length byte at HL, then decimal text with an optional sign. Out: HL = its value; carry
; if it is not a number.
F_KRN_DEC_TO_BIN                equ $26D7   ; A BC DE HL
; Unpacks the DZFS date HL. Out: A = day, B = month, C = years since 2000.
F_KRN_PKEDDATE_TO_DMY           equ $26DA   ; A BC HL
; Unpacks the DZFS time HL. Out: A = hour, B = minutes, C = seconds.
F_KRN_PKEDTIME_TO_HMS           equ $26DD   ; A BC HL

; ---- Arithmetic, unsigned ----------------------------------------------------------------------

; Out: HL = A * DE.
F_KRN_MULTIPLY816_SLOW          equ $26E0   ; B HL
; Out: HL = HL * DE.
F_KRN_MULTIPLY1616              equ $26E3   ; A BC DE HL
; Out: BC = BC / DE, HL = the remainder.
F_KRN_DIV1616                   equ $26E6   ; A BC HL
; Starts a CRC-16/BUYPASS: sets MATH_CRC and MATH_polynomial.
F_KRN_CRC16_INI                 equ $26E9   ; HL
; Adds the byte A to MATH_CRC.
F_KRN_CRC16_GEN                 equ $26EC   ; A BC DE HL

; ---- Variables: one byte, unless it says otherwise ---------------------------------------------

; The receive rings. Each pointer is a word, and points at the byte last stored or taken.
SIO_CH_A_BUFFER                 equ $4020   ; 64 bytes
SIO_CH_A_IN_PTR                 equ $4060
SIO_CH_A_RD_PTR                 equ $4062
SIO_CH_A_BUFFER_USED            equ $4064
SIO_CH_B_BUFFER                 equ $4065   ; 64 bytes
SIO_CH_B_IN_PTR                 equ $40A5
SIO_CH_B_RD_PTR                 equ $40A7
SIO_CH_B_BUFFER_USED            equ $40A9
SIO_PRIMARY_IO                  equ $40AA   ; 0: channel A is the console

CF_is_formatted                 equ $40AB   ; $FF or 0
CF_cur_partition                equ $40AC   ; 0; changing it has no effect
CF_cur_sector                   equ $40AD   ; word

; The current entry, laid out as on disk.
CF_cur_file_name                equ $40AF   ; 14 bytes, padded with spaces
CF_cur_file_attribs             equ $40BD   ; R 1, H 2, S 4, E 8
CF_cur_file_time_created        equ $40BE   ; word
CF_cur_file_date_created        equ $40C0   ; word
CF_cur_file_time_modified       equ $40C2   ; word
CF_cur_file_date_modified       equ $40C4   ; word
CF_cur_file_size_bytes          equ $40C6   ; word
CF_cur_file_size_sectors        equ $40C8
CF_cur_file_entry_number        equ $40C9   ; word: the slot
CF_cur_file_1st_sector          equ $40CB   ; word
CF_cur_file_load_addr           equ $40CD   ; word

CLI_buffer_cmd                  equ $40CF   ; 16 bytes: the line's first word, as a string
CLI_buffer_parm1_val            equ $40DF   ; 16 bytes: its second
CLI_buffer_parm2_val            equ $40EF   ; 16 bytes: its third
CLI_buffer_pgm                  equ $40FF   ; 32 bytes, free for programs
CLI_buffer_full_cmd             equ $411F   ; 64 bytes: the whole line, a CR, then zeros

; Binary, not BCD.
RTC_hour                        equ $4166
RTC_minutes                     equ $4167
RTC_seconds                     equ $4168
RTC_century                     equ $4169
RTC_year                        equ $416A   ; 0-99
RTC_year4                       equ $416B   ; word
RTC_month                       equ $416D
RTC_day                         equ $416E
RTC_day_of_the_week             equ $416F   ; Sunday is 1
NVRAM_battery_status            equ $4170   ; 0 is healthy

MATH_CRC                        equ $4171   ; word
MATH_polynomial                 equ $4173   ; word

; Scratch space, which real dzOS's routines overwrite.
tmp_addr1                       equ $415F   ; word
tmp_addr2                       equ $4161   ; word
tmp_addr3                       equ $4163   ; word
tmp_byte                        equ $4165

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

START_HIGHRAM                   equ $8000
DZFS_SECTORS_PER_BLOCK          equ 64
