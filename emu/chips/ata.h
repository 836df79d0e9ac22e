/*
 * An ATA task file with a master and a slave (drive units 1 and 2), as CompactFlash cards give it:
 * 8-bit transfers, LBA addresses, and read, write, identify and set features.
 *
 * Left out: the time that a card is busy, 16-bit transfers, cylinder addresses and interrupts.
 * Other commands abort.
 */
#ifndef EMU_CHIPS_ATA_H
#define EMU_CHIPS_ATA_H

#include "emu/drives.h"

enum {
    ATA_REGISTERS = 8
};

struct ata {
    uint8_t registers[ATA_REGISTERS]; /* as they read back */
    enum {
        ATA_READING,
        ATA_WRITING,
        ATA_IDENTIFYING
    } transfer;
    uint8_t unit;
    uint32_t sector;
    uint16_t sectors_left; /* with the one in the buffer */
    uint16_t position;
    uint8_t buffer[DZFS_SECTOR_SIZE];
};

void ata_reset(struct ata *ata);

/* `address` is taken modulo 8. */
uint8_t ata_read(struct ata *ata, const struct drives *drives, unsigned address);
void ata_write(struct ata *ata, const struct drives *drives, unsigned address, uint8_t value);

#endif
