#include "emu/boards/rcbus.h"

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
    EVENT_LINK
};

enum {
    PORTS_IDE = 0x10,   /* eight */
    PORTS_PAGES = 0x78, /* four */
    PORT_PAGING = 0x7C,
    PORTS_SIO = 0x80, /* four */
    PORT_RTC = 0xC0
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

/* The serial lines, both of which obey RTS */

static bool holds_keys(const struct machine *machine)
{
    const struct sio *sio = &((const struct rcbus *)machine)->base.sio;

    return sio_asks_for_pause(sio, SIO_A) || sio->channels[SIO_A].received == SIO_FIFO_SIZE;
}

static void write_sio(struct rcbus *board, unsigned port, uint8_t value)
{
    const struct machine_host *host = &board->base.machine.host;

    if (sio_wiring_out(&board->base, port, value) && host->link_send)
        host->link_send(host->context, value);
}

static void receive_from_link(struct machine *machine, unsigned event, uint64_t due)
{
    struct sio_machine *base = &board_of(machine)->base;
    const struct machine_host *host = &machine->host;

    if (!host->link_receive)
        return;
    int byte = sio_asks_for_pause(&base->sio, SIO_B) ? -1 : host->link_receive(host->context);
    if (byte >= 0) {
        sio_wiring_receive(base, SIO_B, (uint8_t)byte);
        machine_busy_until(machine, due + SIO_BYTE_TSTATES);
    }
    machine_schedule(machine, event, due + SIO_BYTE_TSTATES);
}

/* The clock */

static void save_nvram(const struct machine *machine, uint8_t *bytes)
{
    memcpy(bytes, ((const struct rcbus *)machine)->rtc.ram, DS1302_RAM);
}

static void load_nvram(struct machine *machine, const uint8_t *bytes)
{
    memcpy(board_of(machine)->rtc.ram, bytes, DS1302_RAM);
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

/* The bus */

static uint8_t in(void *context, uint16_t address)
{
    struct rcbus *board = context;
    unsigned port = address & 0xFF;

    if (port - PORTS_SIO < 4)
        return sio_wiring_in(&board->base, port);
    if (port == PORT_RTC)
        return ds1302_output(&board->rtc) ? BOARD_OPEN_BUS : BOARD_OPEN_BUS - 1;
    if (port - PORTS_IDE >= ATA_REGISTERS)
        return board_undriven_port(&board->base.machine, address);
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
    if (machine->host.link_receive)
        machine_schedule(machine, EVENT_LINK, machine->cpu.tstates + SIO_BYTE_TSTATES);
}

const struct board rcbus_board = {
    .name = "rcbus",
    .description = "RCBus Z80 with 512 KiB of ROM and RAM, for RomWBW",
    .rom_source = "RCZ80_std.rom in a release of github.com/wwarthen/RomWBW",
    .size = sizeof(struct rcbus),
    .rom_size = ROM_SIZE,
    .clock_hz = CLOCK_HZ,
    .max_images = 2,
    .has_link = true,
    .backspace = 0x7F,
    .key_port = PORTS_SIO,
    .power_on = power_on,
    .reset = reset,
    .map = map,
    .bus = {NULL, in, out, sio_wiring_acknowledge, sio_wiring_reti},
    .event = receive_from_link,
    .press = sio_wiring_press,
    .holds_keys = holds_keys,
    .nvram_size = DS1302_RAM,
    .save_nvram = save_nvram,
    .load_nvram = load_nvram,
};
