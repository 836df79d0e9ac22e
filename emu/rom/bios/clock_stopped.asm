; A stand-in for the clock that the Mark I lacks. It stays at whatever it was last set to, and
; starts at the moment that dzOS always gives.

stopped_time:
        db 16, 24, 45
stopped_date:
        db 22, 8, 12, 4                 ; year, month, day, day of the week

COPY    macro source, target
        ld a,(source)
        ld (target),a
        endm

; There is no battery to go flat. Out: A = what dzOS always answers.
check_battery:
        ld a,$0C
        ret

; Changes DE, HL.
read_clock:
        call read_full_date
read_time:
        COPY stopped_time, RTC_hour
        COPY stopped_time + 1, RTC_minutes
        COPY stopped_time + 2, RTC_seconds
        ret

read_date:
        ld a,CENTURY
        ld (RTC_century),a
        COPY stopped_date, RTC_year
        COPY stopped_date + 1, RTC_month
        COPY stopped_date + 2, RTC_day
        COPY stopped_date + 3, RTC_day_of_the_week
        ret

write_time:
        COPY RTC_hour, stopped_time
        COPY RTC_minutes, stopped_time + 1
        COPY RTC_seconds, stopped_time + 2
        ret

write_date:
        COPY RTC_year, stopped_date
        COPY RTC_month, stopped_date + 1
        COPY RTC_day, stopped_date + 2
        COPY RTC_day_of_the_week, stopped_date + 3
        ret

; On the Mark I these two entries do a little more than on later models.
api_read_full_date:
        push de
        call read_full_date
        pop de
        ret

api_print_today:
        call guarded
        call read_full_date
        jp print_date
