/* Any bytes, as Intel HEX. */
#include "tools/formats/ihex.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    uint8_t memory[300];
    struct ihex hex = {.memory = memory, .room = sizeof memory};
    bool decoded = ihex_decode(&hex, input, size) == NULL;
    if (hex.start > hex.end || hex.end > sizeof memory || (decoded && !ihex_detect(input, size)))
        abort();
    return 0;
}
