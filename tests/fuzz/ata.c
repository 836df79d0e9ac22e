/* Any port accesses, to the ATA task file: pairs of a control byte and a value. */
#include "emu/chips/ata.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    struct ata ata;
    struct drives drives = {.units[1].name = "twelve__.img"};
    if (dzfs_device_memory(4, &drives.units[1].device) != 0)
        abort();
    ata_reset(&ata);
    for (size_t i = 0; i + 1 < size; i += 2) {
        /* Bits 0-2 are the register, bit 3 says to write, and the rest repeat the access. */
        for (unsigned times = 1U << (input[i] >> 4) % 10; times > 0; times--) {
            if (input[i] & 8)
                ata_write(&ata, &drives, input[i], input[i + 1]);
            else
                ata_read(&ata, &drives, input[i]);
        }
        if (ata.sectors_left && ata.position >= DZFS_SECTOR_SIZE)
            abort();
    }
    dzfs_device_abandon(drives.units[1].device);
    return 0;
}
