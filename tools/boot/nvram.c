#include "tools/boot/nvram.h"

#include "emu/board.h"
#include "tools/cli/output.h"
#include "tools/host/infile.h"
#include "tools/host/outfile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

bool nvram_load(struct machine *machine, const char *path)
{
    const struct board *board = machine->board;
    uint8_t *bytes;
    size_t size = 0;
    int error = infile_read(path, board->nvram_size, &bytes, &size);
    bool is_new = error == -ENOENT || (!error && size == 0);
    bool fits = !error && size == board->nvram_size;
    if (fits)
        board->load_nvram(machine, bytes);
    else if (!is_new && error && error != -EFBIG)
        cli_error("%s: %s", path, strerror(-error));
    else if (!is_new)
        cli_error("%s: is not %s's battery-backed memory, which is %zu bytes; choose another name",
                  path, board->name, board->nvram_size);
    free(bytes);
    return fits || is_new;
}

bool nvram_save(const struct machine *machine, const char *path)
{
    size_t size = machine->board->nvram_size;
    uint8_t *bytes = malloc(size);
    const char *fault = strerror(ENOMEM);
    if (bytes) {
        machine->board->save_nvram(machine, bytes);
        struct outfile file = {.path = path, .existing = OUTFILE_REPLACE, .durable = true};
        fault = outfile_write(&file, bytes, size);
    }
    if (fault)
        cli_error("%s: %s", path, fault);
    free(bytes);
    return !fault;
}
