#include "emu/chips/supervisor.h"

#include <errno.h>
#include <string.h>

enum {
    READ_SETTING = 0x0A,
    WRITE_SETTING = 0x0B,
    CARD_ID = 0x20,
    CARD_DATA = 0x21,
    READ_BLOCK = 0x22,
    RESET = 0x3F,
    COMMAND_BITS = 0x3F,
};

enum {
    SETTING_BOOT_ORDER,
    SETTING_CLOCK
};
enum {
    BOOT_FROM_CARD = 0,
    CLOCK_5_MHZ = 3
};

/* The SD card's own command numbers and responses, which the PIC quotes when one fails. */
enum {
    SD_SEND_CSD = 9,
    SD_SEND_CID = 10,
    SD_READ_BLOCK = 17
};
enum {
    SD_PARAMETER_ERROR = 0x40,
    SD_NO_RESPONSE = 0xFF
};
enum {
    SD_REGISTER_BYTES = 16,
    SD_SIZE_UNIT = 1024 /* sectors */
};

void supervisor_init(struct supervisor *pic)
{
    memset(pic->settings, 0xFF, sizeof pic->settings);
    pic->settings[SETTING_BOOT_ORDER] = BOOT_FROM_CARD;
    pic->settings[SETTING_CLOCK] = CLOCK_5_MHZ;
    supervisor_reset(pic);
}

void supervisor_reset(struct supervisor *pic)
{
    pic->request_length = 0;
    pic->reply_length = pic->reply_position = 0;
}

uint32_t supervisor_clock_rate(const struct supervisor *pic)
{
    static const uint32_t rates[4] = {250000, 2500000, 3333333, 5000000};

    return rates[pic->settings[SETTING_CLOCK] % 4];
}

/* The card's checksums. A shorter polynomial is given in the top bits, and so is its result. */
static uint16_t crc(const uint8_t *bytes, size_t count, uint16_t polynomial)
{
    uint16_t sum = 0;

    for (size_t i = 0; i < count; i++) {
        sum ^= (uint16_t)(bytes[i] << 8);
        for (int bit = 0; bit < 8; bit++)
            sum = (uint16_t)(sum << 1 ^ (sum & 0x8000 ? polynomial : 0));
    }
    return sum;
}

/* Returns where the data goes, after the status letter. */
static uint8_t *start_reply(struct supervisor *pic, uint16_t data_length)
{
    memset(pic->reply, 0, sizeof pic->reply);
    pic->reply[0] = 'O';
    pic->reply_length = (uint16_t)(1 + data_length);
    return &pic->reply[1];
}

/* A failed reply keeps its full length. */
static void fail_reply(struct supervisor *pic, uint8_t sd_command, uint8_t response)
{
    pic->reply[0] = response == SD_NO_RESPONSE ? 'T' : 'E';
    pic->reply[1] = sd_command;
    pic->reply[2] = response;
}

/* Version 2 of the register: a high-capacity card, which is addressed in blocks. */
static void describe_card(uint8_t *csd, uint32_t sectors)
{
    static const uint8_t fixed[] = {0x40, 0x0E, 0, 0x32, 0x5B, 0x59, 0,
                                    0,    0,    0, 0x7F, 0x80, 0x0A, 0x40};
    uint32_t size = sectors ? (sectors - 1) / SD_SIZE_UNIT : 0;

    memcpy(csd, fixed, sizeof fixed);
    csd[7] = (uint8_t)(size >> 16);
    csd[8] = (uint8_t)(size >> 8);
    csd[9] = (uint8_t)size;
}

static void read_register(struct supervisor *pic, const struct drives *drives, uint8_t which)
{
    static const uint8_t identity[] = {0, 'D', 'Z', 'I', 'M', 'A', 'G', 'E', 0x10, 0, 0, 0, 1};
    uint8_t *data = start_reply(pic, SD_REGISTER_BYTES);
    const struct dzfs_device *card = drives_device(drives, DRIVE_FIRST_IMAGE);

    drives_note(drives, which == SD_SEND_CSD ? "card data" : "card id", DRIVE_FIRST_IMAGE,
                card ? 0 : -ENOMEDIUM);
    if (!card) {
        fail_reply(pic, which, SD_NO_RESPONSE);
        return;
    }
    if (which == SD_SEND_CSD)
        describe_card(data, card->sectors);
    else
        memcpy(data, identity, sizeof identity);
    data[SD_REGISTER_BYTES - 1] = (uint8_t)(crc(data, SD_REGISTER_BYTES - 1, 0x1200) >> 8 | 1);
}

static void read_block(struct supervisor *pic, const struct drives *drives)
{
    uint8_t *data = start_reply(pic, DZFS_SECTOR_SIZE + 2);
    uint32_t sector = 0;

    for (int i = 4; i > 0; i--)
        sector = sector << 8 | pic->request[i];
    int error = drives_read(drives, DRIVE_FIRST_IMAGE, sector, data);
    if (error) {
        fail_reply(pic, SD_READ_BLOCK, error == -ENOMEDIUM ? SD_NO_RESPONSE : SD_PARAMETER_ERROR);
        return;
    }
    uint16_t sum = crc(data, DZFS_SECTOR_SIZE, 0x1021);
    data[DZFS_SECTOR_SIZE] = (uint8_t)(sum >> 8);
    data[DZFS_SECTOR_SIZE + 1] = (uint8_t)sum;
}

static int argument_count(uint8_t command)
{
    switch (command) {
    case READ_SETTING:
        return 1;
    case WRITE_SETTING:
        return 2;
    case READ_BLOCK:
        return 4;
    default:
        return 0;
    }
}

bool supervisor_write(struct supervisor *pic, const struct drives *drives, uint8_t value)
{
    if (supervisor_has_reply(pic))
        return false;
    pic->request[pic->request_length++] = value;
    uint8_t command = pic->request[0] & COMMAND_BITS;
    if (pic->request_length <= argument_count(command))
        return false;

    supervisor_reset(pic);
    if (command == READ_SETTING)
        pic->reply[pic->reply_length++] = pic->settings[pic->request[1]];
    else if (command == WRITE_SETTING)
        pic->settings[pic->request[1]] = pic->request[2];
    else if (command == CARD_ID || command == CARD_DATA)
        read_register(pic, drives, command == CARD_ID ? SD_SEND_CID : SD_SEND_CSD);
    else if (command == READ_BLOCK)
        read_block(pic, drives);
    return command == RESET;
}

bool supervisor_has_reply(const struct supervisor *pic)
{
    return pic->reply_position < pic->reply_length;
}

uint8_t supervisor_read(struct supervisor *pic)
{
    return supervisor_has_reply(pic) ? pic->reply[pic->reply_position++] : 0xFF;
}
