/* The built-in ROM against its interrupts, at the worst moments that they can come. */
#include "emu/chips/tms9918.h"
#include "tests/harness/unit.h"
#include "tests/rom/rig.h"
#include "tests/rom/symbols.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_STEPS = 60, /* more instructions than any stretch of code tried here */
    SYSTEM_SIZE = 0x4000,
    BYTE_TSTATES = 640,
    RING_SIZE = 64
};

struct bench {
    struct symbols symbols;
    struct dzfs_device *disk;
    struct rig *rig;
    struct machine *parked; /* on the guide's stack */
};

static uint16_t address_of(const struct bench *bench, const char *name)
{
    return symbols_value(&bench->symbols, name);
}

static void set_up(struct bench *bench, const struct model *model)
{
    symbols_load(&bench->symbols, model);
    bench->disk = rig_disk(SECTORS_PER_MIB);
    bench->rig = rig_boot(model, NULL, &(struct drives){.units[1] = {bench->disk, "disk.img"}});
    rig_park(bench->rig, address_of(bench, "STACK_END"));
    /* So that the only frames are those that a test asks for. */
    REQUIRE(rig_call(bench->rig, address_of(bench, "F_BIOS_VDP_VBLANK_WAIT")) >= 0);
    bench->parked = machine_clone(bench->rig->machine);
    REQUIRE(bench->parked != NULL);
}

static void tear_down(struct bench *bench)
{
    machine_destroy(bench->parked);
    rig_free(bench->rig);
    dzfs_device_close(bench->disk);
}

/* Runs a number of steps, and lowers *lowest to the lowest stack pointer on the way. */
static void run_steps(struct machine *machine, int count, uint16_t *lowest)
{
    for (int i = 0; i < count; i++) {
        struct z80_step step;
        machine_step(machine, &step);
        if (machine->cpu.regs.sp < *lowest)
            *lowest = machine->cpu.regs.sp;
    }
}

/* The most stack that a key's interrupt takes, with a frame's on top of it at any point. */
static int nested_depth(struct bench *bench)
{
    struct machine *machine = bench->rig->machine;
    const struct z80_registers *before = &bench->parked->cpu.regs;
    const struct z80_registers *after = &machine->cpu.regs;
    uint16_t lowest = before->sp;
    for (int delay = 0; delay < MAX_STEPS; delay++) {
        machine_copy(machine, bench->parked);
        machine_press(machine, 'k');
        run_steps(machine, delay, &lowest);
        z80_nmi(&machine->cpu);
        run_steps(machine, 2 * MAX_STEPS, &lowest);
        CHECK(memcmp(before->pair, after->pair, sizeof after->pair) == 0 && before->a == after->a &&
                  before->f == after->f && after->pc == RIG_RETURN && after->iff1,
              "a frame after %d steps disturbed the program", delay);
        CHECK(z80_peek(&machine->cpu, address_of(bench, "SIO_CH_A_BUFFER_USED")) == 1,
              "a frame after %d steps lost the key", delay);
    }
    return before->sp - lowest;
}

static void nested_interrupts_take_twelve_bytes_of_stack(void)
{
    for (size_t i = 0; i < MODELS; i++) {
        if (!models[i]->board->video)
            continue;
        struct bench bench;
        set_up(&bench, models[i]);
        int depth = nested_depth(&bench);
        CHECK(depth == 12, "they took %d on %s", depth, models[i]->board->name);
        tear_down(&bench);
    }
}

/* With the deepest routine that is 39 bytes, so the stack overflows into the 12 spare below it. */
static void with_a_frame_handler_they_take_twenty(void)
{
    struct bench bench;
    set_up(&bench, &mark3);
    z80_poke(&bench.parked->cpu, address_of(&bench, "NMI_usr_jump"), 1);
    int depth = nested_depth(&bench);
    CHECK(depth == 20, "they took %d", depth);
    int spare = SYSTEM_SIZE - (address_of(&bench, "F_KRN_VDP_CHG_COLOUR_BORDER") + 3);
    CHECK(spare == 12, "%d bytes are spare", spare);
    tear_down(&bench);
}

