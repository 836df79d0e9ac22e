/* Any bytes, as a BASIC listing, as a saved program, and as an interpreter. */
#include "tools/formats/basic.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

/* Whatever was accepted must list, and its listing must give the same program. */
static void check_round_trip(const struct basic_dialect *dialect, const uint8_t *input, size_t size)
{
    static struct basic_program first, second;
    if (!basic_tokenise(&first, dialect, input, size))
        return;
    struct basic_remark error;
    char *listing = basic_list(dialect, first.bytes, first.size, &error);
    if (!listing || !basic_tokenise(&second, dialect, listing, strlen(listing)) ||
        first.size != second.size || memcmp(first.bytes, second.bytes, first.size) != 0)
        abort();
    free(listing);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    static struct basic_program program;
    struct basic_dialect dialect;
    struct basic_remark error;
    basic_dialect_default(&dialect);
    check_round_trip(&dialect, input, size);
    basic_is_listing(input, size);
    free(basic_list(&dialect, input, size, &error));

    basic_find_ready(input, size, 0x4420);
    if (basic_dialect_find(&dialect, input, size)) {
        const char listing[] = "1 end:?\"a\":for i=1 to 2:rem x\n2 data a,b:goto 1\n";
        if (basic_tokenise(&program, &dialect, listing, strlen(listing)))
            free(basic_list(&dialect, program.bytes, program.size, &error));
    }
    return 0;
}
