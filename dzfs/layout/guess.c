#include "dzfs/layout/guess.h"

#include "dzfs/layout/bytes.h"
#include "dzfs/layout/text.h"

#include <strings.h>

#define OPCODE_JP 0xC3
#define HEADER_SIZE 5 /* jp ENTRY, then the load address */
#define NEARBY 64

static bool starts_with_jump(const uint8_t *bytes, size_t size)
{
    return size >= HEADER_SIZE && bytes[0] == OPCODE_JP;
}

/*
 * One file in 256 starts with a jp by chance, so the jump must land in the loaded program: just
 * after the header, or anywhere if the load address is a round one where the program fits.
 */
bool dzfs_program_header(const void *data, size_t size, uint16_t *address)
{
    const uint8_t *bytes = data;
    if (!starts_with_jump(bytes, size))
        return false;
    size_t entry = get16(bytes + 1), load = *address = get16(bytes + 3);
    bool usual = load >= DZFS_FREE_RAM && load % 16 == 0 && load + size <= 0x10000;
    return entry >= load + HEADER_SIZE && entry <= load + size && (usual || entry < load + NEARBY);
}

static uint8_t type_from_extension(const char *name)
{
    const char *dot = strrchr(name, '.');
    for (uint8_t type = DZFS_TYPE_BIN; dot && type <= DZFS_TYPE_SC3; type++)
        if (strcasecmp(dot + 1, dzfs_type_name(type)) == 0)
            return type;
    return DZFS_TYPE_USR;
}

void dzfs_assume_program(const void *data, size_t size, struct dzfs_meta *meta)
{
    const uint8_t *bytes = data;
    meta->type = DZFS_TYPE_EXE;
    meta->attributes = DZFS_ATTR_EXECUTABLE;
    if (starts_with_jump(bytes, size))
        meta->load = get16(bytes + 3);
}

void dzfs_guess_meta(const char *name, const void *data, size_t size, struct dzfs_meta *meta)
{
    *meta = (struct dzfs_meta){.type = type_from_extension(name), .load = DZFS_FREE_RAM};
    uint16_t load;
    if (dzfs_program_header(data, size, &load))
        dzfs_assume_program(data, size, meta);
}
