; Dates and times: reading them as text, printing them, and packing them as DZFS does.

CENTURY         equ 20

; Reads the clock's date, and sets RTC_year4 too. Changes DE, HL.
read_full_date:
        call read_date
        ld a,(RTC_year)
        call full_year
        ld (RTC_year4),hl
        ret

; Out: HL = the year that is A after 2000. Changes DE.
full_year:
        ld e,a
        ld d,0
        ld hl,CENTURY * 100
        add hl,de
        ret

; Sets the clock from the digits hhmmss at IX. Changes HL.
set_time_from_text:
        push ix
        pop hl
        call two_digits
        ld (RTC_hour),a
        call two_digits
        ld (RTC_minutes),a
        call two_digits
        ld (RTC_seconds),a
        jp write_time

; Sets the clock from the digits yymmddw at IX. Changes HL.
set_date_from_text:
        push ix
        pop hl
        call two_digits
        ld (RTC_year),a
        call two_digits
        ld (RTC_month),a
        call two_digits
        ld (RTC_day),a
        ld a,(hl)
        sub '0'
        ld (RTC_day_of_the_week),a
        jp write_date

api_print_time:
        call guarded
; Prints the time in the variables. Changes BC.
print_time:
        ld a,(RTC_seconds)
        ld c,a
        ld a,(RTC_minutes)
        ld b,a
        ld a,(RTC_hour)
; Prints A:B:C.
print_hms:
        call _field
        ld a,b
        call _field
        ld a,c
        jp print_two_digits
_field: call print_two_digits
        ld a,':'
        jp print_char

; Prints day A, month B and year HL, with D between them. Changes HL.
print_dmy:
        call _field
        ld a,b
        call _field
        jp print_decimal
_field: call print_two_digits
        ld a,d
        jp print_char

api_print_date:
        call guarded
; Prints the date in the variables, and the day of the week. Changes BC, DE, HL.
print_date:
        ld hl,(RTC_year4)
        ld a,(RTC_month)
        ld b,a
        ld a,(RTC_day)
        ld d,'/'
        if !SHOWS_WEEKDAY
        jp print_dmy
        else
        call print_dmy
        call print_space
        ld a,(RTC_day_of_the_week)
        and 7
        ld hl,_days
        jp print_abbreviation
_days:  db "???SunMonTueWedThuFriSat"
        endif

; Prints word A of the three-letter words at HL. Changes BC, HL.
print_abbreviation:
        ld c,a
        ld b,0
        add hl,bc
        add hl,bc
        add hl,bc
        ld b,3
        jp print_field

; Out: HL = the time in the variables, as DZFS packs it: 5, 6 and 5 bits. Changes B.
pack_time:
        ld a,(RTC_hour)
        ld l,a
        ld h,0
        ld a,(RTC_minutes)
        ld b,6
        call append_bits
        ld a,(RTC_seconds)
        srl a
        ld b,5
        jr append_bits

; Out: HL = the date in the variables, as DZFS packs it: 7, 4 and 5 bits. Changes B.
pack_date:
        ld a,(RTC_year)
        ld l,a
        ld h,0
        ld a,(RTC_month)
        ld b,4
        call append_bits
        ld a,(RTC_day)
        ld b,5
; Shifts HL up by B bits, and puts A in the room made.
append_bits:
        add hl,hl
        djnz append_bits
        or l
        ld l,a
        ret

; Unpacks the time HL. Out: A = hour, B = minutes, C = seconds. Changes HL.
unpack_time:
        ld a,l
        and %00011111
        add a,a
        ld c,a
        ld a,h
        rept 3
        add hl,hl
        rrca
        endm
        push af
        ld a,h
        and %00111111
        ld b,a
        pop af
        and %00011111
        ret

; Unpacks the date HL. Out: A = day, B = month, C = years since 2000. Changes HL.
unpack_date:
        ld c,h
        srl c
        push hl
        rept 3
        add hl,hl
        endm
        ld a,h
        and %00001111
        ld b,a
        pop hl
        ld a,l
        and %00011111
        ret
