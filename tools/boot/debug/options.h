/* The options for checking and debugging a guest, which every command that runs one takes. */
#ifndef TOOLS_BOOT_DEBUG_OPTIONS_H
#define TOOLS_BOOT_DEBUG_OPTIONS_H

#include "tools/formats/symbols.h"
#include "tools/guest/firmware.h"

// clang-format off
#define DEBUG_OPTIONS \
    {"check", 0, NULL, "watch programs for faults that the machine lets pass"}, \
    {"debug", 0, NULL, "start stopped, at the debugger's prompt"}, \
    {"symbols", 0, "FILE", "read names from a .sym, .noi or .exp file; may be repeated"}, \
    {"trace-range", 0, "FIRST-LAST", "trace only the instructions at these addresses"}
// clang-format on

struct debug_options {
    bool check;
    bool prompt;       /* --debug */
    bool start_paused; /* at the reset; the same as `prompt` unless the command changes it */
    bool has_range;
    uint16_t first, last; /* of the instructions to trace */
    struct symbols symbols;
};

/* Returns an exit code, having reported any mistake. Call debug_options_free() either way. */
int debug_options_parse(struct debug_options *options, const struct cli_args *args,
                        const struct firmware *firmware);

void debug_options_free(struct debug_options *options);

#endif
