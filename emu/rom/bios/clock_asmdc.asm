; The clock and the NVRAM behind the ASMDC, which speaks of both in binary.

CLOCK_BATTERY   equ $C1
CLOCK_GET_DATE  equ $C2
CLOCK_GET_TIME  equ $C3
CLOCK_SET_DATE  equ $C4
CLOCK_SET_TIME  equ $C5
NVRAM_TEST      equ $D0

; Out: A = $A0 if the battery is healthy, else 0.
check_battery:
        ld a,CLOCK_BATTERY
        jp asmdc_ask

; Out: A = the size of the NVRAM, or $FF if there is none.
nvram_size:
        ld a,NVRAM_TEST
        jp asmdc_ask

; Reads the date and the time, and again if midnight fell between them. Changes DE, HL.
read_clock:
        call read_date
        ld hl,(RTC_month)               ; and the day
        call read_time
        push hl
        call read_full_date
        pop hl
        ld a,(RTC_day)
        cp h
        jr nz,read_clock
        ret

read_time:
        ld a,CLOCK_GET_TIME
        call serial_b_out
        irp field, RTC_hour, RTC_minutes, RTC_seconds
        call serial_b_in
        ld (field),a
        endm
        ret

read_date:
        ld a,CLOCK_GET_DATE
        call serial_b_out
        irp field, RTC_century, RTC_year, RTC_month, RTC_day, RTC_day_of_the_week
        call serial_b_in
        ld (field),a
        endm
        ret

write_time:
        ld a,CLOCK_SET_TIME
        irp field, RTC_hour, RTC_minutes, RTC_seconds
        call serial_b_out
        ld a,(field)
        endm
        jp serial_b_out

write_date:
        ld a,CLOCK_SET_DATE
        irp field, RTC_year, RTC_month, RTC_day, RTC_day_of_the_week
        call serial_b_out
        ld a,(field)
        endm
        jp serial_b_out
