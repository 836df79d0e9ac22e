#include "tests/rom/script.h"

#include "emu/chips/tms9918.h"
#include "tests/harness/unit.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FLAG_C = 0x01,
    FLAG_Z = 0x40,
    PSG_SELECT = 0x20,
    PSG_READ = 0x20,
    PSG_WRITE = 0x21,
    ENTRY_SIZE = 32,
    SETTLING_TSTATES = 2000
};

struct bytes {
    size_t length;
    uint8_t data[TMS9918_VRAM_SIZE];
};

void script_complain(struct script *script, const char *format, ...)
{
    if (*script->complaint)
        return;
    va_list values;
    va_start(values, format);
    vsnprintf(script->complaint, sizeof script->complaint, format, values);
    va_end(values);
}

/* A sum of symbols and hex numbers. */
static unsigned evaluate(const struct script *script, const char *text)
{
    unsigned sum = 0;
    do {
        char term[64];
        size_t length = strcspn(text, "+]>");
        snprintf(term, sizeof term, "%.*s", (int)length, text);
        char *end;
        unsigned value = (unsigned)strtoul(term, &end, 16);
        sum += *end ? symbols_value(script->symbols, term) : value;
        text += length;
    } while (*text++ == '+');
    return sum;
}

static void add_byte(struct bytes *bytes, unsigned byte)
{
    REQUIRE(bytes->length < sizeof bytes->data);
    bytes->data[bytes->length++] = (uint8_t)byte;
}

static const char *add_quoted(struct bytes *bytes, const char *text)
{
    for (; *text != '\''; text++) {
        REQUIRE(*text != '\0');
        bool newline = text[0] == '\\' && text[1] == 'n';
        add_byte(bytes, newline ? '\n' : (uint8_t)*text);
        text += newline;
    }
    return text + 1;
}

static const char *add_hex(struct bytes *bytes, const char *text)
{
    REQUIRE(isxdigit((uint8_t)text[0]) && isxdigit((uint8_t)text[1]));
    add_byte(bytes, (unsigned)strtoul((char[]){text[0], text[1], '\0'}, NULL, 16));
    return text + 2;
}

static const char *repeat_last(struct bytes *bytes, const char *text)
{
    REQUIRE(bytes->length > 0);
    char *end;
    for (unsigned long count = strtoul(text, &end, 16); count > 1; count--)
        add_byte(bytes, bytes->data[bytes->length - 1]);
    return end;
}

static const char *add_word(const struct script *script, struct bytes *bytes, const char *text)
{
    unsigned word = evaluate(script, text);
    add_byte(bytes, word & 0xFF);
    add_byte(bytes, word >> 8);
    REQUIRE(strchr(text, '>') != NULL);
    return strchr(text, '>') + 1;
}

static void parse_bytes(const struct script *script, const char *text, struct bytes *bytes)
{
    bytes->length = 0;
    while (*text) {
        if (*text == ',')
            text++;
        else if (*text == '\'')
            text = add_quoted(bytes, text + 1);
        else if (*text == '*')
            text = repeat_last(bytes, text + 1);
        else if (*text == '<')
            text = add_word(script, bytes, text + 1);
        else
            text = add_hex(bytes, text);
    }
}

/* Registers */

static uint16_t *find_pair(struct z80_registers *regs, const char *name)
{
    static const char *const names[Z80_PAIRS] = {"BC", "DE", "HL", "SP", "IX", "IY"};
    size_t i = 0;
    while (i < Z80_PAIRS && !strstr(names[i], name))
        i++;
    REQUIRE(i < Z80_PAIRS);
    return &regs->pair[i];
}

