/* Little-endian fields and runs of one byte. */
#ifndef DZFS_LAYOUT_BYTES_H
#define DZFS_LAYOUT_BYTES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline uint16_t get16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t get32(const uint8_t *bytes)
{
    return get16(bytes) | (uint32_t)get16(bytes + 2) << 16;
}

static inline void put16(uint8_t *bytes, uint16_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static inline bool filled_with(const uint8_t *bytes, size_t size, uint8_t value)
{
    return size == 0 || (bytes[0] == value && memcmp(bytes, bytes + 1, size - 1) == 0);
}

/* What a new file, a floppy's low-level format, CP/M or erased flash leaves behind. */
static inline bool is_blank(const uint8_t *bytes, size_t size)
{
    return filled_with(bytes, size, 0x00) || filled_with(bytes, size, 0xF6) ||
           filled_with(bytes, size, 0xE5) || filled_with(bytes, size, 0xFF);
}

#endif
