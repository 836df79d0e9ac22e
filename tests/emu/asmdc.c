/* The disk controller's protocol, byte by byte. */
#include "emu/chips/asmdc.h"
#include "tests/harness/unit.h"

#include <string.h>

enum {
    NOVEMBER_2023 = 1699557822 /* Thursday the 9th, 19:23:42 */,
    IMAGE_SECTORS = 4096
};

static struct asmdc asmdc;
static struct drives drives;
static uint8_t reply[ASMDC_REPLY_ROOM];

static void set_up(unsigned images, uint32_t floppy_sectors)
{
    for (unsigned unit = 0; unit < DRIVE_UNITS; unit++)
        dzfs_device_abandon(drives.units[unit].device);
    drives = (struct drives){0};
    asmdc = (struct asmdc){0};
    for (unsigned unit = 1; unit <= images; unit++) {
        REQUIRE(dzfs_device_memory(IMAGE_SECTORS, &drives.units[unit].device) == 0);
        memcpy(drives.units[unit].name, "main.img", sizeof "main.img");
    }
    if (floppy_sectors)
        REQUIRE(dzfs_device_memory(floppy_sectors, &drives.units[DRIVE_FLOPPY].device) == 0);
}

/* Returns the reply's length. */
static size_t send(const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        asmdc_receive(&asmdc, &drives, bytes[i], NOVEMBER_2023);
    size_t length = 0;
    for (int byte; (byte = asmdc_transmit(&asmdc)) >= 0;)
        reply[length++] = (uint8_t)byte;
    return length;
}

#define SEND(...) send((const uint8_t[]){__VA_ARGS__}, sizeof(const uint8_t[]){__VA_ARGS__})

static int ask(uint8_t command)
{
    return SEND(command) == 1 ? reply[0] : -1;
}

static size_t send_sector(uint8_t filler)
{
    uint8_t data[DZFS_SECTOR_SIZE];
    memset(data, filler, sizeof data);
    return send(data, sizeof data);
}

static bool is_filled(const uint8_t *data, uint8_t filler)
{
    return data[0] == filler && memcmp(data, data + 1, DZFS_SECTOR_SIZE - 1) == 0;
}

static bool sector_holds(unsigned unit, uint32_t sector, uint8_t filler)
{
    uint8_t data[DZFS_SECTOR_SIZE];
    return dzfs_device_read(drives.units[unit].device, sector, 1, data) == 0 &&
           is_filled(data, filler);
}

static void status_counts_the_images(void)
{
    set_up(0, 0);
    CU_ASSERT_EQUAL(ask(0xB0), 0x01);
    set_up(15, 0);
    CU_ASSERT_EQUAL(ask(0xB0), 0xF0);
    drives.image_missing = true;
    CU_ASSERT_EQUAL(ask(0xB0), 0xF2);
    CU_ASSERT(ask(0xB1) == 0 && ask(0xA1) == 0);
    CU_ASSERT(SEND(0xB6, 15) == 13 && memcmp(reply, "main.img    \2", 13) == 0);
    CU_ASSERT(SEND(0xB6, 16) == 13 && memcmp(reply, "            \0", 13) == 0);
}

static void each_unit_has_its_own_sectors(void)
{
    set_up(15, 0);
    for (uint8_t unit = 1; unit <= 15; unit++)
        CU_ASSERT(SEND(0xB3, unit, 0x34, 0x02) == 0 && send_sector(unit) == 0);
    for (uint8_t unit = 1; unit <= 15; unit++)
        CU_ASSERT(sector_holds(unit, 0x234, unit) && SEND(0xB2, unit, 0x34, 0x02) == 512 &&
                  is_filled(reply, unit));
}

static void sectors_that_the_firmware_misplaces_have_their_own_place(void)
{
    set_up(0, ASMDC_FLOPPY_HD_SECTORS);
    REQUIRE(dzfs_device_memory(65536, &drives.units[1].device) == 0);
    CU_ASSERT(SEND(0xB3, 1, 0x00, 0x80) == 0 && send_sector(1) == 0 && sector_holds(1, 32768, 1));
    CU_ASSERT(SEND(0xA3, 0, 1764 % 256, 1764 / 256) == 0 && send_sector(2) == 0);
    CU_ASSERT(sector_holds(DRIVE_FLOPPY, 1764, 2) && sector_holds(DRIVE_FLOPPY, 324, 0));
}

static void a_failed_transfer_shows_in_the_status_and_changes_nothing(void)
{
    static const uint8_t targets[][3] = {
        {1, 0x00, 0x10}, {1, 0xFF, 0xFF}, {0, 0, 0}, {2, 0, 0}, {200, 0, 0}};
    set_up(1, ASMDC_FLOPPY_HD_SECTORS);
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        SEND(0xB3, targets[i][0], targets[i][1], targets[i][2]);
        send_sector(0xEE);
        CU_ASSERT_EQUAL(ask(0xB0), 0x14);
        CU_ASSERT(SEND(0xB2, 1, 0xFF, 0x0F) == 512 && ask(0xB0) == 0x10);
        CU_ASSERT(SEND(0xB2, targets[i][0], targets[i][1], targets[i][2]) == 512 &&
                  ask(0xB0) == 0x14);
    }
    CU_ASSERT(drives.units[1].device->sectors == IMAGE_SECTORS && sector_holds(1, 0, 0) &&
              sector_holds(0, 0, 0));
}

