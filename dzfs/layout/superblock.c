#include "dzfs/layout/superblock.h"

#include "dzfs/layout/bytes.h"
#include "dzfs/layout/entry.h"
#include "dzfs/layout/name.h"

enum {
    AT_MARK1 = 0x02,
    AT_IDENTIFIER = 0x03,
    AT_SERIAL = 0x0B,
    AT_LABEL = 0x10,
    AT_CREATED = 0x20, /* ddmmyyyyhhmmss */
    AT_SECTOR_SIZE = 0x2E,
    AT_BLOCK_SECTORS = 0x30,
    AT_PARTITIONS = 0x31,
    AT_NOTICE = 0x32,
    CREATED_PAIRS = 7,
    MARK1_CARD = 0xFF,
};

static const uint8_t signature[] = {0xAB, 0xBA};
static const char identifier[] = "DZFSV1  ";
static const char notice[] = "Copyright 2022David Asta      The MIT License (MIT)";

bool dzfs_is_superblock(const uint8_t sector[DZFS_SECTOR_SIZE])
{
    return memcmp(sector, signature, sizeof signature) == 0;
}

void dzfs_superblock_set_constants(uint8_t sector[DZFS_SECTOR_SIZE])
{
    memcpy(sector, signature, sizeof signature);
    memcpy(sector + AT_IDENTIFIER, identifier, sizeof identifier - 1);
    put16(sector + AT_SECTOR_SIZE, DZFS_SECTOR_SIZE);
    sector[AT_BLOCK_SECTORS] = BLOCK_SECTORS;
}

bool dzfs_superblock_has_constants(const uint8_t sector[DZFS_SECTOR_SIZE])
{
    return memcmp(sector + AT_IDENTIFIER, identifier, sizeof identifier - 1) == 0 &&
           get16(sector + AT_SECTOR_SIZE) == DZFS_SECTOR_SIZE &&
           sector[AT_BLOCK_SECTORS] == BLOCK_SECTORS;
}

void dzfs_superblock_set_label(uint8_t sector[DZFS_SECTOR_SIZE], const char *label)
{
    dzfs_name_pad(sector + AT_LABEL, DZFS_LABEL_MAX, label);
}

void dzfs_superblock_set_created(uint8_t sector[DZFS_SECTOR_SIZE], struct dzfs_time created)
{
    const unsigned pairs[CREATED_PAIRS] = {created.day,         created.month, created.year / 100U,
                                           created.year % 100U, created.hour,  created.minute,
                                           created.second};
    for (size_t i = 0; i < CREATED_PAIRS; i++) {
        sector[AT_CREATED + 2 * i] = (uint8_t)('0' + pairs[i] / 10);
        sector[AT_CREATED + 2 * i + 1] = (uint8_t)('0' + pairs[i] % 10);
    }
}

static struct dzfs_time get_created(const uint8_t *digits)
{
    uint8_t pairs[CREATED_PAIRS];
    for (size_t i = 0; i < CREATED_PAIRS; i++) {
        unsigned tens = digits[2 * i] - (unsigned)'0', units = digits[2 * i + 1] - (unsigned)'0';
        if (tens > 9 || units > 9)
            return (struct dzfs_time){0};
        pairs[i] = (uint8_t)(tens * 10 + units);
    }
    struct dzfs_time time = {
        (uint16_t)(pairs[2] * 100 + pairs[3]), pairs[1], pairs[0], pairs[4], pairs[5], pairs[6]};
    return dzfs_time_valid(time) ? time : (struct dzfs_time){0};
}

/* The guide's formula, with seconds for milliseconds as on the machine. */
static uint32_t serial_for(struct dzfs_time time)
{
    return (uint32_t)(time.day + time.second) << 24 | (uint32_t)(time.month + time.second) << 16 |
           (time.hour * 256U + time.minute + time.year);
}

void dzfs_superblock_make(uint8_t sector[DZFS_SECTOR_SIZE], const struct dzfs_format *format)
{
    memset(sector, 0, DZFS_SECTOR_SIZE);
    dzfs_superblock_set_constants(sector);
    dzfs_superblock_set_label(sector, format->label ? format->label : "");
    dzfs_superblock_set_created(sector, format->created);
    uint32_t serial = format->serial ? format->serial : serial_for(format->created);
    for (size_t i = 0; i < 4; i++)
        sector[AT_SERIAL + i] = (uint8_t)(serial >> (24 - 8 * i));
    sector[AT_MARK1] = format->partitions ? MARK1_CARD : 0;
    sector[AT_PARTITIONS] = (uint8_t)format->partitions;
    memcpy(sector + AT_NOTICE, notice, sizeof notice - 1);
}

void dzfs_superblock_describe(const uint8_t sector[DZFS_SECTOR_SIZE], struct dzfs_info *info)
{
    dzfs_label_to_text(sector + AT_LABEL, info->label);
    info->created = get_created(sector + AT_CREATED);
    info->serial = 0;
    for (size_t i = 0; i < 4; i++)
        info->serial = info->serial << 8 | sector[AT_SERIAL + i];
}

unsigned dzfs_superblock_partitions(const uint8_t sector[DZFS_SECTOR_SIZE])
{
    unsigned count = sector[AT_PARTITIONS];
    return count >= 1 && count <= DZFS_MAX_PARTITIONS ? count : 1;
}

bool dzfs_superblock_is_mark1(const uint8_t sector[DZFS_SECTOR_SIZE])
{
    return sector[AT_MARK1] == MARK1_CARD;
}
