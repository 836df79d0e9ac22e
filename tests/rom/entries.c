/* Calls every entry of each model as entries.txt says, in the built-in ROM and in real dzOS. */
#include "emu/rom/builtin.h"
#include "tests/harness/unit.h"
#include "tests/rom/script.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_CASES = 400,
    FILLERS = 16,
    LOAD_ADDRESS = 0x4420,
    /* The built-in ROM is held to the guide's stack. dzOS needs a bigger one, in free RAM. */
    SMALL_STACK = 0x401F,
    BIG_STACK = RIG_RETURN,
    BIG_STACK_SIZE = 128,
    /* Of those 31 bytes, interrupts can take 12 (see interrupts.c). */
    STACK_ALLOWANCE = 19
};

struct call {
    size_t number; /* among the cases for all models */
    const struct symbol *entry;
    const char *way_in; /* an address to call in the entry's place, or NULL */
    const char *given;
    const char *expected;
    const char *in_dzos; /* what real dzOS does instead, or NULL */
};

struct table {
    struct symbols symbols;
    char *text;
    size_t total; /* with those for other models */
    size_t count;
    struct call calls[MAX_CASES];
};

/* Ends `text` at `mark`, and returns what follows that; or NULL. */
static char *split(char *text, const char *mark)
{
    char *found = strstr(text, mark);
    if (!found)
        return NULL;
    *found = '\0';
    return found + strlen(mark);
}

/* Ends a word such as "dzOS/12" at its slash. True if it names this model, or has no slash. */
static bool applies(char *word, const struct model *model)
{
    const char *marks = split(word, "/");
    return !marks || strchr(marks, model->mark);
}

/* Ends `line` at its first "dzOS:" part, and returns the one for this model; or NULL. */
static const char *take_difference(char *line, const struct model *model)
{
    const char *found = NULL;
    for (char *part = split(line, " dzOS"), *next; part; part = next) {
        next = split(part, " dzOS");
        const char *checks = split(part, ":");
        REQUIRE(checks != NULL);
        if (applies(part, model))
            found = checks;
    }
    return found;
}

/* The cases that apply to one model. */
static struct table *load_table(const struct model *model)
{
    struct table *table = calloc(1, sizeof *table);
    REQUIRE(table != NULL);
    symbols_load(&table->symbols, model);
    table->text = read_source("tests/rom/entries.txt");
    for (char *fold = table->text; (fold = strstr(fold, "\n "));)
        *fold = ' ';

    char *rest = table->text;
    for (char *line; (line = strsep(&rest, "\n"));) {
        if (!*line || *line == '#')
            continue;
        REQUIRE(table->total < MAX_CASES);
        struct call *call = &table->calls[table->count];
        call->number = table->total++;
        call->in_dzos = take_difference(line, model);
        call->expected = split(line, "->");
        call->given = split(line, " ");
        REQUIRE(call->given && call->expected);
        bool wanted = applies(line, model);
        call->way_in = split(line, "@");
        call->entry = symbols_find(&table->symbols, line);
        table->count += wanted && call->entry;
    }
    return table;
}

static void free_table(struct table *table)
{
    free(table->text);
    free(table);
}

static void add_file(dzfs_volume *volume, const char *name, const void *data, size_t size,
                     uint16_t load)
{
    struct dzfs_meta meta = {
        .type = DZFS_TYPE_TXT, .load = load, .created = rig_time, .modified = rig_time};
    REQUIRE(dzfs_write(volume, name, data, size, &meta, 0) == 0);
}

