/* Any bytes, as Intel HEX. */
#include "tools/formats/ihex.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    struct textfile text = {0};
    uint8_t memory[300];
    size_t used = 0;
    if (textfile_decode(&text, input, size) == 0 && ihex_detect(text.text))
        ihex_parse(&text, memory, sizeof memory, &used);
    if (used > sizeof memory)
        abort();
    textfile_free(&text);
    return 0;
}
