#include "tests/rom/rig.h"

#include "emu/rom/builtin.h"
#include "tests/harness/unit.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ESC = 27,
    SIO_B_DATA = 0x83,
    CALL_SECONDS = 5,
    COMMAND_SECONDS = 60,
    STACK_WINDOW = 256 /* a stack pointer further down than this is on another stack */
};

const struct dzfs_time rig_time = {2023, 11, 9, 19, 23, 42};

static void append(struct log *log, uint8_t byte)
{
    if (log->length + 1 < sizeof log->bytes)
        log->bytes[log->length++] = (char)byte;
    log->bytes[log->length] = '\0';
}

static void forget(struct log *log)
{
    log->length = 0;
    log->bytes[0] = '\0';
}

static void print(void *context, uint8_t byte)
{
    struct rig *rig = context;
    append(&rig->raw, byte);
    if (byte == ESC || rig->in_colour)
        rig->in_colour = byte < 'A' || byte == '[';
    else if (byte != '\r')
        append(&rig->text, byte);
}

static void watch_port(void *context, bool out, uint16_t port, uint8_t value)
{
    struct rig *rig = context;
    if (out && (port & 0xFF) == SIO_B_DATA)
        append(&rig->sent, value);
}

static int64_t now(void *context, uint64_t uptime)
{
    (void)context;
    (void)uptime;
    return dzfs_time_to_unix(rig_time, true);
}

struct dzfs_device *rig_disk(uint32_t sectors)
{
    struct dzfs_device *disk = NULL;
    REQUIRE(dzfs_device_memory(sectors, &disk) == 0);
    REQUIRE(dzfs_format(disk, &(struct dzfs_format){.label = "TEST", .created = rig_time}) == 0);
    return disk;
}

static void read_rom(const char *path, uint8_t *rom)
{
    FILE *file = fopen(path, "rb");
    REQUIRE(file != NULL);
    size_t size = fread(rom, 1, BUILTIN_ROM_SIZE, file);
    fclose(file);
    REQUIRE(size == BUILTIN_ROM_SIZE);
}

struct rig *rig_boot(const struct model *model, const char *rom_path, const struct drives *drives)
{
    uint8_t rom[BUILTIN_ROM_SIZE];
    if (rom_path)
        read_rom(rom_path, rom);
    else
        memcpy(rom, builtin_rom_for(model->board->name)->bytes, sizeof rom);

    struct rig *rig = calloc(1, sizeof *rig);
    REQUIRE(rig != NULL);
    struct machine_host host = {
        .context = rig, .print = print, .now = now, .trace_port = watch_port};
    rig->machine = machine_create(model->board, rom, sizeof rom, &host, drives);
    REQUIRE(rig->machine != NULL);
    REQUIRE(driver_init(&rig->driver, rig->machine));
    REQUIRE(rig_settle(rig) == GUEST_WANTS_KEY);
    return rig;
}

void rig_free(struct rig *rig)
{
    driver_free(&rig->driver);
    machine_destroy(rig->machine);
    free(rig);
}

void rig_forget_output(struct rig *rig)
{
    forget(&rig->raw);
    forget(&rig->text);
    forget(&rig->sent);
}

static uint64_t after_seconds(const struct rig *rig, unsigned seconds)
{
    return rig->machine->cpu.tstates + (uint64_t)seconds * rig->machine->clock_hz;
}

const char *rig_type(struct rig *rig, const char *format, ...)
{
    char line[256];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);

    uint64_t deadline = after_seconds(rig, COMMAND_SECONDS);
    REQUIRE(driver_type(&rig->driver, line, deadline) == GUEST_WANTS_KEY);
    rig_forget_output(rig);
    REQUIRE(driver_type(&rig->driver, "\r", deadline) == GUEST_WANTS_KEY);
    return rig->text.bytes;
}

enum guest_state rig_settle(struct rig *rig)
{
    driver_restart(&rig->driver);
    return driver_wait(&rig->driver, after_seconds(rig, CALL_SECONDS));
}

void rig_write(struct rig *rig, uint16_t address, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        z80_poke(&rig->machine->cpu, (uint16_t)(address + i), ((const uint8_t *)bytes)[i]);
}

void rig_park(struct rig *rig, uint16_t stack)
{
    static const uint8_t jr_to_itself[] = {0x18, 0xFE};
    struct z80 *cpu = &rig->machine->cpu;
    struct z80_step step;
    while (!cpu->regs.iff1) /* in an interrupt */
        machine_step(rig->machine, &step);
    rig_write(rig, RIG_RETURN, jr_to_itself, sizeof jr_to_itself);
    cpu->regs.pc = RIG_RETURN;
    cpu->regs.sp = stack;
}

void rig_enter(struct rig *rig, uint16_t routine)
{
    static const uint8_t return_address[] = {RIG_RETURN & 0xFF, RIG_RETURN >> 8};
    struct z80_registers *regs = &rig->machine->cpu.regs;
    regs->sp -= 2;
    rig_write(rig, regs->sp, return_address, sizeof return_address);
    regs->pc = routine;
}

int rig_call(struct rig *rig, uint16_t routine)
{
    struct z80 *cpu = &rig->machine->cpu;
    uint64_t deadline = after_seconds(rig, CALL_SECONDS);
    int top = cpu->regs.sp;
    int used = 0;
    int interrupted_at = 0; /* the stack pointer, while an interrupt is being served */
    rig_enter(rig, routine);
    while (cpu->regs.pc != RIG_RETURN) {
        if (cpu->tstates > deadline)
            return -1;
        struct z80_step step;
        machine_step(rig->machine, &step);
        if (!interrupted_at && (step.kind == Z80_INTERRUPT || step.kind == Z80_NMI))
            interrupted_at = cpu->regs.sp + 2;
        else if (interrupted_at == cpu->regs.sp)
            interrupted_at = 0;
        int depth = top - cpu->regs.sp;
        if (!interrupted_at && depth > used && depth < STACK_WINDOW)
            used = depth;
    }
    return used;
}
