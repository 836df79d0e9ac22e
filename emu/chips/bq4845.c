#include "emu/chips/bq4845.h"

/* Each of the first four has its alarm in the next register. */
enum {
    SECONDS = 0x0,
    MINUTES = 0x2,
    HOURS = 0x4,
    DAY = 0x6,
    WEEKDAY = 0x8,
    MONTH = 0x9,
    YEAR = 0xA,
    ENABLES = 0xC,
    FLAGS = 0xD,
    CONTROL = 0xE
};

enum {
    FLAG_BATTERY_GOOD = 0x01,
    FLAG_ALARM = 0x08
};
enum {
    CONTROL_24_HOUR = 0x02,
    CONTROL_RUNNING = 0x04,
    CONTROL_HOLD = 0x08
};
enum {
    HOURS_PM = 0x80,
    ALARM_ANY = 0xC0
};

void bq4845_init(struct bq4845 *rtc)
{
    *rtc = (struct bq4845){.registers[CONTROL] = CONTROL_24_HOUR | CONTROL_RUNNING};
}

static bool is_held(const struct bq4845 *rtc)
{
    return rtc->registers[CONTROL] & CONTROL_HOLD;
}

/* Copies the running time to the registers, unless updates are held. */
static void update(struct bq4845 *rtc, int64_t now)
{
    if (is_held(rtc))
        return;
    uint8_t *registers = rtc->registers;
    struct date date = calendar_get(&rtc->calendar, now);
    registers[SECONDS] = to_bcd(date.second);
    registers[MINUTES] = to_bcd(date.minute);
    if (registers[CONTROL] & CONTROL_24_HOUR)
        registers[HOURS] = to_bcd(date.hour);
    else
        registers[HOURS] =
            to_bcd((uint8_t)((date.hour + 11) % 12 + 1)) | (date.hour < 12 ? 0 : HOURS_PM);
    registers[DAY] = to_bcd(date.day);
    registers[WEEKDAY] = date.weekday;
    registers[MONTH] = to_bcd(date.month);
    registers[YEAR] = to_bcd(date.year);
}

static void set_from_registers(struct bq4845 *rtc, int64_t now)
{
    const uint8_t *registers = rtc->registers;
    uint8_t hour = from_bcd(registers[HOURS] & 0x3F);
    if (!(registers[CONTROL] & CONTROL_24_HOUR))
        hour = (uint8_t)(hour % 12 + (registers[HOURS] & HOURS_PM ? 12 : 0));
    calendar_set(&rtc->calendar, now,
                 (struct date){from_bcd(registers[YEAR]), from_bcd(registers[MONTH]),
                               from_bcd(registers[DAY]), registers[WEEKDAY], hour,
                               from_bcd(registers[MINUTES]), from_bcd(registers[SECONDS])});
}

uint8_t bq4845_read(struct bq4845 *rtc, unsigned address, int64_t now)
{
    address %= BQ4845_REGISTERS;
    update(rtc, now);
    uint8_t value = rtc->registers[address];
    if (address != FLAGS)
        return value;
    rtc->registers[FLAGS] = 0;
    return value | FLAG_BATTERY_GOOD;
}

void bq4845_write(struct bq4845 *rtc, unsigned address, uint8_t value, int64_t now)
{
    address %= BQ4845_REGISTERS;
    if (address == FLAGS)
        return;
    update(rtc, now);
    rtc->registers[address] = value;
    rtc->time_written |= address <= YEAR && (address % 2 == 0 || address == MONTH);
    if (rtc->time_written && !is_held(rtc)) {
        set_from_registers(rtc, now);
        rtc->time_written = false;
    }
}

void bq4845_tick(struct bq4845 *rtc, int64_t now)
{
    update(rtc, now);
    for (unsigned field = SECONDS; field <= DAY; field += 2) {
        uint8_t alarm = rtc->registers[field + 1];
        if ((alarm & ALARM_ANY) != ALARM_ANY && alarm != rtc->registers[field])
            return;
    }
    rtc->registers[FLAGS] |= FLAG_ALARM;
}

bool bq4845_interrupt(const struct bq4845 *rtc)
{
    return rtc->registers[FLAGS] & rtc->registers[ENABLES] & FLAG_ALARM;
}
