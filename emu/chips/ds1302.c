#include "emu/chips/ds1302.h"

#include <string.h>

enum {
    SECONDS,
    MINUTES,
    HOURS,
    DAY,
    MONTH,
    WEEKDAY,
    YEAR,
    CONTROL,
    CHARGER
};
enum {
    COMMAND_VALID = 0x80,
    COMMAND_RAM = 0x40,
    COMMAND_READ = 0x01,
    BURST = 31
};
enum {
    HALTED = 0x80,
    TWELVE_HOUR = 0x80,
    PM = 0x20,
    PROTECTED = 0x80,
    CHARGER_OFF = 0x5C
};

/* A clock burst covers the time and the control register. */
enum {
    CLOCK_BURST_BYTES = CONTROL + 1
};

void ds1302_init(struct ds1302 *rtc)
{
    *rtc = (struct ds1302){.registers[CHARGER] = CHARGER_OFF, .output = true};
}

static void latch_time(struct ds1302 *rtc, int64_t now)
{
    uint8_t *registers = rtc->registers;

    if (registers[SECONDS] & HALTED)
        return;
    struct date date = calendar_get(&rtc->calendar, now);
    update_bcd(&registers[SECONDS], date.second);
    update_bcd(&registers[MINUTES], date.minute);
    if (registers[HOURS] & TWELVE_HOUR)
        registers[HOURS] = TWELVE_HOUR | to_12_hour(date.hour, PM);
    else
        update_bcd(&registers[HOURS], date.hour);
    update_bcd(&registers[DAY], date.day);
    update_bcd(&registers[MONTH], date.month);
    registers[WEEKDAY] = date.weekday;
    update_bcd(&registers[YEAR], date.year);
}

static void set_time(struct ds1302 *rtc, int64_t now)
{
    const uint8_t *registers = rtc->registers;
    struct date date = {
        .year = from_bcd(registers[YEAR]),
        .month = from_bcd(registers[MONTH]),
        .day = from_bcd(registers[DAY]),
        .weekday = registers[WEEKDAY],
        .hour = from_bcd(registers[HOURS] & 0x3F),
        .minute = from_bcd(registers[MINUTES]),
        .second = from_bcd(registers[SECONDS] & 0x7F),
    };

    if (registers[HOURS] & TWELVE_HOUR)
        date.hour = from_12_hour(registers[HOURS], PM);
    calendar_set(&rtc->calendar, now, date);
}

static unsigned command_address(const struct ds1302 *rtc)
{
    return rtc->command >> 1 & BURST;
}

static uint8_t read_byte(const struct ds1302 *rtc)
{
    unsigned address = command_address(rtc);

    if (rtc->command & COMMAND_RAM)
        return rtc->ram[address == BURST ? rtc->count % DS1302_RAM : address];
    if (address == BURST)
        return rtc->registers[rtc->count % CLOCK_BURST_BYTES];
    return address < DS1302_REGISTERS ? rtc->registers[address] : 0;
}

/* The time changes only when the whole burst has come. */
static void write_clock_burst(struct ds1302 *rtc, uint8_t value, int64_t now)
{
    if (rtc->count >= CLOCK_BURST_BYTES)
        return;
    rtc->burst[rtc->count] = value;
    if (rtc->count == CONTROL) {
        memcpy(rtc->registers, rtc->burst, CONTROL);
        rtc->registers[CONTROL] = value & PROTECTED;
        set_time(rtc, now);
    }
}

static void write_byte(struct ds1302 *rtc, uint8_t value, int64_t now)
{
    unsigned address = command_address(rtc);
    bool ram = rtc->command & COMMAND_RAM;

    if (address != BURST && rtc->count > 0)
        return;
    if (!ram && address == CONTROL)
        rtc->registers[CONTROL] = value & PROTECTED;
    else if (rtc->registers[CONTROL] & PROTECTED)
        return;
    else if (ram && rtc->count < DS1302_RAM)
        rtc->ram[address == BURST ? rtc->count : address] = value;
    else if (!ram && address == BURST)
        write_clock_burst(rtc, value, now);
    else if (!ram && address < DS1302_REGISTERS)
        rtc->registers[address] = value;
    if (!ram && address <= YEAR)
        set_time(rtc, now);
}

static bool is_sending(const struct ds1302 *rtc)
{
    return rtc->has_command && (rtc->command & COMMAND_VALID) && (rtc->command & COMMAND_READ);
}

/* Bits go lowest first: in as the clock rises, and out as it falls. */
static void receive_bit(struct ds1302 *rtc, bool data, int64_t now)
{
    rtc->shift = (uint8_t)(rtc->shift >> 1 | (data ? 0x80 : 0));
    if (++rtc->bits < 8)
        return;
    rtc->bits = 0;
    if (!rtc->has_command) {
        rtc->has_command = true;
        rtc->command = rtc->shift;
        latch_time(rtc, now);
    } else if ((rtc->command & COMMAND_VALID) && rtc->count < UINT8_MAX) {
        write_byte(rtc, rtc->shift, now);
        rtc->count++;
    }
}

static void send_bit(struct ds1302 *rtc)
{
    rtc->output = read_byte(rtc) >> rtc->bits & 1;
    if (++rtc->bits == 8) {
        rtc->bits = 0;
        rtc->count++;
    }
}

void ds1302_drive(struct ds1302 *rtc, struct ds1302_pins pins, int64_t now)
{
    bool edge = pins.clock != rtc->clock;

    rtc->clock = pins.clock;
    if (!pins.enable) {
        rtc->has_command = false;
        rtc->bits = rtc->count = 0;
        rtc->output = true;
    } else if (edge && pins.clock && !is_sending(rtc)) {
        receive_bit(rtc, pins.data, now);
    } else if (edge && !pins.clock && is_sending(rtc)) {
        send_bit(rtc);
    }
}

bool ds1302_output(const struct ds1302 *rtc)
{
    return rtc->output;
}