static void a_frame_cannot_split_a_vram_address(void)
{
    struct bench bench;
    set_up(&bench, &mark3);
    struct machine *machine = bench.rig->machine;
    for (int delay = 0; delay < MAX_STEPS; delay++) {
        uint16_t lowest = 0;
        machine_copy(machine, bench.parked);
        machine->cpu.regs.hl = 0x2345;
        rig_enter(bench.rig, address_of(&bench, "F_BIOS_VDP_SET_ADDR_WR"));
        run_steps(machine, delay, &lowest);
        z80_nmi(&machine->cpu);
        run_steps(machine, 2 * MAX_STEPS, &lowest);
        const struct tms9918 *video = machine_video(machine);
        CHECK(video->address == 0x2345 && !video->have_first_byte,
              "a frame after %d steps left the address at %04X", delay, video->address);
    }
    tear_down(&bench);
}

static void a_full_ring_drops_keys_and_keeps_the_rest(void)
{
    struct bench bench;
    set_up(&bench, &mark3);
    struct machine *machine = bench.rig->machine;
    for (int key = 0; key < 2 * RING_SIZE; key++) {
        uint16_t lowest = 0;
        machine_press(machine, (uint8_t)key);
        run_steps(machine, 2 * MAX_STEPS, &lowest);
    }
    for (int key = 0; key < RING_SIZE; key++) {
        REQUIRE(rig_call(bench.rig, address_of(&bench, "F_BIOS_SERIAL_CONIN_A")) > 0);
        CHECK(machine->cpu.regs.a == key, "key %d came out as %d", key, machine->cpu.regs.a);
    }
    CHECK(z80_peek(&machine->cpu, address_of(&bench, "SIO_CH_A_BUFFER_USED")) == 0,
          "keys are left");
    tear_down(&bench);
}

/* dzOS 2023 does not survive this. The bound is in machine time, so it is the same on any host. */
static void a_file_loads_at_line_speed_while_someone_types(void)
{
    struct dzfs_device *disk = rig_disk(SECTORS_PER_MIB);
    uint8_t data[DZFS_FILE_MAX];
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (uint8_t)unit_random(&seed);
    dzfs_volume *volume = NULL;
    REQUIRE(dzfs_open_device(disk, DZFS_OPEN_WRITE, 0, &volume) == 0);
    REQUIRE(dzfs_write(volume, "big", data, sizeof data, &(struct dzfs_meta){.load = 0x8000}, 0) ==
            0);
    REQUIRE(dzfs_close(volume) == 0);

    struct rig *rig = rig_boot(&mark3, NULL, &(struct drives){.units[1] = {disk, "disk.img"}});
    struct machine *machine = rig->machine;
    const char keys[] = "load big\rcrc16 0000,0000 typed while the file loads";
    uint64_t line_time = (sizeof data + DZFS_SECTOR_SIZE) * BYTE_TSTATES;
    uint64_t deadline = machine->cpu.tstates + line_time * 105 / 100;
    for (const char *key = keys; *key; key++) {
        machine_press(machine, (uint8_t)*key);
        machine_run(machine, machine->cpu.tstates + 20011);
    }
    machine_run(machine, deadline);

    CHECK(strstr(rig->text.bytes,
                 "address: $8000\n\nDSK1> crc16 0000,0000 typed while the file loads"),
          "the console shows: %s", rig->text.bytes);
    CHECK(memcmp(z80_locate(&machine->cpu, 0x8000), data, sizeof data) == 0, "the bytes differ");
    rig_free(rig);
    dzfs_device_close(disk);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(nested_interrupts_take_twelve_bytes_of_stack),
        UNIT_TEST(with_a_frame_handler_they_take_twenty),
        UNIT_TEST(a_frame_cannot_split_a_vram_address),
        UNIT_TEST(a_full_ring_drops_keys_and_keeps_the_rest),
        UNIT_TEST(a_file_loads_at_line_speed_while_someone_types),
    };
    return unit_run(tests, COUNT_OF(tests));
}
