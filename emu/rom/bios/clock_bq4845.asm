; The bq4845 clock, whose registers are in BCD.

CLOCK_SECONDS   equ $50
CLOCK_MINUTES   equ $52
CLOCK_HOUR      equ $54
CLOCK_DAY       equ $56
CLOCK_WEEKDAY   equ $58
CLOCK_MONTH     equ $59
CLOCK_YEAR      equ $5A
CLOCK_FLAGS     equ $5D
CLOCK_CONTROL   equ $5E

BATTERY_GOOD    equ %00000001
CLOCK_24_HOUR   equ %00000010
CLOCK_RUNNING   equ %00000100
CLOCK_HELD      equ %00001000

GET     macro port, variable
        in a,(port)
        call from_bcd
        ld (variable),a
        endm

PUT     macro port, variable
        ld a,(variable)
        call to_bcd
        out (port),a
        endm

clock_init:
        ld a,CLOCK_24_HOUR or CLOCK_RUNNING
        out (CLOCK_CONTROL),a
        ret

; Out: Z if the battery is flat.
check_battery:
        in a,(CLOCK_FLAGS)
        and BATTERY_GOOD
        ret

hold_clock:
        in a,(CLOCK_CONTROL)
        or CLOCK_HELD
        out (CLOCK_CONTROL),a
        ret

; Reads the date and the time together, so that midnight cannot fall between them. Changes DE, HL.
read_clock:
        call hold_clock
        call fetch_time
        jp read_full_date

read_time:
        call hold_clock
        call fetch_time
release_clock:
        in a,(CLOCK_CONTROL)
        and not CLOCK_HELD
        out (CLOCK_CONTROL),a
        ret

fetch_time:
        GET CLOCK_HOUR, RTC_hour
        GET CLOCK_MINUTES, RTC_minutes
        GET CLOCK_SECONDS, RTC_seconds
        ret

read_date:
        call hold_clock
        GET CLOCK_YEAR, RTC_year
        GET CLOCK_MONTH, RTC_month
        GET CLOCK_DAY, RTC_day
        GET CLOCK_WEEKDAY, RTC_day_of_the_week
        ld a,CENTURY
        ld (RTC_century),a
        jr release_clock

write_time:
        call hold_clock
        PUT CLOCK_HOUR, RTC_hour
        PUT CLOCK_MINUTES, RTC_minutes
        PUT CLOCK_SECONDS, RTC_seconds
        jp release_clock

write_date:
        call hold_clock
        PUT CLOCK_YEAR, RTC_year
        PUT CLOCK_MONTH, RTC_month
        PUT CLOCK_DAY, RTC_day
        PUT CLOCK_WEEKDAY, RTC_day_of_the_week
        jp release_clock
