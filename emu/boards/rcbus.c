/* An RCBus Z80 system for RomWBW: 512 KiB each of ROM and RAM, an SIO/2, IDE and a DS1302. */
#include "emu/boards/boards.h"

#include "emu/boards/sio_wiring.h"
#include "emu/chips/ata.h"
#include "emu/chips/ds1302.h"

#include <string.h>

enum {
    CLOCK_HZ = 7372800,
    ROM_PAGES = 32,
    ALL_PAGES = 64,
    ROM_SIZE = ROM_PAGES * Z80_PAGE_SIZE
};

enum {
    PORTS_IDE = 0x10,   /* eight */
    PORTS_PAGES = 0x78, /* four */
    PORT_PAGING = 0x7C,
    PORTS_SIO = 0x80, /* four */
    PORT_RTC = 0xC0,
    OPEN_BUS = 0xFF
};

/* The latch that drives the clock's pins. Its data pin reads back in bit 0. */
enum {
    RTC_ENABLE = 0x10,
    RTC_LISTEN = 0x20,
    RTC_CLOCK = 0x40,
    RTC_DATA = 0x80
};

struct rcbus {
    struct sio_machine base;
    bool paging;
    uint8_t pages[Z80_PAGES];
    struct ata ata;
    struct ds1302 rtc;
    uint8_t memory[ALL_PAGES][Z80_PAGE_SIZE]; /* ROM, then RAM */
};

static struct rcbus *board_of(struct machine *machine)
{
    return (struct rcbus *)machine;
}

/* With paging off, every window shows the ROM's first page. */
static void map(struct machine *machine)
{
    struct rcbus *board = board_of(machine);

    for (unsigned window = 0; window < Z80_PAGES; window++) {
        unsigned page = board->paging ? board->pages[window] : 0;
        uint8_t *memory = board->memory[page];
        z80_map(&machine->cpu, window, memory, page < ROM_PAGES ? NULL : memory);
    }
}

/* Nothing is plugged into channel B. */
static void write_sio(struct rcbus *board, unsigned port, uint8_t value)
{
    /* RomWBW writes data as it looks for other kinds of UART, before it sets this one up. */
    if (!sio_port_is_data(port) || sio_can_send(&board->base.sio, sio_port_channel(port)))
        sio_wiring_out(&board->base, port, value);
}

static void write_rtc(struct rcbus *board, uint8_t latch)
{
    struct ds1302_pins pins = {
        .enable = latch & RTC_ENABLE,
        .clock = latch & RTC_CLOCK,
        .data = latch & (RTC_DATA | RTC_LISTEN), /* the pin floats high unless it is driven */
    };

    ds1302_drive(&board->rtc, pins, machine_now(&board->base.machine));
}

static uint8_t in(void *context, uint16_t address)
{
    struct rcbus *board = context;
    unsigned port = address & 0xFF;

    if (port - PORTS_SIO < 4)
        return sio_wiring_in(&board->base, port);
    if (port == PORT_RTC)
        return ds1302_output(&board->rtc) ? OPEN_BUS : OPEN_BUS - 1;
    if (port - PORTS_IDE >= ATA_REGISTERS)
        return OPEN_BUS;
    if (board->ata.sectors_left)
        machine_busy_until(&board->base.machine, board->base.machine.cpu.tstates);
    return ata_read(&board->ata, &board->base.machine.drives, port);
}

static void out(void *context, uint16_t address, uint8_t value)
{
    struct rcbus *board = context;
    unsigned port = address & 0xFF;

    if (port - PORTS_PAGES < Z80_PAGES) {
        board->pages[port - PORTS_PAGES] = value % ALL_PAGES;
        map(&board->base.machine);
    } else if (port == PORT_PAGING) {
        board->paging = value & 1;
        map(&board->base.machine);
    } else if (port - PORTS_SIO < 4) {
        write_sio(board, port, value);
    } else if (port - PORTS_IDE < ATA_REGISTERS) {
        ata_write(&board->ata, &board->base.machine.drives, port, value);
    } else if (port == PORT_RTC) {
        write_rtc(board, value);
    }
}

static void power_on(struct machine *machine, const uint8_t *rom, size_t size)
{
    struct rcbus *board = board_of(machine);

    memset(board->memory, 0xFF, ROM_SIZE);
    memcpy(board->memory, rom, size);
    ds1302_init(&board->rtc);
}

static void reset(struct machine *machine)
{
    struct rcbus *board = board_of(machine);

    board->paging = false;
    sio_reset(&board->base.sio);
    ata_reset(&board->ata);
    write_rtc(board, 0);
}

const struct board rcbus_board = {
    .name = "rcbus",
    .description = "RCBus Z80 with 512 KiB of ROM and RAM, for RomWBW",
    .rom_source = "RCZ80_std.rom in a release of github.com/wwarthen/RomWBW",
    .size = sizeof(struct rcbus),
    .rom_size = ROM_SIZE,
    .clock_hz = CLOCK_HZ,
    .max_images = 2,
    .key_port = PORTS_SIO,
    .power_on = power_on,
    .reset = reset,
    .map = map,
    .bus = {NULL, in, out, sio_wiring_acknowledge, sio_wiring_reti},
    .press = sio_wiring_press,
};
