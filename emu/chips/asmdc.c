#include "emu/chips/asmdc.h"

#include <errno.h>
#include <string.h>

enum {
    STATUS_NO_CARD = 0x01,
    STATUS_IMAGE_MISSING = 0x02,
    STATUS_FAILED = 0x04
};
enum {
    YES = 0x00,
    NO = 0xFF
};
enum {
    CLOCK_RUNNING = 0x01,
    CLOCK_24_HOUR = 0x02,
    BATTERY_HEALTHY = 0xA0,
    NVRAM_SIZE = 56
};
enum {
    FORMAT_FILLER = 0xF6,
    CENTURY = 20,
    SECTORS_PER_MIB = 2048
};

/* The error codes of the firmware's floppy library. */
enum {
    FLOPPY_NOT_READY = 2,
    FLOPPY_NO_SYNC = 3,
    FLOPPY_NO_SECTOR = 4,
    FLOPPY_CRC = 6,
    FLOPPY_PROTECTED = 10
};

/* A complete command, taken apart. */
struct request {
    struct asmdc *asmdc;
    const struct drives *drives;
    unsigned unit;
    const uint8_t *values; /* what follows the code and the unit */
    int64_t now;
};

static void reply(const struct request *request, unsigned byte)
{
    struct asmdc *asmdc = request->asmdc;
    if (asmdc->reply_length < ASMDC_REPLY_ROOM)
        asmdc->reply[(asmdc->reply_head + asmdc->reply_length++) % ASMDC_REPLY_ROOM] =
            (uint8_t)byte;
}

static uint32_t sector_number(const struct request *request)
{
    return request->values[0] | (uint32_t)request->values[1] << 8;
}

static void reply_not_busy(const struct request *request)
{
    reply(request, 0);
}

/* The SD card */

static bool is_image(unsigned unit)
{
    return unit >= DRIVE_FIRST_IMAGE && unit < DRIVE_UNITS;
}

static void card_status(const struct request *request)
{
    const struct drives *drives = request->drives;
    unsigned images = drives_image_count(drives);
    reply(request, (request->asmdc->one_image ? 0 : images << 4) |
                       (images == 0 && !drives->image_missing ? STATUS_NO_CARD : 0) |
                       (drives->image_missing ? STATUS_IMAGE_MISSING : 0) |
                       (request->asmdc->card_failed ? STATUS_FAILED : 0));
}

/* Returns false, having reported it, if the request's image is not open. */
static bool card_is_open(const struct request *request, enum drive_action action)
{
    if (is_image(request->unit) && !(request->asmdc->closed >> request->unit & 1))
        return true;
    drives_refuse(request->drives, action, request->unit, -EBADF);
    return false;
}

static void card_read(const struct request *request)
{
    struct asmdc *asmdc = request->asmdc;
    asmdc->card_failed =
        !card_is_open(request, DRIVE_READ) ||
        drives_read(request->drives, request->unit, sector_number(request), asmdc->sector) != 0;
    for (size_t i = 0; i < DZFS_SECTOR_SIZE; i++)
        reply(request, asmdc->sector[i]);
}

static void card_write(const struct request *request)
{
    request->asmdc->card_failed = !card_is_open(request, DRIVE_WRITE) ||
                                  drives_write(request->drives, request->unit,
                                               sector_number(request), request->values + 2) != 0;
}

static void card_close(const struct request *request)
{
    if (is_image(request->unit))
        request->asmdc->closed |= (uint16_t)(1U << request->unit);
}

static void card_open(const struct request *request)
{
    if (is_image(request->unit))
        request->asmdc->closed &= (uint16_t) ~(1U << request->unit);
}

static void card_image_info(const struct request *request)
{
    const struct dzfs_device *device =
        is_image(request->unit) ? drives_device(request->drives, request->unit) : NULL;
    const char *name = device ? request->drives->units[request->unit].name : "";
    for (size_t i = 0; i < DRIVE_NAME_MAX; i++)
        reply(request, (uint8_t)(*name ? *name++ : ' '));
    reply(request, device ? device->sectors / SECTORS_PER_MIB : 0);
}

/* The floppy drive */

static const struct dzfs_device *floppy(const struct request *request)
{
    return drives_device(request->drives, DRIVE_FLOPPY);
}

static uint8_t floppy_error_code(int error)
{
    switch (error) {
    case 0:
        return 0;
    case -ENOMEDIUM:
        return FLOPPY_NOT_READY;
    case -EMEDIUMTYPE:
        return FLOPPY_NO_SYNC;
    case DZFS_E_PAST_END:
        return FLOPPY_NO_SECTOR;
    case DZFS_E_READ_ONLY:
        return FLOPPY_PROTECTED;
    default:
        return FLOPPY_CRC;
    }
}

