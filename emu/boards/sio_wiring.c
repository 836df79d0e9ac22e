#include "emu/boards/sio_wiring.h"

uint8_t sio_wiring_acknowledge(void *context)
{
    struct sio_machine *base = context;
    uint8_t vector = sio_acknowledge(&base->sio);
    sio_wiring_update_int(base);
    return vector;
}

void sio_wiring_reti(void *context)
{
    struct sio_machine *base = context;
    sio_reti(&base->sio);
    sio_wiring_update_int(base);
}

void sio_wiring_press(struct machine *machine, uint8_t key)
{
    sio_wiring_receive((struct sio_machine *)machine, SIO_A, key);
}
