#include "emu/chips/ata.h"
#include "tests/harness/unit.h"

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
    READY = 0x50,
    WANTS_DATA = 0x58,
    FAILED = 0x51,
    SECTORS = 70000
};

static struct ata ata;
static struct drives drives;

static void set_up(void)
{
    dzfs_device_abandon(drives.units[1].device);
    REQUIRE(dzfs_device_memory(SECTORS, &drives.units[1].device) == 0);
    ata_reset(&ata);
}

static uint8_t get(unsigned address)
{
    return ata_read(&ata, &drives, address);
}

static uint8_t command(uint8_t code, uint32_t sector, uint8_t count)
{
    const uint8_t registers[] = {
        0, 0, count, (uint8_t)sector, (uint8_t)(sector >> 8), (uint8_t)(sector >> 16), 0xE0, code};
    for (unsigned address = COUNT; address <= STATUS; address++)
        ata_write(&ata, &drives, address, registers[address]);
    return get(STATUS);
}

static void several_sectors_go_in_and_come_back(void)
{
    set_up();
    CU_ASSERT_EQUAL(command(0xEF, 0, 0), READY);
    CU_ASSERT_EQUAL(command(0x30, 66000, 2), WANTS_DATA);
    uint8_t stored[2 * DZFS_SECTOR_SIZE];
    for (size_t i = 0; i < sizeof stored; i++)
        ata_write(&ata, &drives, DATA, (uint8_t)(i / 5));
    CU_ASSERT(get(STATUS) == READY &&
              dzfs_device_read(drives.units[1].device, 66000, 2, stored) == 0);
    CU_ASSERT_EQUAL(command(0x20, 66000, 2), WANTS_DATA);
    for (size_t i = 0; i < sizeof stored; i++)
        CHECK(stored[i] == (uint8_t)(i / 5) && get(DATA) == stored[i], "byte %zu", i);
    CU_ASSERT_EQUAL(get(STATUS), READY);
}

static void the_end_of_the_image_is_an_error(void)
{
    set_up();
    CU_ASSERT(command(0x20, SECTORS, 1) == FAILED && get(ERROR) == 0x10);
    command(0x30, SECTORS - 1, 2);
    for (size_t i = 0; i < 3 * DZFS_SECTOR_SIZE; i++)
        ata_write(&ata, &drives, DATA, 0xEE);
    CU_ASSERT(get(STATUS) == FAILED && drives.units[1].device->sectors == SECTORS);
    CU_ASSERT(command(0x99, 0, 1) == FAILED && get(ERROR) == 0x04);
}

static void identify_gives_the_capacity(void)
{
    set_up();
    CU_ASSERT_EQUAL(command(0xEC, 0, 0), WANTS_DATA);
    uint8_t data[DZFS_SECTOR_SIZE];
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = get(DATA);
    CU_ASSERT(data[99] & 0x02 && memcmp(data + 120, "\x70\x11\x01\x00", 4) == 0);
    CU_ASSERT(memcmp(data + 54, "zdsf", 4) == 0 && get(STATUS) == READY);
}

static void an_absent_slave_does_not_answer(void)
{
    set_up();
    ata_write(&ata, &drives, DEVICE, 0xF0);
    ata_write(&ata, &drives, STATUS, 0xEC);
    CU_ASSERT(get(STATUS) == 0 && get(DATA) == 0xFF);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(several_sectors_go_in_and_come_back),
        UNIT_TEST(the_end_of_the_image_is_an_error),
        UNIT_TEST(identify_gives_the_capacity),
        UNIT_TEST(an_absent_slave_does_not_answer),
    };
    return unit_run(tests, COUNT_OF(tests));
}
