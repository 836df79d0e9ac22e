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
    RATES = 0xB,
    ENABLES = 0xC,
    FLAGS = 0xD,
    CONTROL = 0xE
};

enum {
    FLAG_BATTERY_GOOD = 0x01,
    FLAG_PERIODIC = 0x04,
    FLAG_ALARM = 0x08
};
enum {
    CONTROL_24_HOUR = 0x02,
    CONTROL_RUNNING = 0x04,
    CONTROL_HOLD = 0x08
};
enum {
    HOURS_PM = 0x80,
    ALARM_ANY = 0xC0,
    RATES_PERIODIC = 0x0F
};
enum {
    ALARM_CYCLE = 62 * 24 * 60 * 60 /* seconds: the longest wait for a day of the month */
};

void bq4845_init(struct bq4845 *rtc, int64_t now)
{
    *rtc = (struct bq4845){.registers[CONTROL] = CONTROL_24_HOUR | CONTROL_RUNNING, .now = now};
}

static bool is_held(const struct bq4845 *rtc)
{
    return rtc->registers[CONTROL] & CONTROL_HOLD;
}

static uint8_t hours_register(const struct bq4845 *rtc, uint8_t hour)
{
    return rtc->registers[CONTROL] & CONTROL_24_HOUR ? to_bcd(hour) : to_12_hour(hour, HOURS_PM);
}

/* Copies the running time to the registers, unless updates are held. */
static void update(struct bq4845 *rtc, int64_t now)
{
    if (is_held(rtc))
        return;
    uint8_t *registers = rtc->registers;
    struct date date = calendar_get(&rtc->calendar, now);
    update_bcd(&registers[SECONDS], date.second);
    update_bcd(&registers[MINUTES], date.minute);
    registers[HOURS] = hours_register(rtc, date.hour);
    update_bcd(&registers[DAY], date.day);
    registers[WEEKDAY] = date.weekday;
    update_bcd(&registers[MONTH], date.month);
    update_bcd(&registers[YEAR], date.year);
}

static void set_from_registers(struct bq4845 *rtc, int64_t now)
{
    const uint8_t *registers = rtc->registers;
    uint8_t hour = from_bcd(registers[HOURS] & 0x3F);
    if (!(registers[CONTROL] & CONTROL_24_HOUR))
        hour = from_12_hour(registers[HOURS], HOURS_PM);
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

static bool field_matches(const struct bq4845 *rtc, unsigned field, uint8_t value)
{
    uint8_t alarm = rtc->registers[field + 1];
    return (alarm & ALARM_ANY) == ALARM_ANY || alarm == value;
}

/* The alarm watches the running time, even while the registers are held. */
static bool alarm_matches(const struct bq4845 *rtc, int64_t now)
{
    struct date date = calendar_get(&rtc->calendar, now);
    return field_matches(rtc, SECONDS, to_bcd(date.second)) &&
           field_matches(rtc, MINUTES, to_bcd(date.minute)) &&
           field_matches(rtc, HOURS, hours_register(rtc, date.hour)) &&
           field_matches(rtc, DAY, to_bcd(date.day));
}

/* In cycles of the crystal, from 30.5 us to half a second; 0 if it is off. */
static uint64_t period(const struct bq4845 *rtc)
{
    return (1U << (rtc->registers[RATES] & RATES_PERIODIC)) / 2;
}

void bq4845_advance(struct bq4845 *rtc, uint64_t cycles, int64_t now)
{
    uint8_t *flags = &rtc->registers[FLAGS];
    if (period(rtc) && cycles / period(rtc) != rtc->cycles / period(rtc))
        *flags |= FLAG_PERIODIC;

    bool new_second = cycles / BQ4845_CRYSTAL_HZ != rtc->cycles / BQ4845_CRYSTAL_HZ;
    int64_t first = now - rtc->now < ALARM_CYCLE ? rtc->now + 1 : now - ALARM_CYCLE;
    if (new_second && first > now)
        first = now;
    for (int64_t second = first; second <= now && !(*flags & FLAG_ALARM); second++)
        if (alarm_matches(rtc, second))
            *flags |= FLAG_ALARM;
    rtc->cycles = cycles;
    rtc->now = now;
}

uint64_t bq4845_next_interrupt(const struct bq4845 *rtc)
{
    bool periodic = period(rtc) && (rtc->registers[ENABLES] & FLAG_PERIODIC);
    uint64_t step = periodic ? period(rtc) : BQ4845_CRYSTAL_HZ;
    return rtc->cycles - rtc->cycles % step + step;
}

bool bq4845_interrupt(const struct bq4845 *rtc)
{
    return rtc->registers[FLAGS] & rtc->registers[ENABLES] & (FLAG_ALARM | FLAG_PERIODIC);
}