static void use_register(struct script *script, const char *name, unsigned value, bool check)
{
    struct z80_registers *regs = &script->rig->machine->cpu.regs;
    uint16_t a = regs->a;
    uint16_t *pair = strcmp(name, "A") == 0 ? &a : find_pair(regs, name);
    unsigned shift = !name[1] && strchr("BDH", *name) ? 8 : 0;
    unsigned mask = name[1] ? 0xFFFF : 0xFFU << shift;
    if (!check)
        *pair = (uint16_t)((*pair & ~mask) | value << shift);
    else if ((*pair & mask) >> shift != value)
        script_complain(script, "%s is %X, not %X", name, (*pair & mask) >> shift, value);
    regs->a = (uint8_t)a;
}

/* Places that hold bytes */

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Reads a byte of a disk and, if `value` is not NULL, replaces it. */
static uint8_t use_disk(struct machine *machine, unsigned unit, unsigned offset,
                        const uint8_t *value)
{
    struct dzfs_device *disk = machine->drives.units[unit].device;
    uint8_t sector[DZFS_SECTOR_SIZE];
    REQUIRE(dzfs_device_read(disk, offset / DZFS_SECTOR_SIZE, 1, sector) == 0);
    if (value) {
        sector[offset % DZFS_SECTOR_SIZE] = *value;
        REQUIRE(dzfs_device_write(disk, offset / DZFS_SECTOR_SIZE, 1, sector) == 0);
    }
    return sector[offset % DZFS_SECTOR_SIZE];
}

static uint8_t read_place(struct script *script, const char *place, unsigned at)
{
    struct machine *machine = script->rig->machine;
    const struct z80_bus *bus = &machine->cpu.bus;
    if (starts_with(place, "vram["))
        return machine_video(machine)->vram[at % TMS9918_VRAM_SIZE];
    if (starts_with(place, "vdp["))
        return machine_video(machine)->registers[at % TMS9918_REGISTERS];
    if (starts_with(place, "port["))
        return bus->in(bus->context, (uint16_t)at);
    if (starts_with(place, "psg[")) {
        bus->out(bus->context, PSG_SELECT, (uint8_t)at);
        return bus->in(bus->context, PSG_READ);
    }
    if (starts_with(place, "floppy["))
        return use_disk(machine, DRIVE_FLOPPY, at, NULL);
    if (starts_with(place, "slot[") || starts_with(place, "sector["))
        return use_disk(machine, DRIVE_FIRST_IMAGE, at, NULL);
    REQUIRE(*place == '[');
    script->checked[at % MEMORY_SIZE] = true;
    return z80_peek(&machine->cpu, (uint16_t)at);
}

static void write_place(struct script *script, const char *place, unsigned at, uint8_t value)
{
    struct machine *machine = script->rig->machine;
    const struct z80_bus *bus = &machine->cpu.bus;
    if (starts_with(place, "vram[")) {
        ((struct tms9918 *)machine_video(machine))->vram[at % TMS9918_VRAM_SIZE] = value;
    } else if (starts_with(place, "port[")) {
        bus->out(bus->context, (uint16_t)at, value);
    } else if (starts_with(place, "psg[")) {
        bus->out(bus->context, PSG_SELECT, (uint8_t)at);
        bus->out(bus->context, PSG_WRITE, value);
    } else if (starts_with(place, "joystick[")) {
        machine->joysticks[(at - 1) % MACHINE_JOYSTICKS] = value;
    } else if (starts_with(place, "slot[") || starts_with(place, "sector[")) {
        use_disk(machine, DRIVE_FIRST_IMAGE, at, &value);
    } else {
        REQUIRE(*place == '[');
        z80_poke(&machine->cpu, (uint16_t)at, value);
    }
}

static void use_place(struct script *script, const char *place, const struct bytes *bytes,
                      bool check)
{
    unsigned at = evaluate(script, strchr(place, '[') + 1);
    if (starts_with(place, "slot["))
        at = DZFS_SECTOR_SIZE + at * ENTRY_SIZE;
    else if (starts_with(place, "sector[") || starts_with(place, "floppy["))
        at *= DZFS_SECTOR_SIZE;
    const char *offset = strstr(place, "]+");
    if (offset)
        at += evaluate(script, offset + 2);

    for (unsigned i = 0; i < bytes->length; i++) {
        if (!check) {
            write_place(script, place, at + i, bytes->data[i]);
            continue;
        }
        uint8_t found = read_place(script, place, at + i);
        if (found != bytes->data[i])
            script_complain(script, "byte %X of %s is %02X, not %02X", i, place, found,
                            bytes->data[i]);
    }
}