static void a_closed_image_is_out_of_reach_until_it_is_opened(void)
{
    set_up(1, 0);
    SEND(0xB4, 1, 0xB3, 1, 0, 0);
    send_sector(0xEE);
    CU_ASSERT(sector_holds(1, 0, 0) && ask(0xB0) == 0x14);
    SEND(0xB5, 1, 0xB3, 1, 0, 0);
    send_sector(0xEE);
    CU_ASSERT(sector_holds(1, 0, 0xEE));
}

static void the_first_protocol_has_no_units(void)
{
    set_up(1, 0);
    asmdc.one_image = true;
    CU_ASSERT(ask(0xB0) == 0 && SEND(0xB6) == 0);
    SEND(0xB3, 7, 0);
    send_sector(0x77);
    CU_ASSERT(sector_holds(1, 7, 0x77) && SEND(0xB2, 7, 0) == 512 && is_filled(reply, 0x77));
}

static void an_empty_drive_repeats_its_error(void)
{
    set_up(1, 0);
    CU_ASSERT(ask(0xA4) == 0xFF && ask(0xA8) == 0xFF);
    CU_ASSERT(SEND(0xA2, 0, 0, 0) == 512 && is_filled(reply, 2) && ask(0xA0) == 0x24);
}

static void a_floppy_works_at_its_own_density(void)
{
    for (uint8_t high = 0; high < 2; high++) {
        uint32_t sectors = high ? ASMDC_FLOPPY_HD_SECTORS : ASMDC_FLOPPY_DD_SECTORS;
        set_up(0, sectors);
        CU_ASSERT(ask(0xA4) == 0 && ask(0xA5) == 0xFF && SEND(0xAA, 0xAB) == 0);
        CU_ASSERT(SEND(high ? 0xA6 : 0xA7, 0xA8) == 1 && reply[0] == 0xFF && sector_holds(0, 0, 0));
        CU_ASSERT(SEND(high ? 0xA7 : 0xA6, 0xA8) == 1 && reply[0] == 0);
        CU_ASSERT(sector_holds(0, 0, 0xF6) && sector_holds(0, sectors - 1, 0xF6));
        SEND(0xA3, 0, 5, 0);
        send_sector(0x55);
        CU_ASSERT(SEND(0xA2, 0, 5, 0) == 512 && is_filled(reply, 0x55) && ask(0xA0) == 0);
        CU_ASSERT(SEND(0xA2, 0, (uint8_t)sectors, (uint8_t)(sectors >> 8)) == 512 &&
                  ask(0xA0) == 0x44);
    }
}

static void a_protected_floppy_stays_as_it_is(void)
{
    set_up(0, ASMDC_FLOPPY_HD_SECTORS);
    drives.units[DRIVE_FLOPPY].device->read_only = true;
    SEND(0xA3, 0, 0, 0);
    send_sector(0xEE);
    CU_ASSERT(ask(0xA0) == 0xA4 && ask(0xA5) == 0 && ask(0xA8) == 0xFF && sector_holds(0, 0, 0));
}

static void the_clock_reads_and_sets(void)
{
    set_up(0, 0);
    CU_ASSERT(ask(0xC0) == 3 && ask(0xC1) == 0xA0 && ask(0xD0) == 56 && SEND(0xD1) == 0);
    CU_ASSERT(SEND(0xC2, 0xC3) == 8 &&
              memcmp(reply, (uint8_t[]){20, 23, 11, 9, 5, 19, 23, 42}, 8) == 0);
    SEND(0xC4, 24, 2, 29, 1, 0xC5, 1, 2, 3);
    asmdc_reset(&asmdc);
    CU_ASSERT(SEND(0xC2, 0xC3) == 8 &&
              memcmp(reply, (uint8_t[]){20, 24, 2, 29, 1, 1, 2, 3}, 8) == 0);
}

static void stray_and_half_sent_commands_do_no_harm(void)
{
    set_up(1, 0);
    CU_ASSERT(SEND(0x00, 0xFF, 0xB7, 0xA9) == 0 && ask(0xB0) == 0x10);
    SEND(0xB3, 1, 0, 0, 0xEE, 0xEE);
    asmdc_resynchronise(&asmdc);
    CU_ASSERT(ask(0xB0) == 0x10 && sector_holds(1, 0, 0));
    uint8_t reads[40] = {0};
    for (size_t i = 0; i < sizeof reads; i += 4)
        reads[i] = 0xB2;
    CU_ASSERT_EQUAL(send(reads, sizeof reads), ASMDC_REPLY_ROOM);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(status_counts_the_images),
        UNIT_TEST(each_unit_has_its_own_sectors),
        UNIT_TEST(sectors_that_the_firmware_misplaces_have_their_own_place),
        UNIT_TEST(a_failed_transfer_shows_in_the_status_and_changes_nothing),
        UNIT_TEST(a_closed_image_is_out_of_reach_until_it_is_opened),
        UNIT_TEST(the_first_protocol_has_no_units),
        UNIT_TEST(an_empty_drive_repeats_its_error),
        UNIT_TEST(a_floppy_works_at_its_own_density),
        UNIT_TEST(a_protected_floppy_stays_as_it_is),
        UNIT_TEST(the_clock_reads_and_sets),
        UNIT_TEST(stray_and_half_sent_commands_do_no_harm),
    };
    return unit_run(tests, COUNT_OF(tests));
}
