; The shell's commands for the clock.

cmd_date:
        call read_full_date
        call say_info
        db "Today: ", 0
        jp print_date

cmd_time:
        call read_time
        call say_info
        db "Now: ", 0
        jp print_time

; Fails unless the first parameter is exactly A digits. Out: HL = IX = its text.
first_digits:
        push af
        call first_text
        pop af
        cp b
        jp nz,bad_parameters
        push hl
_digit: ld a,(hl)
        call is_digit
        jp nc,bad_parameters
        inc hl
        djnz _digit
        pop hl
        push hl
        pop ix
        ret

; Fails unless A is below B. Keeps A.
require_below:
        cp b
        ret c
        jp bad_parameters

cmd_settime:
        ld a,6
        call first_digits
        ld b,24
        call _field
        ld b,60
        call _field
        call _field
        jp set_time_from_text
_field: call two_digits
        jr require_below

cmd_setdate:
        ld a,7
        call first_digits
        call two_digits
        ld c,a                          ; the year
        call two_digits
        dec a
        ld b,12
        call require_below
        call days_in_month
        call two_digits
        dec a
        call require_below
        ld a,(hl)
        sub '1'
        ld b,7
        call require_below
        jp set_date_from_text

; Out: B = the length of month A (January is 0), C years after 2000.
days_in_month:
        push hl
        ld hl,_lengths
        call add_a_to_hl
        ld b,(hl)
        pop hl
        dec a
        ret nz
        ld a,c
        and 3
        ret nz
        inc b
        ret
_lengths:
        db 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31
