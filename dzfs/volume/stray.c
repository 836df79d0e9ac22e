#include "dzfs/volume/stray.h"

#include "dzfs/layout/bytes.h"
#include "dzfs/layout/superblock.h"
#include "dzfs/volume/barrier.h"
#include "dzfs/volume/data.h"
#include "dzfs/volume/table.h"

static bool fills_block(const dzfs_volume *volume, uint32_t slot)
{
    return volume->slots[slot].state != SLOT_EMPTY && is_home(volume, slot) &&
           sectors_for(volume->slots[slot].entry.size) == BLOCK_SECTORS &&
           last_sector(slot) < volume->device->sectors && !dzfs_block_taken(volume, slot);
}

/* Whether nothing on the disk accounts for the sector where this slot's stray would land. */
static bool landing_is_unclaimed(const dzfs_volume *volume, uint32_t slot)
{
    if (slot == FIRST_STRAY_SLOT)
        return !dzfs_is_superblock(volume->superblock) &&
               !dzfs_superblock_has_constants(volume->superblock);
    uint32_t below = slot - STRAY_STEP;
    if (volume->slots[below].garbled ||
        sectors_for(volume->slots[below].entry.size) >= BLOCK_SECTORS)
        return false;
    /* A misplaced file may cover the landing whatever its size, so it must not be in the block. */
    return is_home(volume, below) ? !dzfs_block_taken(volume, below) : volume->users[below] == 0;
}

/* Whether the landing holds data on its own, and not just the end of an older, longer file. */
static int landing_has_data(const dzfs_volume *volume, uint32_t slot, bool *has_data)
{
    /* A superblock was never blank, so here a sector of FFs counts as data, as in a saved ROM. */
    if (slot == FIRST_STRAY_SLOT) {
        *has_data = !filled_with(volume->superblock, DZFS_SECTOR_SIZE, 0);
        return 0;
    }
    uint32_t landing = last_sector(slot) - STRAY_DISTANCE;
    bool blank, alone = true;
    int error = dzfs_sector_is_blank(volume, landing, &blank);
    if (!error && !blank &&
        sectors_for(volume->slots[slot - STRAY_STEP].entry.size) < BLOCK_SECTORS - 1)
        error = dzfs_sector_is_blank(volume, landing - 1, &alone);
    *has_data = !blank && alone;
    return error;
}

/* Set bit n if slot n's last sector could be the one 256 below it. */
static int find_landings(const dzfs_volume *volume, unsigned *landed)
{
    *landed = 0;
    if (volume->partition > 1)
        return 0; /* dzOS saves only to the first */
    for (uint32_t slot = FIRST_STRAY_SLOT; slot <= LAST_STRAY_SLOT; slot += STRAY_STEP) {
        bool chained = slot > FIRST_STRAY_SLOT && *landed >> (slot - STRAY_STEP) & 1;
        if (!fills_block(volume, slot) || !(chained || landing_is_unclaimed(volume, slot)))
            continue;
        bool has_data;
        int error = landing_has_data(volume, slot, &has_data);
        if (error)
            return error;
        *landed |= (unsigned)has_data << slot;
    }
    return 0;
}

/* Set bit n if slot n's last sector may have gone astray. */
static int find_suspects(const dzfs_volume *volume, unsigned *slots)
{
    uint8_t own[DZFS_SECTOR_SIZE], above[DZFS_SECTOR_SIZE];
    unsigned landed;
    int error = find_landings(volume, &landed);
    *slots = 0;
    for (int slot = LAST_STRAY_SLOT; slot >= FIRST_STRAY_SLOT && !error; slot -= STRAY_STEP) {
        if (!(landed >> slot & 1) ||
            (error = dzfs_device_read(volume->device, last_sector((uint32_t)slot), 1, own)))
            continue;
        /*
         * The file's last sector must be blank, or else hold the stray of the file four slots
         * above. A repair that was cut short may have copied that stray back already.
         */
        int next = slot + STRAY_STEP;
        bool occupied =
            landed >> next & 1 && (*slots >> next & 1 || !memcmp(own, above, sizeof own));
        if (occupied || is_blank(own, sizeof own))
            *slots |= 1U << slot;
        memcpy(above, own, sizeof own);
    }
    return error;
}