/* The first image, as the head of entries.txt describes it. */
static struct dzfs_device *first_image(void)
{
    struct dzfs_device *disk = rig_disk(2 * SECTORS_PER_MIB);
    dzfs_volume *volume = NULL;
    REQUIRE(dzfs_open_device(disk, DZFS_OPEN_WRITE, 0, &volume) == 0);
    char two_sectors[0x258];
    memset(two_sectors, 'b', sizeof two_sectors);
    memset(two_sectors, 'a', DZFS_SECTOR_SIZE);
    add_file(volume, "first", "hello", 5, LOAD_ADDRESS);
    add_file(volume, "second", two_sectors, sizeof two_sectors, 0x9000);
    for (int i = 0; i < FILLERS; i++) {
        char name[DZFS_TEXT_SIZE];
        snprintf(name, sizeof name, "filler%d", i);
        add_file(volume, name, "", 0, LOAD_ADDRESS);
    }
    add_file(volume, "high", "up", 2, LOAD_ADDRESS);
    REQUIRE(dzfs_close(volume) == 0);
    return disk;
}

/* Gives every register a value that no routine would leave there by chance. */
static void scramble(struct z80_registers *regs)
{
    regs->a = 0xA1;
    regs->bc = 0xB2C3;
    regs->de = 0xD4E5;
    regs->hl = 0x9687;
    regs->ix = 0x9123;
    regs->iy = 0x9456;
}

/* Whether a list such as "A HL [BC]" names a register, alone or in a pair. */
static bool may_change(const char *list, const char *name, bool real)
{
    const char *found = strstr(list, name);
    const char *bracket = strchr(list, '[');
    return found && (real || !bracket || found < bracket);
}

static void check_registers(struct script *script, const struct z80_registers *before,
                            const char *list, bool real)
{
    const struct z80_registers *after = &script->rig->machine->cpu.regs;
    const struct {
        const char *name;
        int change;
    } registers[] = {
        {"A", before->a ^ after->a},
        {"B", (before->bc ^ after->bc) >> 8},
        {"C", (before->bc ^ after->bc) & 0xFF},
        {"D", (before->de ^ after->de) >> 8},
        {"E", (before->de ^ after->de) & 0xFF},
        {"H", (before->hl ^ after->hl) >> 8},
        {"L", (before->hl ^ after->hl) & 0xFF},
        {"IX", before->ix ^ after->ix},
        {"IY", before->iy ^ after->iy},
        {"SP", before->sp ^ after->sp},
        {"AF'", before->alt_af ^ after->alt_af},
        {"BC'", before->alt_bc ^ after->alt_bc},
        {"DE'", before->alt_de ^ after->alt_de},
        {"HL'", before->alt_hl ^ after->alt_hl},
        {"the interrupt enable", before->iff1 ^ after->iff1},
    };
    for (size_t i = 0; i < COUNT_OF(registers); i++)
        if (registers[i].change && !may_change(list, registers[i].name, real))
            script_complain(script, "%s changed", registers[i].name);
}

static void copy_memory(const struct z80 *cpu, uint8_t *memory)
{
    for (size_t page = 0; page < Z80_PAGES; page++)
        memcpy(memory + page * Z80_PAGE_SIZE, cpu->read_pages[page], Z80_PAGE_SIZE);
}

/* Free RAM may change only where a check expected something. */
static void check_free_ram(struct script *script, const uint8_t *before, const uint8_t *after)
{
    for (unsigned at = symbols_value(script->symbols, "FREERAM_START"); at < MEMORY_SIZE; at++) {
        bool stack = at < BIG_STACK && at >= BIG_STACK - BIG_STACK_SIZE;
        if (before[at] != after[at] && !script->checked[at] && !stack)
            script_complain(script, "free RAM changed at %04X", at);
    }
}

/* For a call that should not return: returns the checks after the word that says so, or NULL. */
static const char *check_ending(struct script *script, const char *checks, uint16_t address)
{
    static const struct {
        const char *word;
        enum guest_state state;
    } endings[] = {{"prompts", GUEST_WANTS_KEY}, {"halts", GUEST_HALTED}, {"hangs", GUEST_BUSY}};

    checks += strspn(checks, " ");
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        size_t length = strlen(endings[i].word);
        if (strncmp(checks, endings[i].word, length) != 0)
            continue;
        rig_enter(script->rig, address);
        enum guest_state state = rig_settle(script->rig);
        if (state != endings[i].state)
            script_complain(script, "the guest %s", guest_state_text(state));
        else if (script->rig->machine->cpu.regs.pc == RIG_RETURN)
            script_complain(script, "it returned");
        return checks + length;
    }
    return NULL;
}

