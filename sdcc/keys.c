/* Single keys and the joysticks. */
#include "kernel.h"

bool dzos_key_ready(void)
{
    return kernel_call(F_BIOS_SERIAL_CKINCHAR_A, 0) != 0;
}

uint8_t dzos_key(void)
{
    return kernel_call(F_BIOS_SERIAL_CONIN_A, 0);
}

uint8_t dzos_joystick(uint8_t number)
{
    return kernel_call(F_BIOS_JOYS_GET_STAT, number) & 0x1F;
}
