/* Written sectors are kept in a hash table, so an overlay costs nothing until it is written. */
#include "dzfs/device/device.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct cell {
    uint32_t sector;
    uint8_t *bytes; /* NULL in an unused cell */
};

struct overlay {
    struct dzfs_device device;
    struct dzfs_device *base;
    struct cell *cells;
    size_t capacity; /* 0 or a power of two, at least twice `used` */
    size_t used;
};

/* The cell that holds a sector, or the unused one where it belongs. */
static struct cell *find(struct cell *cells, size_t capacity, uint32_t sector)
{
    size_t i = (size_t)(sector * UINT64_C(0x9E3779B97F4A7C15) >> 32) & (capacity - 1);
    while (cells[i].bytes && cells[i].sector != sector)
        i = (i + 1) & (capacity - 1);
    return &cells[i];
}

static int grow(struct overlay *overlay)
{
    size_t capacity = overlay->capacity ? overlay->capacity * 2 : 64;
    struct cell *cells = calloc(capacity, sizeof *cells);
    if (!cells)
        return -ENOMEM;
    for (size_t i = 0; i < overlay->capacity; i++)
        if (overlay->cells[i].bytes)
            *find(cells, capacity, overlay->cells[i].sector) = overlay->cells[i];
    free(overlay->cells);
    overlay->cells = cells;
    overlay->capacity = capacity;
    return 0;
}

static int overlay_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    struct overlay *overlay = (struct overlay *)device;
    int error = dzfs_device_read(overlay->base, sector, count, buffer);
    for (uint32_t i = 0; !error && overlay->used && i < count; i++) {
        const uint8_t *bytes = find(overlay->cells, overlay->capacity, sector + i)->bytes;
        if (bytes)
            memcpy((uint8_t *)buffer + (size_t)i * DZFS_SECTOR_SIZE, bytes, DZFS_SECTOR_SIZE);
    }
    return error;
}

static int overlay_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                         const void *buffer)
{
    struct overlay *overlay = (struct overlay *)device;
    for (uint32_t i = 0; i < count; i++) {
        if (overlay->used * 2 >= overlay->capacity && grow(overlay))
            return -ENOMEM;
        struct cell *cell = find(overlay->cells, overlay->capacity, sector + i);
        if (!cell->bytes) {
            *cell = (struct cell){sector + i, malloc(DZFS_SECTOR_SIZE)};
            if (!cell->bytes)
                return -ENOMEM;
            overlay->used++;
        }
        memcpy(cell->bytes, (const uint8_t *)buffer + (size_t)i * DZFS_SECTOR_SIZE,
               DZFS_SECTOR_SIZE);
    }
    return 0;
}

static void overlay_destroy(struct dzfs_device *device)
{
    struct overlay *overlay = (struct overlay *)device;
    for (size_t i = 0; i < overlay->capacity; i++)
        free(overlay->cells[i].bytes);
    free(overlay->cells);
    free(overlay);
}

int dzfs_device_overlay(struct dzfs_device *base, struct dzfs_device **overlay)
{
    static const struct dzfs_device_ops ops = {
        .read = overlay_read, .write = overlay_write, .destroy = overlay_destroy};

    struct overlay *state = malloc(sizeof *state);
    if (!state)
        return -ENOMEM;
    *state = (struct overlay){
        .device = {.ops = &ops, .sectors = base->sectors, .odd_bytes = base->odd_bytes},
        .base = base,
    };
    *overlay = &state->device;
    return 0;
}
