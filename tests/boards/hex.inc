; Prints A in hex and then a space, through the including program's putc. Changes only AF.
hex:    push af
        rrca
        rrca
        rrca
        rrca
        call digit
        pop af
        call digit
        ld a,' '
        jp putc
digit:  and 15
        add a,90h
        daa
        adc a,40h
        daa
        jp putc
