; The sieve of Eratosthenes over 8 KiB, for ever: block fills, 16-bit sums and short loops.
FLAGS   equ $4000
SIZE    equ $2000

        org $100
again:  ld hl,FLAGS
        ld de,FLAGS + 1
        ld bc,SIZE - 1
        ld (hl),1
        ldir
        ld de,2
next:   ld hl,FLAGS
        add hl,de
        ld a,(hl)
        or a
        jr z,skip
        inc bc                  ; one more prime
strike: add hl,de
        ld a,h
        cp high (FLAGS + SIZE)
        jr nc,skip
        ld (hl),0
        jr strike
skip:   inc de
        ld a,d
        cp high SIZE
        jr c,next
        ld (primes),bc
        jr again

primes: dw 0