static void make_call(struct script *script, const struct call *call, const char *checks, bool real)
{
    struct z80 *cpu = &script->rig->machine->cpu;
    const struct symbol *entry = call->entry;
    uint16_t address = call->way_in ? (uint16_t)strtoul(call->way_in, NULL, 16) : entry->value;

    rig_park(script->rig, real ? BIG_STACK : SMALL_STACK);
    scramble(&cpu->regs);
    /* The Mark I's dzOS measures each empty entry's name as far as the next space in memory. */
    script_arrange(script, "[CLI_buffer_full_cmd]='run x'");
    script_arrange(script, call->given);
    rig_forget_output(script->rig);
    const char *after_ending = check_ending(script, checks, address);
    if (after_ending) {
        script_check(script, after_ending);
        return;
    }

    uint8_t before[MEMORY_SIZE];
    uint8_t after[MEMORY_SIZE];
    struct z80_registers registers = cpu->regs;
    copy_memory(cpu, before);
    int stack = rig_call(script->rig, address);
    copy_memory(cpu, after);
    if (stack < 0)
        script_complain(script, "it did not return");
    if (!real && stack > STACK_ALLOWANCE)
        script_complain(script, "it used %d bytes of stack", stack);
    check_registers(script, &registers, entry->comment, real);
    script_check(script, checks);
    check_free_ram(script, before, after);
}

/* Runs one case on a copy of the booted machine and its disks, and reports how it went. */
static void try_call(const struct table *table, struct rig *rig, const struct machine *booted,
                     const struct call *call, const char *checks, bool real, bool should_pass)
{
    machine_copy(rig->machine, booted);
    struct drives overlays = booted->drives;
    for (size_t unit = 0; unit < DRIVE_UNITS && overlays.units[unit].device; unit++)
        REQUIRE(dzfs_device_overlay(booted->drives.units[unit].device,
                                    &overlays.units[unit].device) == 0);
    rig->machine->drives = overlays;

    struct script script = {.rig = rig, .symbols = &table->symbols};
    make_call(&script, call, checks, real);
    if (should_pass)
        CHECK(!*script.complaint, "%s %s: %s", call->entry->name, call->given, script.complaint);
    else
        CHECK(*script.complaint, "%s %s: dzOS does not differ", call->entry->name, call->given);
    for (size_t unit = 0; unit < DRIVE_UNITS; unit++)
        dzfs_device_close(overlays.units[unit].device);
}

static void run_table(const struct model *model, const char *rom)
{
    struct table *table = load_table(model);
    struct drives drives = {
        .units = {{rig_disk(2880), ""}, {first_image(), "one.img"}, {NULL, "blank.img"}}};
    REQUIRE(dzfs_device_memory(SECTORS_PER_MIB, &drives.units[2].device) == 0);
    struct rig *rig = rig_boot(model, rom, &drives);
    struct machine *booted = machine_clone(rig->machine);
    REQUIRE(booted != NULL);

    for (const struct call *call = table->calls; call < table->calls + table->count; call++) {
        bool differs = rom && call->in_dzos;
        if (differs) /* or the difference would not be one */
            try_call(table, rig, booted, call, call->expected, true, false);
        if (!differs || !(strstr(call->in_dzos, "crashes") || strstr(call->in_dzos, "varies")))
            try_call(table, rig, booted, call, differs ? call->in_dzos : call->expected, rom, true);
    }

    machine_destroy(booted);
    rig_free(rig);
    for (size_t unit = 0; unit < DRIVE_UNITS; unit++)
        dzfs_device_close(drives.units[unit].device);
    free_table(table);
}

