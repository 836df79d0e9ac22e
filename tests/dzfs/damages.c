#include "tests/dzfs/damages.h"

#include <string.h>

#define FILES DAMAGE_FILES
#define SIZE DAMAGE_SIZE

static void copy_sector(struct dzfs_device *device, uint32_t from, uint32_t to)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    REQUIRE(!dzfs_device_read(device, from, 1, sector) &&
            !dzfs_device_write(device, to, 1, sector));
}

static void hole(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, "", 1);
    poke_entry(device, 15, AT_NAME, "", 1);
}

static void nul_padding(struct dzfs_device *device)
{
    poke_entry(device, 3, 2, (uint8_t[12]){0}, 12);
}

static void comma(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, "a,b\033c", 5);
}

static void space(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, "game         X", 14);
}

static void leading_space(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, " x", 2);
}

static void space_hides_a_file(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, "f4 x", 4);
}

static void space_is_hidden(struct dzfs_device *device)
{
    poke_entry(device, 5, AT_NAME, "f4 x", 4);
}

static void nul_padding_before_namesake(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, (char[14]){"f17"}, 14);
}

static void lost_namesake(struct dzfs_device *device)
{
    nul_padding_before_namesake(device);
    poke_word(device, 3, AT_FIRST, 60000);
}

static void duplicate(struct dzfs_device *device)
{
    poke_entry(device, 17, AT_NAME, "f3 ", 3);
}

static void zero_count(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_COUNT, "", 1);
}

static void short_count(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_COUNT, "\1", 1);
}

static void long_count(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_COUNT, "\3", 1);
}

static void wrapping_count(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_COUNT, "\x70", 1);
}

static void wrong_number(struct dzfs_device *device)
{
    poke_word(device, 3, AT_NUMBER, 4);
}

static void past_the_end(struct dzfs_device *device)
{
    poke_word(device, 3, AT_FIRST, 60000);
}

static void in_the_table(struct dzfs_device *device)
{
    poke_word(device, 3, AT_FIRST, 1);
}

static void overlap(struct dzfs_device *device)
{
    poke_word(device, 3, AT_FIRST, home_of(4));
}

static void swapped_blocks(struct dzfs_device *device)
{
    poke_word(device, 3, AT_FIRST, home_of(17));
    poke_word(device, 17, AT_FIRST, home_of(3));
}

static void in_the_next_free_block(struct dzfs_device *device)
{
    copy_sector(device, home_of(3), home_of(FILES));
    copy_sector(device, home_of(3) + 1, home_of(FILES) + 1);
    poke_word(device, 3, AT_FIRST, home_of(FILES));
}

static void too_large(struct dzfs_device *device)
{
    uint8_t tail[SIZE];
    make_data(tail, SIZE, 50);
    poke(device, (uint64_t)home_of(FILES) * DZFS_SECTOR_SIZE, tail, SIZE);
    poke_word(device, FILES - 1, AT_SIZE, DZFS_FILE_MAX + SIZE);
    poke_entry(device, FILES - 1, AT_COUNT, "\x40", 1);
}

static void february_30(struct dzfs_device *device)
{
    poke_word(device, 3, AT_MODIFIED + 2, 23 << 9 | 2 << 5 | 30);
}

static void load_zero(struct dzfs_device *device)
{
    poke_word(device, 3, AT_LOAD, 0);
}

static void rename_overrun(struct dzfs_device *device)
{
    uint8_t spaces[256];
    memset(spaces, ' ', sizeof spaces);
    poke_entry(device, 1, AT_NAME, "abcdefghijklmn", 14);
    poke_entry(device, 1, 14, spaces, sizeof spaces);
}

static void stale_table(struct dzfs_device *device)
{
    fill_sector(device, 3, 0xE5);
}

static void hole_before_junk(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, "", 1);
    poke_entry(device, FILES, AT_NAME, "\xE5\xE5\xE5", 3);
}

/* The image ends 88 bytes into f17's second sector. */
static void ends_in_mid_sector(struct dzfs_device *device)
{
    poke(device, (uint64_t)home_of(17) * DZFS_SECTOR_SIZE + 600, (uint8_t[100]){0}, 100);
    device->sectors = home_of(17) + 1;
    device->odd_bytes = 88;
}

