/*
 * Whole files. dzOS checks nothing and reports nothing, so these keep clear of the calls that it
 * gets wrong (docs/rom.md lists them), and look afterwards to see whether a change was made.
 */
#include "kernel.h"

#include <ctype.h>
#include <string.h>

enum {
    NAME_LIMIT = 14,
    WRITABLE_SLOTS = 16,
    STATUS_FAILED = 4
};

static enum dzos_error find(const char *name)
{
    size_t length = strlen(name);
    if (length == 0 || length > NAME_LIMIT || name[0] == '~')
        return DZOS_BAD_NAME;
    while (length--)
        if (!isgraph((uint8_t)name[length]) || strchr(",/", name[length]))
            return DZOS_BAD_NAME;
    dzos_cpu.hl = (uint16_t)(uintptr_t)name;
    kernel_call(F_KRN_DZFS_CHECK_FILE_EXISTS, 0);
    return dzos_cpu.flags & DZOS_ZERO ? DZOS_NOT_FOUND : DZOS_OK;
}

/* Reads the file last found, and copies it to `into`, or else compares it with `against`. */
static enum dzos_error read_found(uint8_t *into, const uint8_t *against)
{
    uint16_t sector = DISK_cur_file_1st_sector;
    uint16_t size = DISK_cur_file_size_bytes;
    for (uint16_t done = 0, part = 0; done < size; done += part) {
        part = size - done;
        if (part > sizeof DISK_buffer)
            part = sizeof DISK_buffer;
        DISK_status &= (uint8_t)~STATUS_FAILED;
        dzos_cpu.hl = sector++;
        kernel_call(F_KRN_DZFS_SEC_TO_BUFFER, 0);
        if (DISK_status & STATUS_FAILED)
            return DZOS_DISK_ERROR;
        if (into)
            memcpy(into + done, DISK_buffer, part);
        else if (against && memcmp(against + done, DISK_buffer, part) != 0)
            return DZOS_DISK_ERROR;
    }
    return DZOS_OK;
}

enum dzos_error dzos_load(const char *name, void *buffer, uint16_t room, uint16_t *size)
{
    enum dzos_error error = find(name);
    if (error)
        return error;
    *size = DISK_cur_file_size_bytes;
    return *size > room ? DZOS_BAD_SIZE : read_found(buffer, NULL);
}

enum dzos_error dzos_save(const char *name, const void *data, uint16_t size, enum dzos_type type)
{
    if (size == 0 || size > DZOS_SAVE_MAX)
        return DZOS_BAD_SIZE;
    enum dzos_error error = find(name);
    if (error != DZOS_NOT_FOUND)
        return error ? error : DZOS_EXISTS;
    kernel_call(F_KRN_DZFS_GET_BAT_FREE_ENTRY, 0);
    if (DISK_cur_file_entry_number >= WRITABLE_SLOTS)
        return DZOS_NO_SLOT;

    kernel_call(F_KRN_DZFS_SET_FILE_DEFAULTS, 0);
    DISK_file_type = (uint8_t)type;
    dzos_cpu.hl = (uint16_t)(uintptr_t)data;
    dzos_cpu.bc = size;
    dzos_cpu.ix = (uint16_t)(uintptr_t)name;
    kernel_call(F_KRN_DZFS_CREATE_NEW_FILE, 0);
    if (find(name) != DZOS_OK || DISK_cur_file_size_bytes != size)
        return DZOS_DISK_ERROR;
    return read_found(NULL, data);
}

enum dzos_error dzos_delete(const char *name)
{
    enum dzos_error error = find(name);
    if (error)
        return error;
    if (DISK_cur_file_entry_number >= WRITABLE_SLOTS)
        return DZOS_NO_SLOT;
    dzos_cpu.de = DISK_cur_file_entry_number;
    kernel_call(F_KRN_DZFS_DELETE_FILE, 0);
    return find(name) == DZOS_NOT_FOUND ? DZOS_OK : DZOS_DISK_ERROR;
}
