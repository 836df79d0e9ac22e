; A first program for the dastaZ80. It runs under the built-in ROM and under real dzOS.
;
;     pasmo -I DIRECTORY_OF_DZOS_INC hello.asm hello.bin

        include "dzos.inc"

        org FREERAM_START
header: jp start                ; a program begins with a jump,
        dw header               ; and then the address to load it at

start:  ld hl,greeting
        call F_KRN_SERIAL_WRSTR
        ld hl,(CLI_prompt_addr) ; back to the shell
        jp (hl)

greeting:
        db "Hello from the dastaZ80!", CR, LF, 0