static void stray_on_superblock(struct dzfs_device *device)
{
    save_big(device, 2);
}

static void stray_on_block(struct dzfs_device *device)
{
    save_big(device, 10);
}

static void chain_on_block(struct dzfs_device *device)
{
    save_big(device, 6);
    save_big(device, 10);
}

static void chain_of_strays(struct dzfs_device *device)
{
    save_big(device, 2);
    save_big(device, 6);
    save_big(device, 10);
}

static void superblock_of_junk(struct dzfs_device *device)
{
    copy_sector(device, home_of(5), 0);
}

static void wrong_geometry(struct dzfs_device *device)
{
    poke(device, 0x30, "\x20", 1);
}

const struct damage damages[] = {
    {hole, "behind-hole", 17, true, "f17", SIZE, 17},
    {nul_padding, "nul-padded", 3, true, "f3", SIZE, 3},
    {comma, "bad-name", 3, true, "a_b_c", SIZE, 3},
    {space, "bad-name", 3, false, "game", SIZE, 3},
    {leading_space, "bad-name", 3, true, "_x", SIZE, 3},
    {space_hides_a_file, "duplicate-name", 4, true, "f4", SIZE, 3},
    {space_is_hidden, "duplicate-name", 5, true, "f4_x", SIZE, 5},
    {nul_padding_before_namesake, "nul-padded", 3, true, "f17", SIZE, 17},
    {lost_namesake, "out-of-range", 3, true, "f17", SIZE, 17},
    {duplicate, "duplicate-name", 17, true, "f3_2", SIZE, 17},
    {zero_count, "zero-sectors", 3, true, "f3", SIZE, 3},
    {short_count, "short-count", 3, true, "f3", SIZE, 3},
    {long_count, "long-count", 3, false, "f3", SIZE, 3},
    {wrapping_count, "long-count", 3, true, "f3", SIZE, 3},
    {wrong_number, "entry-number", 3, false, "f3", SIZE, 3},
    {past_the_end, "out-of-range", 3, true, "f3", SIZE, 3},
    {in_the_table, "out-of-range", 3, true, "f3", SIZE, 3},
    {overlap, "overlap", 3, true, "rescued0003", SIZE, 3},
    {swapped_blocks, "misplaced", 3, false, "f3", SIZE, 17},
    {in_the_next_free_block, "misplaced", 3, false, "f3", SIZE, 3},
    {too_large, "too-large", 17, true, "rescued0017", SIZE, 50},
    {february_30, "bad-date", 3, false, "f3", SIZE, 3},
    {load_zero, "load-zero", 3, false, "f3", SIZE, 3},
    {rename_overrun, "overwritten-entry", 5, true, "f10", SIZE, 10},
    {rename_overrun, "blank-name", 9, true, "rescued0009", SIZE, 9},
    {stale_table, "stale-table", DZFS_NO_SLOT, false, "f3", SIZE, 3},
    {hole_before_junk, "behind-hole", 17, true, "f17", SIZE, 17},
    {ends_in_mid_sector, "out-of-range", 17, true, "f17", 600, 17},
    {stray_on_superblock, "no-superblock", DZFS_NO_SLOT, true, "f2", BIG, 102},
    {stray_on_block, "stray-sector", 10, false, "rescued0010", BIG, 110},
    {chain_on_block, "stray-sector", 6, false, "rescued0006", BIG, 106},
    {chain_on_block, "stray-sector", 10, false, "rescued0010", BIG, 110},
    {chain_of_strays, "stray-sector", 2, true, "f2", BIG, 102},
    {chain_of_strays, "stray-sector", 6, true, "f6", BIG, 106},
    {superblock_of_junk, "no-superblock", DZFS_NO_SLOT, true, "rescued0000", 512, 5},
    {wrong_geometry, "superblock-fields", DZFS_NO_SLOT, false, "f3", SIZE, 3},
};

const size_t damage_count = COUNT_OF(damages);