/* An image cannot change its size, so not even a format changes a disk's density. */
static int check_density(const struct request *request, enum drive_action action)
{
    uint16_t wanted = request->asmdc->floppy_sectors;
    if (!floppy(request) || wanted == 0 || wanted == floppy(request)->sectors)
        return 0;
    drives_refuse(request->drives, action, DRIVE_FLOPPY, -EMEDIUMTYPE);
    return -EMEDIUMTYPE;
}

static void floppy_status(const struct request *request)
{
    unsigned error = request->asmdc->floppy_error;
    reply(request, error << 4 | (error ? STATUS_FAILED : 0));
}

static void floppy_read(const struct request *request)
{
    uint8_t data[DZFS_SECTOR_SIZE] = {0};
    int error = check_density(request, DRIVE_READ);
    if (!error)
        error = drives_read(request->drives, DRIVE_FLOPPY, sector_number(request), data);
    request->asmdc->floppy_error = floppy_error_code(error);
    for (size_t i = 0; i < DZFS_SECTOR_SIZE; i++)
        reply(request, error ? request->asmdc->floppy_error : data[i]);
}

static void floppy_write(const struct request *request)
{
    int error = check_density(request, DRIVE_WRITE);
    if (!error)
        error = drives_write(request->drives, DRIVE_FLOPPY, sector_number(request),
                             request->values + 2);
    request->asmdc->floppy_error = floppy_error_code(error);
}

static void floppy_format(const struct request *request)
{
    int error = check_density(request, DRIVE_FORMAT);
    if (!error)
        error = drives_fill(request->drives, DRIVE_FLOPPY, FORMAT_FILLER);
    request->asmdc->floppy_error = floppy_error_code(error);
    reply(request, error ? NO : YES);
}

static void floppy_is_in(const struct request *request)
{
    reply(request, floppy(request) ? YES : NO);
}

static void floppy_is_protected(const struct request *request)
{
    reply(request, floppy(request) && floppy(request)->read_only ? YES : NO);
}

static void floppy_use_dd(const struct request *request)
{
    request->asmdc->floppy_sectors = ASMDC_FLOPPY_DD_SECTORS;
}

static void floppy_use_hd(const struct request *request)
{
    request->asmdc->floppy_sectors = ASMDC_FLOPPY_HD_SECTORS;
}

/* The clock and its NVRAM */

static struct date current_date(const struct request *request)
{
    return calendar_get(&request->asmdc->calendar, request->now);
}

static void clock_info(const struct request *request)
{
    reply(request, CLOCK_RUNNING | CLOCK_24_HOUR);
}

static void clock_battery(const struct request *request)
{
    reply(request, BATTERY_HEALTHY);
}

static void clock_date(const struct request *request)
{
    struct date date = current_date(request);
    reply(request, CENTURY);
    reply(request, date.year);
    reply(request, date.month);
    reply(request, date.day);
    reply(request, date.weekday);
}

static void clock_time(const struct request *request)
{
    struct date date = current_date(request);
    reply(request, date.hour);
    reply(request, date.minute);
    reply(request, date.second);
}

static void clock_set_date(const struct request *request)
{
    struct date date = current_date(request);
    date.year = request->values[0];
    date.month = request->values[1];
    date.day = request->values[2];
    date.weekday = request->values[3];
    calendar_set(&request->asmdc->calendar, request->now, date);
}

static void clock_set_time(const struct request *request)
{
    struct date date = current_date(request);
    date.hour = request->values[0];
    date.minute = request->values[1];
    date.second = request->values[2];
    calendar_set(&request->asmdc->calendar, request->now, date);
}

static void nvram_test(const struct request *request)
{
    reply(request, NVRAM_SIZE);
}

/* The protocol */

enum {
    IMAGE_INFO = 0xB6,
    SECTOR_VALUES = 2,
    WRITE_VALUES = SECTOR_VALUES + DZFS_SECTOR_SIZE
};

enum {
    UNIT = 1, /* a unit follows the code */
    REPLIES = 2,
    HARMFUL = 4
};

