; Page zero: the restarts, and the SIO's interrupt vectors.

        di
        jp cold_boot

        AT $08
        jp console_out
        AT $10
        jp console_in
        AT $18
        jp restart_18
        AT $20
        jp restart_20
        AT $28
do_nothing:
        ret
        AT $30
        ret
        AT $38
        rst 0                           ; a byte of $FF, as in erased memory, comes here

; The SIO puts the cause in bits 1-3 of its vector: for channel B and then A, transmitter empty,
; status change, byte received, and byte received with an error.
        AT $50
sio_vectors:
        dw end_interrupt, end_interrupt, receive_b, receive_error_b
        dw end_interrupt, end_interrupt, receive_a, receive_error_a
