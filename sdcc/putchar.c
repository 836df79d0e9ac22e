/* It stands alone, so that a program can supply its own and send printf() elsewhere. */
#include "kernel.h"

#include <stdio.h>

int putchar(int c)
{
    if (c == '\n')
        kernel_call(F_BIOS_SERIAL_CONOUT_A, '\r');
    kernel_call(F_BIOS_SERIAL_CONOUT_A, (uint8_t)c);
    return (uint8_t)c;
}