static void run_on_dzos(const struct model *model)
{
    const char *rom = unit_rom(model->real_dzos);
    if (rom)
        run_table(model, rom);
}

static void the_mark1_keeps_every_contract(void)
{
    run_table(&mark1, NULL);
}

static void the_mark2_keeps_every_contract(void)
{
    run_table(&mark2, NULL);
}

static void the_mark3_keeps_every_contract(void)
{
    run_table(&mark3, NULL);
}

static void mark1_dzos_differs_only_as_listed(void)
{
    run_on_dzos(&mark1);
}

static void mark2_dzos_differs_only_as_listed(void)
{
    run_on_dzos(&mark2);
}

static void mark3_dzos_differs_only_as_listed(void)
{
    run_on_dzos(&mark3);
}

static void every_entry_is_called(void)
{
    for (size_t m = 0; m < MODELS; m++) {
        struct table *table = load_table(models[m]);
        for (size_t i = 0; i < table->symbols.count; i++) {
            const struct symbol *symbol = &table->symbols.list[i];
            bool called = false;
            for (size_t j = 0; j < table->count; j++)
                called = called || table->calls[j].entry == symbol;
            if (strncmp(symbol->name, "F_", 2) == 0)
                CHECK(called, "entries.txt has no case for %s of %s", symbol->name,
                      models[m]->include);
        }
        free_table(table);
    }
}

/* A misspelt entry would otherwise pass for that of another model. */
static void every_case_runs_on_some_model(void)
{
    bool runs[MAX_CASES] = {false};
    size_t total = 0;
    for (size_t m = 0; m < MODELS; m++) {
        struct table *table = load_table(models[m]);
        for (size_t i = 0; i < table->count; i++)
            runs[table->calls[i].number] = true;
        total = table->total;
        free_table(table);
    }
    for (size_t i = 0; i < total; i++)
        CHECK(runs[i], "case %zu of entries.txt is for no model", i + 1);
}

static void every_difference_is_documented(void)
{
    char *manual = read_source("docs/rom.md");
    for (size_t m = 0; m < MODELS; m++) {
        struct table *table = load_table(models[m]);
        for (size_t i = 0; i < table->count; i++) {
            char quoted[64];
            snprintf(quoted, sizeof quoted, "`%s`", table->calls[i].entry->name);
            if (table->calls[i].in_dzos)
                CHECK(strstr(manual, quoted), "docs/rom.md does not explain %s", quoted);
        }
        free_table(table);
    }
    free(manual);
}

/* The debugger takes its names from the ROM's own list. */
static void each_rom_lists_the_addresses_in_its_include_file(void)
{
    for (size_t m = 0; m < MODELS; m++) {
        struct symbols symbols;
        symbols_load(&symbols, models[m]);
        size_t count = 0;
        const struct rom_symbol *listed = builtin_rom_for(models[m]->board->name)->symbols;
        for (; listed[count].name; count++)
            CHECK(symbols_value(&symbols, listed[count].name) == listed[count].value, "%s differs",
                  listed[count].name);
        CHECK(symbols_find(&symbols, "BSPACE") == &symbols.list[count],
              "%s: the list does not end at the first constant", models[m]->include);
    }
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(the_mark1_keeps_every_contract),
        UNIT_TEST(the_mark2_keeps_every_contract),
        UNIT_TEST(the_mark3_keeps_every_contract),
        UNIT_TEST(mark1_dzos_differs_only_as_listed),
        UNIT_TEST(mark2_dzos_differs_only_as_listed),
        UNIT_TEST(mark3_dzos_differs_only_as_listed),
        UNIT_TEST(every_entry_is_called),
        UNIT_TEST(every_case_runs_on_some_model),
        UNIT_TEST(every_difference_is_documented),
        UNIT_TEST(each_rom_lists_the_addresses_in_its_include_file),
    };
    return unit_run(tests, COUNT_OF(tests));
}
