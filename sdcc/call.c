/* Calling the kernel. */
#include "kernel.h"

uint8_t kernel_call(uint16_t routine, uint8_t a)
{
    dzos_target = routine;
    dzos_cpu.a = a;
    dzos_enter();
    return dzos_cpu.a;
}

void dzos_call(uint16_t routine, struct dzos_registers *registers)
{
    dzos_cpu = *registers;
    kernel_call(routine, registers->a);
    *registers = dzos_cpu;
}
