#include "emu/guess.h"

#include "emu/boards/boards.h"

enum {
    TRIAL_SECONDS = 5
};

/* The ports that tell the models apart. */
enum {
    VDP_CONTROL = 0x11,
    ATA_STATUS = 0x17,
    RTC_FIRST = 0x50,
    RTC_LAST = 0x5F,
    CONSOLE_DATA = 0x81,
    LINK_DATA = 0x83
};

static void note_port(void *context, bool out, uint16_t port, uint8_t value)
{
    (void)out;
    (void)value;
    ((bool *)context)[port & 0xFF] = true;
}

static const struct board *judge(const bool *used)
{
    if (!used[CONSOLE_DATA])
        return NULL;
    if (used[ATA_STATUS])
        return &mark1_board;
    for (unsigned port = RTC_FIRST; port <= RTC_LAST; port++)
        if (used[port])
            return &mark3_board;
    if (used[LINK_DATA])
        return used[VDP_CONTROL] ? &mark2_board : &mark1_sd_board;
    return &mark3_board; /* a console is all that it asks for */
}

const struct board *guess_board(const uint8_t *rom, size_t size)
{
    if (size > mark3_board.rom_size) {
        const struct board *const *board = boards;
        while (*board && (*board)->rom_size != size)
            board++;
        return *board;
    }
    bool used[0x100] = {0};
    struct machine_host host = {.context = used, .trace_port = note_port};
    struct drives drives = {0};
    struct dzfs_device **disk = &drives.units[DRIVE_FIRST_IMAGE].device;
    struct machine *machine = NULL;
    if (dzfs_device_memory(1, disk) == 0 &&
        (machine = machine_create(&mark3_board, rom, size, &host, &drives)))
        machine_run(machine, (uint64_t)TRIAL_SECONDS * machine->clock_hz);
    machine_destroy(machine);
    dzfs_device_abandon(*disk);
    return judge(used);
}