/* Output, and steps that are a single word */

static void check_log(struct script *script, const struct log *log, const struct bytes *bytes,
                      bool whole)
{
    if (!memmem(log->bytes, log->length, bytes->data, bytes->length) ||
        (whole && log->length != bytes->length))
        script_complain(script, "the output, of %zu bytes, is \"%.300s\"", log->length, log->bytes);
}

/* Lets a parked CPU take its interrupts, until it is back in its idle loop. */
static void idle(struct rig *rig)
{
    struct z80_step step;
    machine_run(rig->machine, rig->machine->cpu.tstates + SETTLING_TSTATES);
    while (rig->machine->cpu.regs.pc != RIG_RETURN)
        machine_step(rig->machine, &step);
}

static void use_word(struct script *script, const char *word)
{
    struct machine *machine = script->rig->machine;
    const struct symbol *routine = symbols_find(script->symbols, word);
    if (routine) {
        if (rig_call(script->rig, routine->value) < 0)
            script_complain(script, "%s did not return", word);
    } else if (strcmp(word, "eject") == 0) {
        machine->drives.units[DRIVE_FLOPPY].device = NULL;
    } else if (strcmp(word, "protect") == 0) {
        machine->drives.units[DRIVE_FLOPPY].device->read_only = true;
    } else if (strcmp(word, "idle") == 0) {
        idle(script->rig);
    } else {
        const char *flag = word + (*word == 'N');
        REQUIRE(strcmp(flag, "Z") == 0 || strcmp(flag, "C") == 0);
        bool set = machine->cpu.regs.f & (*flag == 'Z' ? FLAG_Z : FLAG_C);
        if (set != (flag == word))
            script_complain(script, "the flags are not %s", word);
    }
}

static void use_step(struct script *script, char *step, bool check)
{
    size_t length = strcspn(step, "=~:");
    char sign = step[length];
    if (!sign) {
        use_word(script, step);
        return;
    }
    step[length] = '\0';
    const char *value = step + length + 1;
    check = check && sign != ':';
    if (isupper((uint8_t)*step)) {
        use_register(script, step, evaluate(script, value), check);
        return;
    }

    struct bytes bytes;
    parse_bytes(script, value, &bytes);
    if (strcmp(step, "text") == 0) {
        check_log(script, &script->rig->text, &bytes, sign == '=');
    } else if (strcmp(step, "raw") == 0) {
        check_log(script, &script->rig->raw, &bytes, sign == '=');
    } else if (strcmp(step, "sent") == 0) {
        check_log(script, &script->rig->sent, &bytes, sign == '=');
    } else if (strcmp(step, "keys") == 0) {
        for (size_t i = 0; i < bytes.length; i++) {
            machine_press(script->rig->machine, bytes.data[i]);
            idle(script->rig);
        }
    } else {
        REQUIRE(strchr(step, '[') != NULL);
        use_place(script, step, &bytes, check);
    }
}

static void use_steps(struct script *script, const char *steps, bool check)
{
    while (*(steps += strspn(steps, " \n"))) {
        char step[400];
        size_t length = 0;
        for (bool quoted = false; *steps && (quoted || !isspace((uint8_t)*steps)); steps++) {
            quoted ^= *steps == '\'';
            REQUIRE(length + 1 < sizeof step);
            step[length++] = *steps;
        }
        step[length] = '\0';
        use_step(script, step, check);
    }
}

void script_arrange(struct script *script, const char *steps)
{
    use_steps(script, steps, false);
}

void script_check(struct script *script, const char *steps)
{
    use_steps(script, steps, true);
}
