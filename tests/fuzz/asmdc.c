/* Any bytes, to the ASMDC. The first picks the protocol and the floppy. */
#include "emu/chips/asmdc.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    if (size == 0)
        return 0;
    struct asmdc asmdc = {.one_image = input[0] & 1};
    struct drives drives = {.units[1].name = "twelve__.img"};
    for (unsigned unit = input[0] & 2 ? 0 : 1; unit < 3; unit++)
        if (dzfs_device_memory(4, &drives.units[unit].device) != 0)
            abort();
    for (size_t i = 1; i < size; i++) {
        asmdc_receive(&asmdc, &drives, input[i], 0);
        if (input[0] & 4 && input[i] == 0x1B)
            asmdc_resynchronise(&asmdc);
        while (input[0] & 8 && asmdc_transmit(&asmdc) >= 0)
            continue;
        if (asmdc.request_length >= sizeof asmdc.request || asmdc.reply_length > ASMDC_REPLY_ROOM)
            abort();
    }
    for (unsigned unit = 0; unit < 3; unit++)
        dzfs_device_abandon(drives.units[unit].device);
    return 0;
}
