/* Any bytes, as a script. No step that is accepted may reach outside the guest's memory. */
#include "tools/formats/script.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    struct script script = {0};
    if (textfile_decode(&script.text, input, size) == 0 && !script_parse(&script)) {
        for (const struct step *step = script.steps; step && step < script.steps + script.count;
             step++) {
            size_t reach =
                step->kind == STEP_POKE || step->kind == STEP_CHECK ? step->length : step->number;
            if (step->address + reach > 0x10000 ||
                (step->kind == STEP_JOYSTICK && step->number > 1))
                abort();
        }
    }
    script_free(&script);
    return 0;
}
