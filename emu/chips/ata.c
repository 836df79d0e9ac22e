#include "emu/chips/ata.h"

#include <errno.h>
#include <string.h>

enum {
    DATA,
    ERROR,
    COUNT,
    LBA_LOW,
    LBA_MIDDLE,
    LBA_HIGH,
    DEVICE,
    STATUS
};
enum {
    STATUS_ERROR = 0x01,
    STATUS_DATA_REQUEST = 0x08,
    STATUS_READY = 0x50
};
enum {
    ERROR_ABORTED = 0x04,
    ERROR_NO_SECTOR = 0x10
};
enum {
    DEVICE_SLAVE = 0x10,
    LBA_LIMIT = 0x0FFFFFFF
};
enum {
    READ = 0x20,
    WRITE = 0x30,
    IDENTIFY = 0xEC,
    SET_FEATURES = 0xEF
};

void ata_reset(struct ata *ata)
{
    /* What a device leaves after passing its self-test. */
    *ata = (struct ata){
        .registers = {[ERROR] = 1, [COUNT] = 1, [LBA_LOW] = 1, [STATUS] = STATUS_READY}};
}

static uint8_t selected_unit(const struct ata *ata)
{
    return DRIVE_FIRST_IMAGE + (ata->registers[DEVICE] & DEVICE_SLAVE ? 1 : 0);
}

static void finish(struct ata *ata, int error)
{
    ata->sectors_left = 0;
    ata->registers[STATUS] = STATUS_READY | (error ? STATUS_ERROR : 0);
    ata->registers[ERROR] = !error ? 0 : error == DZFS_E_PAST_END ? ERROR_NO_SECTOR : ERROR_ABORTED;
}

static void request_data(struct ata *ata)
{
    ata->position = 0;
    ata->registers[STATUS] = STATUS_READY | STATUS_DATA_REQUEST;
    ata->registers[ERROR] = 0;
}

/* The registers follow a transfer, so they end on its last sector, or on the one that failed. */
static void show_sector(struct ata *ata)
{
    uint8_t *registers = ata->registers;
    registers[LBA_LOW] = (uint8_t)ata->sector;
    registers[LBA_MIDDLE] = (uint8_t)(ata->sector >> 8);
    registers[LBA_HIGH] = (uint8_t)(ata->sector >> 16);
    registers[DEVICE] = (uint8_t)((registers[DEVICE] & 0xF0U) | (ata->sector >> 24 & 0x0F));
}

static void begin_sector(struct ata *ata, const struct drives *drives)
{
    show_sector(ata);
    bool writing = ata->transfer == ATA_WRITING;
    int error = writing ? 0 : drives_read(drives, ata->unit, ata->sector, ata->buffer);
    if (error)
        finish(ata, error);
    else
        request_data(ata);
}

static void after_byte(struct ata *ata, const struct drives *drives)
{
    if (++ata->position < DZFS_SECTOR_SIZE)
        return;
    bool writing = ata->transfer == ATA_WRITING;
    int error = writing ? drives_write(drives, ata->unit, ata->sector, ata->buffer) : 0;
    if (!error && ata->transfer != ATA_IDENTIFYING)
        ata->registers[COUNT] = (uint8_t)(ata->sectors_left - 1);
    ata->sector++;
    if (error || --ata->sectors_left == 0)
        finish(ata, error);
    else
        begin_sector(ata, drives);
}

static void put_word(struct ata *ata, size_t word, uint32_t value)
{
    ata->buffer[2 * word] = (uint8_t)value;
    ata->buffer[2 * word + 1] = (uint8_t)(value >> 8);
}

/* Text is padded with spaces, and each word holds its two characters high byte first. */
static void put_text(struct ata *ata, size_t first_word, size_t words, const char *text)
{
    for (size_t i = 0; i < 2 * words; i++)
        ata->buffer[2 * first_word + (i ^ 1)] = (uint8_t)(*text ? *text++ : ' ');
}

static void identify(struct ata *ata, const struct drives *drives)
{
    enum {
        HEADS = 16,
        TRACK_SECTORS = 63,
        MAX_CYLINDERS = 16383
    };
    uint32_t sectors = drives_device(drives, ata->unit)->sectors;
    sectors = sectors < LBA_LIMIT ? sectors : LBA_LIMIT;
    uint32_t cylinders = sectors / (HEADS * TRACK_SECTORS);
    memset(ata->buffer, 0, sizeof ata->buffer);
    put_word(ata, 0, 0x848A); /* CompactFlash */
    put_word(ata, 1, cylinders < MAX_CYLINDERS ? cylinders : MAX_CYLINDERS);
    put_word(ata, 3, HEADS);
    put_word(ata, 6, TRACK_SECTORS);
    put_word(ata, 7, sectors >> 16);
    put_word(ata, 8, sectors);
    put_text(ata, 10, 10, drives->units[ata->unit].name);
    put_text(ata, 23, 4, "1.0");
    put_text(ata, 27, 20, "dzfs image");
    put_word(ata, 49, 0x0200); /* LBA */
    put_word(ata, 60, sectors);
    put_word(ata, 61, sectors >> 16);
    ata->transfer = ATA_IDENTIFYING;
    ata->sectors_left = 1;
    request_data(ata);
}

static void run_command(struct ata *ata, const struct drives *drives, uint8_t command)
{
    const uint8_t *registers = ata->registers;
    ata->unit = selected_unit(ata);
    switch (command) {
    case READ:
    case READ + 1: /* the same, without retries */
    case WRITE:
    case WRITE + 1:
        ata->transfer = command >= WRITE ? ATA_WRITING : ATA_READING;
        ata->sector = (registers[DEVICE] & 0x0FU) << 24 | (uint32_t)registers[LBA_HIGH] << 16 |
                      (uint32_t)registers[LBA_MIDDLE] << 8 | registers[LBA_LOW];
        ata->sectors_left = registers[COUNT] ? registers[COUNT] : 256;
        begin_sector(ata, drives);
        break;
    case IDENTIFY:
        identify(ata, drives);
        drives_note(drives, "identify", ata->unit, 0);
        break;
    case SET_FEATURES:
        finish(ata, 0);
        drives_note(drives, "set features", ata->unit, 0);
        break;
    default:
        finish(ata, -ENOTSUP);
        drives_note(drives, "unknown command", ata->unit, -ENOTSUP);
    }
}

uint8_t ata_read(struct ata *ata, const struct drives *drives, unsigned address)
{
    address %= ATA_REGISTERS;
    if (address == STATUS && !drives_device(drives, selected_unit(ata)))
        return 0;
    if (address != DATA)
        return ata->registers[address];
    if (ata->sectors_left == 0 || ata->transfer == ATA_WRITING)
        return 0xFF;
    uint8_t byte = ata->buffer[ata->position];
    after_byte(ata, drives);
    return byte;
}

void ata_write(struct ata *ata, const struct drives *drives, unsigned address, uint8_t value)
{
    address %= ATA_REGISTERS;
    if (address == DATA && ata->sectors_left > 0 && ata->transfer == ATA_WRITING) {
        ata->buffer[ata->position] = value;
        after_byte(ata, drives);
    } else if (address == STATUS && drives_device(drives, selected_unit(ata))) {
        run_command(ata, drives, value);
    } else if (address >= COUNT && address <= DEVICE) {
        ata->registers[address] = value;
    }
}
