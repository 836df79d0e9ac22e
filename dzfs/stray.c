/*
 * When dzOS saves 64 sectors into slot 2, 6, 10 or 14, the last lands 256 sectors too low: on the
 * superblock, or at the end of the block four below. The signs are a blank sector where it belongs,
 * and data that nothing else explains where it would have landed.
 */
#include "dzfs/bytes.h"
#include "dzfs/volume.h"

static bool fills_block(const dzfs_volume *volume, uint32_t slot)
{
    return volume->slots[slot].state != SLOT_EMPTY && is_home(volume, slot) &&
           sectors_for(volume->slots[slot].entry.size) == BLOCK_SECTORS &&
           last_sector(slot) < volume->device->sectors && !dzfs_block_taken(volume, slot);
}

static bool landing_is_unclaimed(const dzfs_volume *volume, uint32_t slot)
{
    if (slot == FIRST_STRAY_SLOT)
        return volume->partition == 1 && !dzfs_is_superblock(volume->superblock);
    uint32_t below = slot - STRAY_STEP;
    return sectors_for(volume->slots[below].entry.size) < BLOCK_SECTORS &&
           !dzfs_block_taken(volume, below);
}

/* Set bit n if slot n's last sector could be the one 256 below it. */
static int find_landings(const dzfs_volume *volume, unsigned *landed)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    *landed = 0;
    for (uint32_t slot = FIRST_STRAY_SLOT; slot <= LAST_STRAY_SLOT; slot += STRAY_STEP) {
        bool chained = slot > FIRST_STRAY_SLOT && *landed >> (slot - STRAY_STEP) & 1;
        if (!fills_block(volume, slot) || !(chained || landing_is_unclaimed(volume, slot)))
            continue;
        uint32_t landing = last_sector(slot) - STRAY_DISTANCE;
        int error = dzfs_device_read(volume->device, landing, 1, sector);
        bool found = !error && !is_blank(sector, sizeof sector);
        /* What is left of a larger, older file has more of it just before. */
        if (found && slot > FIRST_STRAY_SLOT &&
            sectors_for(volume->slots[slot - STRAY_STEP].entry.size) < BLOCK_SECTORS - 1) {
            error = dzfs_device_read(volume->device, landing - 1, 1, sector);
            found = is_blank(sector, sizeof sector);
        }
        if (error)
            return error;
        *landed |= (unsigned)found << slot;
    }
    return 0;
}

int dzfs_stray_slots(const dzfs_volume *volume, unsigned *slots)
{
    uint8_t own[DZFS_SECTOR_SIZE], above[DZFS_SECTOR_SIZE];
    unsigned landed;
    int error = find_landings(volume, &landed);
    *slots = 0;
    for (int slot = LAST_STRAY_SLOT; slot >= FIRST_STRAY_SLOT && !error; slot -= STRAY_STEP) {
        if (!(landed >> slot & 1) ||
            (error = dzfs_device_read(volume->device, last_sector((uint32_t)slot), 1, own)))
            continue;
        /* Its own place may hold the next one's stray, even if that has since been copied home. */
        int next = slot + STRAY_STEP;
        bool occupied =
            landed >> next & 1 && (*slots >> next & 1 || !memcmp(own, above, sizeof own));
        if (occupied || is_blank(own, sizeof own))
            *slots |= 1U << slot;
        memcpy(above, own, sizeof own);
    }
    return error;
}

int dzfs_stray_disarm(dzfs_volume *volume)
{
    static const uint8_t zeros[DZFS_SECTOR_SIZE];
    unsigned now;
    int error = dzfs_stray_slots(volume, &now);
    unsigned false_signs = now & ~volume->strays;
    volume->strays &= now;
    for (uint32_t slot = FIRST_STRAY_SLOT + STRAY_STEP; slot <= LAST_STRAY_SLOT && !error;
         slot += STRAY_STEP) {
        if (!(false_signs >> slot & 1) || !landing_is_unclaimed(volume, slot))
            continue;
        /* If the medium may still show the old data as a file's, that must end first. */
        if (volume->released && (error = dzfs_barrier(volume)))
            break;
        error = dzfs_data_write(volume, last_sector(slot) - STRAY_DISTANCE, zeros, sizeof zeros);
        volume->data_first = true;
    }
    return error;
}
