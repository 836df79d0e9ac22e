/*
 * Any bytes, as a file of symbols and as a script that may use them. No step that is accepted may
 * reach outside the guest's memory, and every name must be safe to print.
 */
#include "tools/formats/script.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

static void check_step(const struct step *step)
{
    size_t reach = 0;
    if (step->kind == STEP_POKE || step->kind == STEP_CHECK)
        reach = step->length;
    else if (step->kind == STEP_DUMP || step->kind == STEP_WATCH)
        reach = step->number;
    bool names_register = step->kind == STEP_SETREG || step->kind == STEP_CHECKREG;
    if (step->address + reach > 0x10000 || (step->kind == STEP_JOYSTICK && step->number > 1) ||
        (names_register && step->number >> step->reg->bits != 0))
        abort();
}

static void check_symbols(const struct symbols *symbols)
{
    for (size_t i = 0; i < symbols->count; i++) {
        const struct symbol *symbol = &symbols->entries[i];
        for (const char *letter = symbol->name; *letter; letter++)
            if (*letter <= ' ' || *letter > '~')
                abort();
        unsigned offset;
        uint16_t address = (uint16_t)(symbol->value + i);
        const char *name = symbols_locate(symbols, address, &offset);
        if (name &&
            (offset > address || symbols_name(symbols, (uint16_t)(address - offset)) != name))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    struct symbols symbols = {0};
    struct textfile text = {0};
    if (size % 2)
        symbols_add_system(&symbols, "rom", 0x3E20);
    if (textfile_decode(&text, input, size) == 0)
        symbols_parse(&symbols, &text); /* those before a fault are kept */
    check_symbols(&symbols);

    struct script script = {.symbols = &symbols};
    if (textfile_decode(&script.text, input, size) == 0 && !script_parse(&script))
        for (size_t i = 0; i < script.count; i++)
            check_step(&script.steps[i]);
    script_free(&script);
    textfile_free(&text);
    symbols_free(&symbols);
    return 0;
}
