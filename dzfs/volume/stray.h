/*
 * Stray sectors. When dzOS saves a file of 64 sectors into slot 2, 6, 10 or 14, it writes the last
 * one 256 sectors too low. That place, the "landing", is the superblock for slot 2, and otherwise
 * the end of the block four slots below. The signs are a blank sector where the last one belongs,
 * and data in the landing that nothing else explains.
 *
 * A healthy disk can show both signs, byte for byte: a file that ends in zeros, above a sector left
 * from before the disk was formatted. So the signs only make a file a suspect, unless the
 * superblock is lost too.
 */
#ifndef DZFS_VOLUME_STRAY_H
#define DZFS_VOLUME_STRAY_H

#include "dzfs/volume/volume.h"

#define STRAY_DISTANCE 256
#define FIRST_STRAY_SLOT 2
#define LAST_STRAY_SLOT 14 /* dzOS cannot write a later entry */
#define STRAY_STEP 4

static inline uint32_t last_sector(uint32_t slot)
{
    return home_sector(slot) + BLOCK_SECTORS - 1;
}

/* Whether the slot's last sector may have gone astray. */
static inline bool has_stray(const dzfs_volume *volume, uint32_t slot)
{
    return slot <= LAST_STRAY_SLOT && volume->strays.suspects >> slot & 1;
}

/* Whether `size` bytes in a slot's block would cover the stray sector of a live file above. */
static inline bool covers_stray(const dzfs_volume *volume, uint32_t slot, size_t size)
{
    return has_stray(volume, slot + STRAY_STEP) && is_live(volume, slot + STRAY_STEP) &&
           sectors_for(size) == BLOCK_SECTORS;
}

/* Look for the signs, once the table is loaded. */
int dzfs_stray_load(dzfs_volume *volume);

/* Whether it surely has: the superblock was hit too, by this slot or by a run of them below it. */
bool dzfs_stray_is_sure(const dzfs_volume *volume, uint32_t slot);

/* Make `data`, the first `size` bytes in the slot's block, end with the stray sector instead. */
int dzfs_stray_read(const dzfs_volume *volume, uint32_t slot, uint8_t *data, size_t size);

/* Stop suspecting a slot, because we have written its contents or saved its stray. */
void dzfs_stray_dismiss(dzfs_volume *volume, uint32_t slot);

/* After a change: clear the unused sectors that it has made look like strays, or hide one. */
int dzfs_stray_clear_false_signs(dzfs_volume *volume);

#endif