/* Set bit n if slot n is one where a stray can land, and its entry covers that sector. */
static unsigned find_full(const dzfs_volume *volume)
{
    unsigned full = 0;
    for (uint32_t slot = FIRST_STRAY_SLOT; slot < LAST_STRAY_SLOT; slot += STRAY_STEP)
        full |= (unsigned)fills_block(volume, slot) << slot;
    return full;
}

int dzfs_stray_load(dzfs_volume *volume)
{
    volume->strays.full = find_full(volume);
    return find_suspects(volume, &volume->strays.suspects);
}

void dzfs_stray_dismiss(dzfs_volume *volume, uint32_t slot)
{
    if (has_stray(volume, slot))
        volume->strays.suspects &= ~(1U << slot);
}

bool dzfs_stray_is_sure(const dzfs_volume *volume, uint32_t slot)
{
    while (slot > FIRST_STRAY_SLOT && has_stray(volume, slot))
        slot -= STRAY_STEP;
    return has_stray(volume, slot);
}

int dzfs_stray_read(const dzfs_volume *volume, uint32_t slot, uint8_t *data, size_t size)
{
    const size_t body = DZFS_FILE_MAX - DZFS_SECTOR_SIZE;
    if (size <= body)
        return 0;
    return dzfs_data_read(volume, last_sector(slot) - STRAY_DISTANCE, data + body, size - body);
}

/* Of `slots`, those whose signs are all still there, except that the landing is not alone. */
static int find_hidden(const dzfs_volume *volume, unsigned slots, unsigned *hidden)
{
    int error = 0;
    for (uint32_t slot = FIRST_STRAY_SLOT + STRAY_STEP; slot <= LAST_STRAY_SLOT && !error;
         slot += STRAY_STEP) {
        if (!(slots >> slot & 1) || !fills_block(volume, slot) ||
            !landing_is_unclaimed(volume, slot))
            continue;
        bool has_data, blank = true;
        error = landing_has_data(volume, slot, &has_data);
        if (!error && !has_data)
            error = dzfs_sector_is_blank(volume, last_sector(slot) - STRAY_DISTANCE, &blank);
        *hidden |= (unsigned)!blank << slot;
    }
    return error;
}

int dzfs_stray_clear_false_signs(dzfs_volume *volume)
{
    static const uint8_t zeros[DZFS_SECTOR_SIZE];
    unsigned suspects, full = find_full(volume);
    int error = find_suspects(volume, &suspects);
    /* What a full file leaves behind could look like the stray of a file that is saved later. */
    unsigned vacated = (volume->strays.full & ~full) << STRAY_STEP;
    unsigned false_signs = (suspects | vacated) & ~volume->strays.suspects;
    /* Shortening the file below a true stray leaves old data beside it, which would hide it. */
    unsigned hidden = 0;
    if (!error)
        error = find_hidden(volume, volume->strays.suspects & ~suspects, &hidden);
    volume->strays = (struct strays){(volume->strays.suspects & suspects) | hidden, full};

    for (uint32_t slot = FIRST_STRAY_SLOT + STRAY_STEP; slot <= LAST_STRAY_SLOT && !error;
         slot += STRAY_STEP) {
        uint32_t unused = last_sector(slot) - STRAY_DISTANCE - (hidden >> slot & 1);
        if ((false_signs | hidden) >> slot & 1 && unused < volume->device->sectors &&
            landing_is_unclaimed(volume, slot) && !(error = dzfs_barrier_before_reuse(volume)))
            error = dzfs_write_data(volume, unused, zeros, sizeof zeros);
    }
    return error;
}