static const struct command {
    uint8_t code;
    uint8_t traits;
    uint16_t values;
    void (*run)(const struct request *request); /* NULL if it has no effect here */
    const char *name;                           /* NULL if it reports itself */
} commands[] = {
    {0xB0, REPLIES, 0, card_status, "status"},
    {0xB1, REPLIES, 0, reply_not_busy, "busy?"},
    {0xB2, UNIT | REPLIES, SECTOR_VALUES, card_read, NULL},
    {0xB3, UNIT | HARMFUL, WRITE_VALUES, card_write, NULL},
    {0xB4, UNIT | HARMFUL, 0, card_close, "close"},
    {0xB5, UNIT, 0, card_open, "open"},
    {IMAGE_INFO, UNIT | REPLIES, 0, card_image_info, "image info"},
    {0xA0, REPLIES, 0, floppy_status, "floppy status"},
    {0xA1, REPLIES, 0, reply_not_busy, "floppy busy?"},
    {0xA2, UNIT | REPLIES, SECTOR_VALUES, floppy_read, NULL},
    {0xA3, UNIT | HARMFUL, WRITE_VALUES, floppy_write, NULL},
    {0xA4, REPLIES, 0, floppy_is_in, "floppy in?"},
    {0xA5, REPLIES, 0, floppy_is_protected, "floppy protected?"},
    {0xA6, HARMFUL, 0, floppy_use_dd, "double density"},
    {0xA7, HARMFUL, 0, floppy_use_hd, "high density"},
    {0xA8, REPLIES | HARMFUL, 0, floppy_format, NULL},
    {0xAA, 0, 0, NULL, "motor on"},
    {0xAB, 0, 0, NULL, "motor off"},
    {0xC0, REPLIES, 0, clock_info, "clock info"},
    {0xC1, REPLIES, 0, clock_battery, "battery"},
    {0xC2, REPLIES, 0, clock_date, "date"},
    {0xC3, REPLIES, 0, clock_time, "time"},
    {0xC4, HARMFUL, 4, clock_set_date, "set date"},
    {0xC5, HARMFUL, 3, clock_set_time, "set time"},
    {0xD0, REPLIES, 0, nvram_test, "test NVRAM"},
    {0xD1, 0, 0, NULL, "clear NVRAM"},
};

static const struct command *find_command(const struct asmdc *asmdc, uint8_t code)
{
    if (code == IMAGE_INFO && asmdc->one_image)
        return NULL;
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        if (commands[i].code == code)
            return &commands[i];
    return NULL;
}

static bool takes_unit(const struct asmdc *asmdc, const struct command *command)
{
    return command->traits & UNIT && !asmdc->one_image;
}

static uint16_t length_of(const struct asmdc *asmdc, const struct command *command)
{
    return (uint16_t)(1 + takes_unit(asmdc, command) + command->values);
}

struct asmdc_command asmdc_describe(const struct asmdc *asmdc, uint8_t code)
{
    const struct command *command = find_command(asmdc, code);
    if (!command)
        return (struct asmdc_command){0};
    return (struct asmdc_command){length_of(asmdc, command), command->traits & REPLIES,
                                  command->traits & HARMFUL};
}

void asmdc_fail(struct asmdc *asmdc, uint8_t code)
{
    const struct command *command = find_command(asmdc, code);
    if (command && command->run == card_write)
        asmdc->card_failed = true;
    else if (command && command->run == floppy_write)
        asmdc->floppy_error = FLOPPY_CRC;
}

void asmdc_receive(struct asmdc *asmdc, const struct drives *drives, uint8_t byte, int64_t now)
{
    asmdc->request[asmdc->request_length] = byte;
    const struct command *command = find_command(asmdc, asmdc->request[0]);
    if (!command)
        return;
    bool has_unit = takes_unit(asmdc, command);
    if (++asmdc->request_length < length_of(asmdc, command))
        return;
    asmdc->request_length = 0;

    struct request request = {
        .asmdc = asmdc,
        .drives = drives,
        .unit = has_unit ? asmdc->request[1] : DRIVE_FIRST_IMAGE,
        .values = asmdc->request + 1 + has_unit,
        .now = now,
    };
    if (command->run)
        command->run(&request);
    if (command->name)
        drives_note(drives, command->name, command->traits & UNIT ? (int)request.unit : -1, 0);
}

int asmdc_transmit(struct asmdc *asmdc)
{
    if (asmdc->reply_length == 0)
        return -1;
    uint8_t byte = asmdc->reply[asmdc->reply_head];
    asmdc->reply_head = (uint16_t)((asmdc->reply_head + 1) % ASMDC_REPLY_ROOM);
    asmdc->reply_length--;
    return byte;
}

void asmdc_reset(struct asmdc *asmdc)
{
    *asmdc = (struct asmdc){.one_image = asmdc->one_image, .calendar = asmdc->calendar};
}

void asmdc_resynchronise(struct asmdc *asmdc)
{
    asmdc->request_length = 0;
    asmdc->closed = 0;
}
